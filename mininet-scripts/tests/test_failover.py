"""Traffic survives cuts by the switches' own action, and the controller then protects it again."""

import json
import socket

import pytest

from sidestep_lab import tracing
from sidestep_lab.polling import wait_until
from sidestep_lab.stream import Loss, Stream
from sidestep_lab.topology import Topology
from traffic import assert_bulk_tcp, assert_survives_each_cut, unreachable

pytestmark = pytest.mark.kernel


def hosts_at(lab, *node_ids):
    return [lab.network.host(lab.topology.node(node_id)) for node_id in node_ids]


def route(lab, source, destination):
    return [node.id for node in tracing.path(lab.network, source, destination).nodes]


@pytest.mark.topology("triangle")
def test_the_backup_is_in_the_switch(lab):
    source, destination = hosts_at(lab, "s1", "s3")
    with Stream([(source, destination), (destination, source)]) as stream, lab.controller.frozen():
        assert route(lab, source, destination) == ["s1", "s3"]
        assert stream.measure(lambda: lab.network.cut(lab.topology.link("s1-s3"))).recovered
        assert route(lab, source, destination) == ["s1", "s2", "s3"]


@pytest.mark.topology("ring")
def test_a_packet_turns_back_through_its_ingress_port(lab):
    source, destination = hosts_at(lab, "s1", "s3")
    with lab.controller.frozen(), lab.network.without(lab.topology.link("s2-s3")):
        assert route(lab, source, destination) == ["s1", "s2", "s1", "s5", "s4", "s3"]
        assert_bulk_tcp(source, destination)


@pytest.mark.topology("ring")
def test_all_pairs_survive_each_cut_of_a_ring(lab):
    assert_survives_each_cut(lab)


@pytest.mark.topology("cost239")
def test_all_pairs_survive_each_cut_of_a_mesh(lab):
    assert_survives_each_cut(lab)


@pytest.mark.topology("ring")
def test_ipv6_survives_each_cut(lab):
    hosts = lab.network.hosts
    assert unreachable(hosts, socket.AF_INET6) == []
    with lab.controller.frozen():
        for link in lab.topology.links:
            with lab.network.without(link):
                assert unreachable(hosts, socket.AF_INET6) == [], f"without link {link.id}"
                ends = (lab.network.host(lab.topology.node_at(end.dpid)) for end in link.ends)
                assert_bulk_tcp(*ends, socket.AF_INET6, size=50_000)


@pytest.mark.topology("ring")
@pytest.mark.parametrize("family", [socket.AF_INET, socket.AF_INET6], ids=["arp", "ndp"])
def test_hosts_resolve_each_other_afresh_while_frozen_and_cut(lab, family):
    with lab.controller.frozen():
        for link in lab.topology.links:
            with lab.network.without(link):
                for host in lab.network.hosts:
                    host.run("ip", "neighbour", "flush", "all")
                assert unreachable(lab.network.hosts, family) == [], f"without link {link.id}"


@pytest.mark.topology("cost239")
def test_after_a_cut_the_next_one_is_covered_too(lab):
    network = lab.network
    source, destination = (network.host(node) for node in lab.topology.farthest_pair())
    with Stream([(source, destination)]) as stream:
        first = tracing.path(network, source, destination).links[0]
        assert stream.measure(lambda: network.cut(first)).recovered
        lab.converge()
        assert lab.controller.rest.get("verify")["ok"]
        with lab.controller.frozen():
            second_cuts = tracing.path(network, source, destination).links
            assert second_cuts and first not in second_cuts
            for second in second_cuts:
                assert stream.measure(lambda: network.cut(second)).recovered, f"without {first.id} and {second.id}"
                assert stream.measure(lambda: network.restore(second)).recovered


@pytest.mark.topology("triangle", spoils=True)
def test_after_a_cost_change_the_new_primary_is_watched(lab, tmp_path):
    source, destination = hosts_at(lab, "s1", "s3")
    document = json.loads(lab.topology.path.read_text())
    next(link for link in document["links"] if link["id"] == "s1-s3")["cost"] = 10
    (tmp_path / "dearer.json").write_text(json.dumps(document))

    def change_the_cost():
        lab.controller.configure(Topology.load(tmp_path / "dearer.json"))
        wait_until("the cheaper path", lambda: route(lab, source, destination) != ["s1", "s2", "s3"])
        lab.converge()

    with Stream([(source, destination)]) as stream:
        assert stream.measure(change_the_cost) == Loss((0,), recovered=True)
        with lab.controller.frozen():
            assert stream.measure(lambda: lab.network.cut(lab.topology.link("s1-s2"))).recovered
            assert route(lab, source, destination) == ["s1", "s3"]


@pytest.mark.topology("parallel")
def test_parallel_links_stay_apart_and_protect_each_other(lab):
    capacities = {ends: link["capacity"] for ends, link in lab.live_links().items()}
    assert capacities == {lab.topology.link("slow").ends: 10e6, lab.topology.link("fast").ends: 100e6}
    with lab.controller.frozen():
        for cut, other in (lab.topology.links, reversed(lab.topology.links)):
            with lab.network.without(cut):
                assert tracing.path(lab.network, *lab.network.hosts).links == (other,)
                assert_bulk_tcp(*lab.network.hosts)
