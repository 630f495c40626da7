"""Flows leave an overloaded link for its backup path, harm nobody there, and come back."""

import json
import statistics

import pytest

import congestion
from congestion import queue_count, wait_for_relief
from sidestep_lab import pace, rules
from sidestep_lab.controller import Settings
from sidestep_lab.detour_benchmark import delivered_after_cut, overload, parallel_tcp, wait_until_no_detours
from sidestep_lab.load import UdpLoad
from sidestep_lab.polling import wait_until
from sidestep_lab.shaping import DETOUR_QUEUE
from sidestep_lab.topology import Topology
from timers import HOLD_DOWN

LONGER_THAN_THE_HOLD_DOWN = HOLD_DOWN + 1


def detours(lab):
    return lab.controller.rest.get("detours")["detours"]


def load_leaving(lab, port):
    """The controller's figures for the direction of a link that starts at `port`."""
    link = lab.live_links()[lab.topology.link_at(port).ends]
    source = next(switch for switch in lab.status()["switches"] if switch["id"] == link["source"])
    return link["load" if int(source["dpid"], 16) == port.dpid else "reverseLoad"]


def typical_load(lab, port, traffic):
    """The median of each figure over two seconds of traffic; None if it was ever unknown."""
    traffic.delivered(1)
    wait_until("a first sample", lambda: load_leaving(lab, port) is None)
    samples = []
    for _ in range(5):
        traffic.delivered(0.1)
        samples.append(load_leaving(lab, port))
    figures = {name: [sample[name] for sample in samples if sample] for name in ("utilization", "offered", "drops")}
    return {name: None if None in values else statistics.median(values) for name, values in figures.items()}


def detour_queue(lab, port):
    return queue_count(lab, port, DETOUR_QUEUE)


def wait_until_split_settles(load):
    def still_changing():
        split = rules.read("s1")
        share = load.delivered(LONGER_THAN_THE_HOLD_DOWN)
        return f"{share:.1%} arrives" if rules.read("s1") != split or share < 0.97 else None

    wait_for_relief(load)
    wait_until("the split to settle", still_changing)


@pytest.mark.kernel
@pytest.mark.topology("triangle", paced=True)
def test_an_overload_is_relieved_then_the_split_settles_and_afterwards_all_flows_return(lab):
    wait_until_no_detours(lab)
    before = [rules.read(node.bridge) for node in lab.topology.nodes]
    with congestion.overload(lab) as load:
        wait_until_split_settles(load)
        (detour,) = detours(lab)
        assert detour["link"] == lab.live_link_id(lab.topology.link("s1-s2"))
        assert 4 / 14 <= detour["share"] <= 8 / 14, "just enough should move"
        assert lab.controller.rest.get("verify")["ok"]
    wait_until_no_detours(lab)
    assert [rules.read(node.bridge) for node in lab.topology.nodes] == before


@pytest.mark.embedded_only
@pytest.mark.topology("triangle", paced=True)
def test_a_restarted_controller_keeps_the_detours_and_withdraws_them_after_the_overload(lab):
    wait_until_no_detours(lab)
    before = [rules.read(node.bridge) for node in lab.topology.nodes]
    with congestion.overload(lab) as load:
        wait_until_split_settles(load)
        first = load.sent
        lab.controller.restart()
        lab.converge()
        wait_until("the detours to be adopted", lambda: not detours(lab))

        assert load.delivered_between(first, load.sent + round(load.rate)) > 0.99
        reasons = [event["message"] for event in lab.controller.rest.get("events", {"limit": 1000})["events"]]
        assert any("keeps the detours" in reason for reason in reasons)
        assert not any("counting its flows" in reason or "at once" in reason for reason in reasons)
    wait_until_no_detours(lab)
    assert [rules.read(node.bridge) for node in lab.topology.nodes] == before


