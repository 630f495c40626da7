"""LSPs on links that are too small for them, above their rate, and with fragments."""

import os
import socket

import pytest

from cli import sidestep
from labels import Capture, hops, host, leg
from sidestep_lab import pace
from sidestep_lab.load import UdpLoad
from sidestep_lab.lsps import between
from sidestep_lab.network import LINK_MTU
from sidestep_lab.polling import wait_until
from traffic import Transfer, assert_bulk_tcp

pytestmark = pytest.mark.topology("ladder")


@pytest.fixture
def set_mtu(lab):
    """Sets the MTU of some links, or of all, and waits until the controller has seen it put back."""

    def apply(mtu, *ids):
        for link in map(lab.topology.link, ids) if ids else lab.topology.links:
            lab.network.set_mtu(link, mtu)

    yield apply
    apply(LINK_MTU)
    wait_until("the small links to be forgotten", lambda: [line for line in lab.status()["problems"] if "MTU" in line])


def wait_for(lab, name, state):
    def obstacle():
        lsp = lab.lsps.show(name)
        return None if lsp["installed"] and lsp["state"] == state else lsp

    wait_until(f"LSP {name} to be {state}", obstacle, timeout=45)
    return lab.lsps.show(name)


def labelled(lab, name, source, destination):
    """The label stacks that full-size TCP has on the first link of an LSP."""
    with Capture(lab, hops(lab, leg(lab, name)["primary"])[0]) as capture:
        assert_bulk_tcp(source, destination, size=50_000)
        return capture.stacks()


@pytest.mark.kernel
def test_on_links_of_mtu_1500_it_leaves_bulk_tcp_on_the_fabric_until_they_are_raised(lab, set_mtu):
    a, b = host(lab, "a"), host(lab, "b")
    set_mtu(1500)
    with Transfer(a, b, 2e6) as transfer:
        added = lab.lsps.add(between("bulk", a, b, bandwidth="4M"))
        assert (added["state"], "--mtu 1492" in added["cause"]) == ("degraded", True)
        assert labelled(lab, "bulk", a, b) == {}
        transfer.assert_goes_on()

        set_mtu(1504, "a-b")
        assert "no backup can carry" in wait_for(lab, "bulk", "unprotected")["cause"]
        assert list(labelled(lab, "bulk", a, b).values()) == [1500]

        set_mtu(LINK_MTU)
        wait_for(lab, "bulk", "protected")
        transfer.assert_goes_on()
    assert lab.controller.rest.get("verify")["ok"]


@pytest.mark.kernel
def test_declared_small_packets_take_it_on_links_of_mtu_1500(lab, set_mtu):
    a, b = host(lab, "a"), host(lab, "b")
    set_mtu(1500)
    added = sidestep(lab, "lsp", "add", "small", "--from", a.ipv4, "--to", b.ipv4, "--bandwidth", "2M", "--mtu", "1400")
    assert (added.returncode, added.stderr, "protected" in added.stdout.split()) == (0, "", True)
    primary = leg(lab, "small")["primary"]
    with Capture(lab, hops(lab, primary)[0]) as capture:
        assert_datagram_arrives(a, b, 1372)
        assert capture.stacks() == {(primary["label"],): 1400}


@pytest.mark.kernel
def test_fragments_miss_an_lsp_that_selects_their_port_but_arrive_and_the_operator_is_told(lab):
    a, b = host(lab, "a"), host(lab, "b")
    added = lab.lsps.add(between("media", a, b, bandwidth="1M", protocol="udp", destinationPort=5004))
    assert ["fragments" in warning for warning in added["warnings"]] == [True]
    assert "Fragments" in sidestep(lab, "lsp", "show", "media").stdout
    primary = leg(lab, "media")["primary"]
    with Capture(lab, hops(lab, primary)[0]) as capture:
        assert_datagram_arrives(a, b, 100)
        assert_datagram_arrives(a, b, 2000)
        assert capture.stacks() == {(primary["label"],): 128}

        assert lab.lsps.update("media", destinationPort=None)["warnings"] == []
        wait_until("fragments to take the LSP",
                   lambda: assert_datagram_arrives(a, b, 2000) or capture.stacks() != {(primary["label"],): 1500})


def test_it_reports_what_it_is_offered_what_it_carries_and_what_it_drops(lab):
    a, b, c, d = (host(lab, node) for node in "abcd")
    lab.lsps.apply([between("greedy", a, b, bandwidth="1M"), between("modest", c, d, bandwidth="3M")])
    expected = {"greedy": {"offered": 6e6, "rate": 1e6, "dropped": 5e6},
                "modest": {"offered": 2e6, "rate": 2e6, "dropped": 0}}

    def wrong():
        shown = {name: {member: leg(lab, name).get(member) for member in rates} for name, rates in expected.items()}
        return None if all(shown[name] == pytest.approx(expected[name], rel=0.1) for name in expected) else shown

    with UdpLoad(a, b, 6e6, flows=1) as greedy, UdpLoad(c, d, 2e6, flows=1):
        wait_until("the rates to be right", wrong, timeout=20)
        assert greedy.delivered_lately(1) == pytest.approx(1 / 6, abs=0.04)


def assert_datagram_arrives(source, destination, size):
    data = os.urandom(size)
    with destination.open_socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver, \
            source.open_socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        receiver.bind((destination.ipv4, 5004))
        receiver.settimeout(pace.patience(5))
        sender.sendto(data, receiver.getsockname())
        assert receiver.recv(size + 1) == data
