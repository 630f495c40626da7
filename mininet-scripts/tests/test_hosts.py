"""What hosts may expect of the fabric: one copy of each broadcast, their own tags, and freedom to move."""

import os

import pytest

from sidestep_lab import frames
from sidestep_lab.frames import Tag
from traffic import assert_survives_each_cut, deliveries, unreachable

pytestmark = pytest.mark.kernel

FLOODED = {"broadcast": frames.BROADCAST, "multicast": "01:00:5e:00:00:fb", "unknown-unicast": "02:ff:00:00:00:01"}


def assert_floods_once(hosts, sender, destination):
    mark = os.urandom(16)
    frame = frames.ethernet(sender.mac, destination, mark)
    assert deliveries(hosts, sender, [frame], mark) == {host: [frame] for host in hosts if host is not sender}


@pytest.mark.topology("cost239")
@pytest.mark.parametrize("kind", FLOODED)
def test_every_other_host_gets_exactly_one_copy(lab, kind):
    for sender in lab.network.hosts[::3]:
        assert_floods_once(lab.network.hosts, sender, FLOODED[kind])


@pytest.mark.topology("ring")
def test_a_broadcast_still_arrives_exactly_once_while_frozen_and_cut(lab):
    with lab.controller.frozen():
        for link in lab.topology.links:
            with lab.network.without(link):
                assert_floods_once(lab.network.hosts, lab.network.hosts[0], frames.BROADCAST)


@pytest.mark.topology("ring")
@pytest.mark.parametrize("tags", [[Tag(100, 5)], [Tag(0, 3)], [Tag(4094, 7)], [Tag(200, 1), Tag(300, 6)]], ids=str)
def test_a_hosts_own_vlan_tags_arrive_intact(lab, tags):
    hosts = lab.network.hosts
    sender, receiver = hosts[0], hosts[2]
    mark = os.urandom(16)
    full_size = frames.ethernet(sender.mac, receiver.mac, mark.ljust(1504 - 4 * len(tags), b"x"), tags)
    broadcast = frames.ethernet(sender.mac, frames.BROADCAST, mark, tags)

    def assert_intact():
        assert deliveries(hosts, sender, [full_size], mark) == {receiver: [full_size]}
        assert deliveries(hosts, sender, [broadcast], mark) == {host: [broadcast] for host in hosts[1:]}

    assert_intact()
    with lab.controller.frozen(), lab.network.without(lab.topology.link("s2-s3")):
        assert_intact()


@pytest.mark.topology("ring", spoils=True)
def test_hosts_that_move_or_join_are_followed_and_protected(lab):
    network = lab.network
    mover = network.hosts[0]
    assert unreachable(network.hosts) == []

    network.move_host(mover, lab.topology.node("s4"))
    network.add_hosts([lab.topology.node("s2")])
    lab.converge()

    for sender in network.hosts[1:]:
        mark = os.urandom(16)
        frame = frames.ethernet(sender.mac, mover.mac, mark)
        assert deliveries(network.hosts, sender, [frame], mark) == {mover: [frame]}
    assert_floods_once(network.hosts, network.hosts[1], frames.BROADCAST)
    assert_survives_each_cut(lab)