@pytest.mark.topology("triangle", queues=None, spoils=True)
def test_links_that_are_only_shaped_need_just_a_default_capacity(lab, tmp_path):
    document = json.loads(lab.topology.path.read_text())
    for link in document["links"]:
        del link["capacity"]
    (tmp_path / "undeclared.json").write_text(json.dumps(document))
    lab.controller.configure(Topology.load(tmp_path / "undeclared.json"))
    lab.tune(Settings(default_capacity=10_000_000))
    with overload(lab) as load:
        wait_for_relief(load)


@pytest.mark.topology("triangle", queues=None)
def test_a_shaped_port_is_read_at_its_capacity_and_its_missing_counters_as_unknown(lab):
    with UdpLoad(*lab.network.hosts[:2], 9e6) as traffic:
        load = typical_load(lab, lab.topology.link("s1-s2").source, traffic)
    assert load["utilization"] == pytest.approx(0.9, abs=0.03)
    assert load["drops"] is None


@pytest.mark.kernel
@pytest.mark.topology("triangle", paced=True)
def test_detours_that_overload_a_link_cost_its_own_traffic_under_one_percent(lab):
    _, sink, neighbour = lab.network.hosts
    shared_port = lab.topology.link("s2-s3").target
    with congestion.overload(lab) as load:
        wait_for_relief(load)
        lab.controller.freeze()  # It cannot call the detours back now: the queues alone must protect the neighbour.
        with UdpLoad(neighbour, sink, pace.rate(8e6), flows=1) as own_traffic:
            dropped = detour_queue(lab, shared_port).dropped
            assert own_traffic.delivered(3) > 0.99
            assert detour_queue(lab, shared_port).dropped - dropped > pace.rate(300)
            lab.controller.thaw()
            assert own_traffic.delivered(3) > 0.99


@pytest.mark.kernel
@pytest.mark.topology("triangle", paced=True)
def test_detoured_flows_survive_each_cut_with_the_controller_frozen(lab):
    with congestion.overload(lab) as load:
        wait_for_relief(load)
        lab.controller.freeze()
    first_hop = lab.topology.link("s1-s3").source
    with UdpLoad(*lab.network.hosts[:2], pace.rate(2.4e6)) as same_flows:
        for link in lab.topology.links:
            detoured = detour_queue(lab, first_hop).sent
            assert same_flows.measure(lambda: None).recovered
            assert detour_queue(lab, first_hop).sent > detoured
            assert same_flows.measure(lambda: lab.network.cut(link)).recovered, f"without link {link.id}"
            assert same_flows.measure(lambda: lab.network.restore(link)).recovered


@pytest.mark.topology("triangle")
def test_with_detours_off_a_saturated_link_shows_its_offered_load_and_is_not_declared_dead(lab):
    lab.tune(Settings(detours="off"))
    lab.settle()
    updates = lab.status()["updates"]
    with overload(lab) as traffic:
        load = typical_load(lab, lab.topology.link("s1-s2").source, traffic)
        assert traffic.delivered_lately(8) == pytest.approx(10 / 14, abs=0.04)
        assert lab.status()["updates"] == updates, "no link should have gone down, even for a moment"
    assert load["offered"] == pytest.approx(14e6, rel=0.1)
    assert load["drops"] == pytest.approx(400, rel=0.25)


@pytest.mark.topology("triangle")
def test_parallel_tcp_flows_get_more_than_one_link_can_carry(lab):
    assert parallel_tcp(lab, seconds=4) > 11e6


@pytest.mark.topology("diamond", spoils=True)
def test_on_failure_detours_wait_for_a_cut_and_then_deliver_more_than_none(lab):
    lab.tune(Settings(detours="off"))
    without = delivered_after_cut(lab, seconds=3)
    lab.tune(Settings(detours="on-failure"))
    lab.settle()
    with overload(lab) as load:
        assert load.delivered(3) < 0.8
        assert detours(lab) == []
    assert delivered_after_cut(lab, seconds=8) > without + 0.1
