"""A switch that refuses an optional feature loses only that, and says so."""

import contextlib

import pytest

import congestion
from labels import host
from refusing_relay import RefusingRelay
from sidestep_lab.lsps import between
from sidestep_lab.ovs import ofctl
from sidestep_lab.polling import wait_until
from sidestep_lab.stream import Stream
from traffic import unreachable

pytestmark = pytest.mark.topology("prism")


def refused(lab):
    return {switch["id"]: set(switch["refused"]) for switch in lab.status()["switches"] if switch.get("refused")}


@contextlib.contextmanager
def refusing(lab, name, feature, *removal):
    """`removal` is a command of ovs-ofctl that takes from the switch what it could never have been given."""
    node = lab.topology.node(name)
    with RefusingRelay(lab.controller.openflow, feature) as relay:
        lab.network.connect(relay.address, [node])
        wait_until("the switch to use the relay", lambda: not lab.network.connections(relay.address))
        if removal:
            ofctl(removal[0], node.bridge, *removal[1:])
        lab.settle()
        yield
        relay.features.clear()
        wait_until("the feature to be found again", lambda: refused(lab), timeout=60)
        lab.network.connect(lab.controller.openflow, [node])
    lab.settle()


def assert_routes_go_on(lab, name, features):
    """A cut beside the switch is planned round, so that a second one is survived too."""
    wait_until("status to say what is off", lambda: refused(lab) != {name: features} and [refused(lab)])
    first, second = lab.topology.links_of(lab.topology.node(name))[:2]
    with lab.network.without(first):
        lab.settle()
        with lab.controller.frozen(), lab.network.without(second):
            assert unreachable(lab.network.hosts) == []
    lab.settle()


def test_without_masked_ports_no_detour_starts_there(lab):
    with refusing(lab, "s1", "masked-ports"):
        with congestion.overload(lab):
            wait_until("a detour to be refused", lambda: not lab.status()["problems"])
        lab.converge(timeout=20)
        assert_routes_go_on(lab, "s1", {"masked-ports"})


def test_a_head_without_meters_holds_up_no_lsp_that_passes_through_it(lab):
    ends = host(lab, "s1"), host(lab, "s3")
    with refusing(lab, "s2", "meters", "del-meters"):
        lab.lsps.apply([between("passes", *ends, bandwidth="1M"),
                        between("starts", host(lab, "s2"), ends[1], bandwidth="1M")])
        wait_until("the LSPs' states", lambda: [lsp["state"] for lsp in lab.lsps.all()] != ["protected", "down"])
        leg = lab.lsps.show("passes")["directions"][0]
        assert "s2" in leg["primary"]["nodes"] + leg["backup"]["nodes"]
        assert_routes_go_on(lab, "s2", {"meters", "flood-meters"})
    wait_until("both to be protected", lambda: [lsp for lsp in lab.lsps.all() if lsp["state"] != "protected"])


@pytest.mark.parametrize("feature, on_its_paths", [("mpls", False), ("queues", True)])
def test_an_lsp_keeps_off_a_switch_without_mpls_and_makes_do_without_queues(lab, feature, on_its_paths):
    ends = host(lab, "s1"), host(lab, "s3")
    with refusing(lab, "s2", feature):
        lab.lsps.add(between("voice", *ends, bandwidth="1M"))
        wait_until("the LSP to be protected", lambda: lab.lsps.show("voice")["state"] != "protected")
        leg = lab.lsps.show("voice")["directions"][0]
        assert ("s2" in leg["primary"]["nodes"] + leg["backup"]["nodes"]) == on_its_paths
        with Stream([ends], rate=200):
            wait_until("the LSP to carry the stream", lambda: not lab.lsps.show("voice")["directions"][0]["rate"])
        lab.lsps.remove("voice")
        assert_routes_go_on(lab, "s2", {feature})


def test_a_host_that_finds_no_room_is_reached_by_flooding(lab):
    with refusing(lab, "s1", "room-for-hosts", "del-flows", f"table=20,dl_dst={host(lab, 's6').mac}"):
        assert_routes_go_on(lab, "s1", {"room-for-hosts"})
