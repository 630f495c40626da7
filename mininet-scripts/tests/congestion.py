"""Overloads that make the controller move traffic. Their rates are for a topology that is `paced`."""

import contextlib

from labels import host, leg
from sidestep_lab import pace
from sidestep_lab.detour_benchmark import OVERLOAD
from sidestep_lab.load import UdpLoad
from sidestep_lab.lsps import between
from sidestep_lab.polling import wait_until
from sidestep_lab.shaping import queue_counts

RIVAL_PORTS = (7001, 7002, 7003)
RIVALS_RATE = pace.rate(3.8e6)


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
    """On the kite: adds an LSP from head to tail, and three on its last link. Returns the first one's primary."""
    head, tail = host(lab, "head"), host(lab, "tail")
    primary = lab.lsps.add(between(name, head, tail, bandwidth=pace.rate(5e6)))["directions"][0]["primary"]
    middle = primary["nodes"][1]
    for port in RIVAL_PORTS:
        rival = lab.lsps.add(between(f"rival-{port}", host(lab, middle), tail, bestEffort=True, protocol="udp",
                                     destinationPort=port))
        assert rival["directions"][0]["primary"]["nodes"] == [middle, "tail"]
    return primary


class RivalLoad(UdpLoad):
    """38% of a link of the kite, in one flow for each rival."""

    def __init__(self, source, destination):
        super().__init__(source, destination, RIVALS_RATE, flows=len(RIVAL_PORTS))
        self._ports[1::2] = RIVAL_PORTS


def wait_until_measured(lab, name):
    """Waits until the controller has measured an LSP at over twice what each rival will send.

    The fastest LSP is the one that is moved. Flow counters lag, and an LSP that has no rate yet is passed over.
    """
    def too_slow():
        rate = leg(lab, name)["rate"]
        return None if (rate or 0) > 2 * RIVALS_RATE / len(RIVAL_PORTS) else f"it is {rate}"

    wait_until(f"the rate of LSP {name}", too_slow)


@contextlib.contextmanager
def rerouted_lsp(lab, name):
    """On the kite: yields the hosts of a new LSP, which congestion keeps on a partial path during the block."""
    head, middle, tail = (host(lab, node) for node in add_rivals(lab, name)["nodes"])

    def not_rerouted():
        lab.converge()
        lsp = lab.lsps.show(name)
        return None if lsp["directions"][0]["partialPaths"] and lsp["installed"] else lab.lsps.all()

    with UdpLoad(head, tail, pace.rate(4.8e6), flows=1):
        wait_until_measured(lab, name)
        with RivalLoad(middle, tail):
            wait_until("a partial path", not_rerouted)
            yield head, tail
