"""Jumbo frames keep off a link that is too small for them, or are known to be at risk."""

import contextlib
import socket

import pytest

from labels import host
from sidestep_lab import pace, tracing
from sidestep_lab.network import LINK_MTU
from sidestep_lab.polling import wait_until

JUMBO = 9000

pytestmark = [pytest.mark.kernel, pytest.mark.topology("prism")]


@contextlib.contextmanager
def jumbo_frames(lab, small):
    def set_mtus(of_hosts, of_links, of_small):
        for each in lab.network.hosts:
            lab.network.set_host_mtu(each, of_hosts)
        for link in lab.topology.links:
            lab.network.set_mtu(link, of_small if link == small else of_links)

    set_mtus(JUMBO, JUMBO, 1500)
    yield
    set_mtus(1500, LINK_MTU, LINK_MTU)
    wait_until("the MTUs to be as before", lambda: lab.status()["problems"] or
               [each for each in lab.status()["hosts"] if each["mtu"] != 1500], timeout=90)
    lab.settle()


def jumbo_arrives(source, destination):
    with source.open_socket(socket.AF_INET, socket.SOCK_DGRAM) as sender, \
            destination.open_socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.bind((destination.ipv4, 0))
        receiver.settimeout(pace.patience(0.2))
        for _ in range(5):
            sender.sendto(bytes(JUMBO - 28), receiver.getsockname())
            with contextlib.suppress(TimeoutError):
                return len(receiver.recv(JUMBO)) == JUMBO - 28
    return False


def test_a_small_backup_is_avoided_and_is_named_once_it_is_the_only_one(lab):
    network, ends = lab.network, (host(lab, "s1"), host(lab, "s2"))
    (primary,) = tracing.path(network, *ends).links
    with lab.controller.frozen(), network.without(primary):
        small = tracing.path(network, *ends).links[0]
    lab.settle()
    (third,) = set(lab.topology.links_of(lab.topology.node("s1"))) - {primary, small}

    def unnamed(words):
        problems = lab.status()["problems"]
        named = any(f"link {small.id} has an MTU of 1500" in line and words in line for line in problems)
        return None if named else [problems]

    with jumbo_frames(lab, small):
        wait_until("every host's MTU", lambda: [each for each in lab.status()["hosts"] if each.get("mtu") != JUMBO])
        wait_until("the link to be avoided", lambda: unnamed("it is avoided"))
        lab.settle()
        assert lab.controller.rest.get("verify")["ok"]
        with lab.controller.frozen(), network.without(primary):
            assert jumbo_arrives(*ends)

        with network.without(third):
            lab.settle()
            assert not unnamed("some backups have no other way")
            assert not lab.live_links()[primary.ends]["protected"] and not lab.controller.rest.get("verify")["ok"]
            assert jumbo_arrives(*ends)
            with network.without(primary):
                lab.converge(states=["degraded"])
                assert not jumbo_arrives(*ends)
