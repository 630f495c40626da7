"""With BFD, a link that drops everything while its carrier is up counts as cut, and a saturated one does not."""

import pytest

from sidestep_lab import tracing
from sidestep_lab.load import UdpLoad
from sidestep_lab.ovs import vsctl
from sidestep_lab.processes import run
from sidestep_lab.shaping import CONTROL_QUEUE, queue_counts
from sidestep_lab.stream import Stream
from traffic import unreachable

pytestmark = pytest.mark.topology("triangle")


@pytest.fixture
def link(lab):
    """The link from s1 to s2, in a network that runs BFD."""
    lab.network.set_bfd(True)
    lab.settle()
    yield lab.topology.link("s1-s2")
    lab.network.set_bfd(False)


def test_without_bfd_a_silent_link_is_a_black_hole_to_the_switches(lab):
    with lab.controller.frozen():
        lab.network.silence(lab.topology.link("s1-s2"))
        assert unreachable(lab.network.hosts, timeout=0.5) == [("h1", "h2"), ("h2", "h1")]


def test_saturation_does_not_trip_it_but_silence_does_and_the_controller_then_replans(lab, link):
    network = lab.network
    source, destination = network.hosts[:2]
    interfaces = [network.interface(end) for end in link.ends]

    def flaps():
        return [vsctl("get", "Interface", interface, "bfd_status:flap_count") for interface in interfaces]

    def control_packets():
        return queue_counts("s1", link.source.number)[CONTROL_QUEUE].sent

    assert unreachable(network.hosts) == []
    with lab.controller.frozen():  # It can neither steer the flood away nor send probes.
        before, sent = flaps(), control_packets()
        with UdpLoad(source, destination, 30e6) as load:
            assert load.delivered(2) < 0.4
        assert flaps() == before
        assert control_packets() - sent > 30

    with Stream([(source, destination), (destination, source)]) as stream:
        with lab.controller.frozen():
            loss = stream.measure(lambda: network.silence(link))
            print(f"packets lost each way: {loss.by_pair}")
            assert loss.recovered
            assert all("LOWER_UP" in run("ip", "link", "show", interface) for interface in interfaces)
            assert flaps() != before
        assert stream.measure(lab.converge).packets == 0
        assert lab.live_links()[link.ends]["state"] == "down"
        (route,) = lab.controller.rest.get("routes", {"node": "s1", "destination": "s2"})["routes"]
        assert (route["primary"], lab.controller.rest.get("verify")["ok"]) == ("s1-s3", True)

    network.restore(link)
    lab.converge()
    assert tracing.path(network, source, destination).links == (link,)
    assert unreachable(network.hosts) == []
