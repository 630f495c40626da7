"""Ports with many hosts: the datapath caches few flows for them, and their hosts are still followed."""

import os

import pytest

from sidestep_lab import crowd, loss_benchmark
from sidestep_lab.ovs import appctl
from sidestep_lab.polling import wait_until
from traffic import assert_bulk_tcp, deliveries

HOSTS, PAIRS = 50, 800


def assert_cached_flows_do_not_grow_with_the_pairs(lab, stations):
    with crowd.CrowdStream(crowd.pairs(stations, PAIRS)) as stream:
        appctl("revalidator/purge")
        stream.wait_for_a_round()
        # Each port has a flow for each of its sources, and one for each destination elsewhere.
        assert HOSTS < loss_benchmark.cached_flows() < 1.5 * HOSTS * len(lab.network.hosts) < PAIRS
        with lab.controller.frozen():
            assert stream.measure(lambda: lab.network.cut(lab.topology.links[0])).recovered
    lab.network.restore(lab.topology.links[0])
    lab.settle()


def assert_followed_by_unicast_alone(lab, station, to, peer):
    """The station appears at another port, and sends nothing but a datagram to a known host."""
    hosts = lab.network.hosts

    def misdirected():
        mark = os.urandom(16)
        to.send(crowd.datagram(station, peer, b"moved"))
        frame = crowd.datagram(peer, station, mark)
        return deliveries(hosts, peer.behind, [frame], mark) != {to: [frame]}

    wait_until("the host to be followed", misdirected, timeout=10, interval=0.1)


@pytest.mark.kernel
@pytest.mark.topology("ring", spoils=True)
def test_many_hosts_cost_few_cached_flows_and_are_still_followed(lab):
    hosts = lab.network.hosts
    stations = crowd.stations(hosts, HOSTS)
    crowd.introduce(lab, stations)

    assert_cached_flows_do_not_grow_with_the_pairs(lab, stations)
    assert_bulk_tcp(hosts[0], hosts[2])
    assert_followed_by_unicast_alone(lab, stations[0], hosts[3], stations[1])
    newcomer = crowd.Station("02:ee:00:00:00:01", "10.9.9.9", hosts[3])
    assert_followed_by_unicast_alone(lab, newcomer, hosts[3], stations[1])
    lab.settle()
    assert (lab.status()["problems"], lab.controller.rest.get("verify")["ok"]) == ([], True)


@pytest.mark.embedded_only
@pytest.mark.topology("triangle", spoils=True)
def test_the_benchmark_gives_both_sides_the_same_crowd(lab):
    result = loss_benchmark.measure_crowd(lab, hosts=30, pairs=300, cuts=1)
    assert result["cuts"] == 1
    for side in ("sidestep", "handWritten"):
        assert 60 <= result[side]["cachedFlows"] < 150
