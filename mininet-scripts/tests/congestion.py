"""Overloads that make the controller move traffic. Their rates are for a topology that is `paced`."""

import contextlib

from labels import host
from sidestep_lab import pace
from sidestep_lab.detour_benchmark import OVERLOAD
from sidestep_lab.load import UdpLoad
from sidestep_lab.lsps import between
from sidestep_lab.polling import wait_until
from sidestep_lab.shaping import queue_counts


def overload(lab):
    """On the triangle: 24 flows that offer the link from s1 to s2 140% of its capacity."""
    return UdpLoad(*lab.network.hosts[:2], pace.rate(OVERLOAD))


def wait_for_relief(load):
    def shortfall():
        share = load.delivered_lately(2)
        return f"{share:.1%} arrives" if share < 0.97 else None

    wait_until("97% to be delivered", shortfall)


def queue_count(lab, port, queue):
    return queue_counts(lab.network.bridge(port.dpid), port.number)[queue]


def add_rivals(lab, name):
    """On the kite: adds an LSP from head to tail, and another on its last link. Returns the first one's primary."""
    head, tail = host(lab, "head"), host(lab, "tail")
    primary = lab.lsps.add(between(name, head, tail, bandwidth=pace.rate(5e6)))["directions"][0]["primary"]
    middle = primary["nodes"][1]
    rival = lab.lsps.add(between("rival", host(lab, middle), tail, bestEffort=True))
    assert rival["directions"][0]["primary"]["nodes"] == [middle, "tail"]
    return primary


@contextlib.contextmanager
def rerouted_lsp(lab, name):
    """On the kite: yields the hosts of a new LSP, which congestion keeps on a partial path during the block."""
    head, middle, tail = (host(lab, node) for node in add_rivals(lab, name)["nodes"])

    def not_rerouted():
        lab.converge()
        lsp = lab.lsps.show(name)
        return None if lsp["directions"][0]["partialPaths"] and lsp["installed"] else lab.lsps.all()

    with UdpLoad(head, tail, pace.rate(4.8e6), flows=1), UdpLoad(middle, tail, pace.rate(3.8e6), flows=1):
        wait_until("a partial path", not_rerouted)
        yield head, tail
