"""`trace` and `verify --live` tell the truth about what the switches do."""

import json
import random

import pytest

from cli import sidestep
from sabotage import make_a_route_drop, remove_the_backup_buckets
from sidestep_lab import frames, rules, tracing
from sidestep_lab.frames import Tag
from sidestep_lab.polling import wait_until
from sidestep_lab.topology import Port
from sidestep_lab.tracing import Hop, Output


def in_order(hops):
    return sorted(hop._replace(outputs=tuple(sorted(hop.outputs))) for hop in hops)


def predicted_hops(trace):
    def tags(entry):
        return tuple(Tag(tag["vid"], tag["pcp"]) for tag in entry["tags"])

    return [
        Hop(Port(int(hop["dpid"], 16), hop["inPort"]), tags(hop),
            tuple(Output(output["port"], tags(output)) for output in hop["outputs"]))
        for hop in trace["hops"]
    ]


def random_case(lab, generator):
    """A packet and up to two failures, each on the way that the packet would otherwise take."""
    source, peer = generator.sample(lab.network.hosts, 2)
    destination = generator.choice([peer.mac] * 6 + [frames.BROADCAST, "02:ff:00:00:00:01"])
    tags = generator.choice([[], [], [Tag(generator.randrange(1, 12), generator.randrange(8))]])
    query = {"from": source.mac, "to": destination, "fail": []}
    query.update({"vlan": tags[0].vid, "pcp": tags[0].pcp} if tags else {})
    failed = []
    trace = lab.controller.rest.get("trace", query)
    for _ in range(generator.choice([0, 1, 1, 1, 2])):
        crossed = [link for hop in predicted_hops(trace) if (link := lab.topology.link_at(hop.arrival))]
        failed.append(generator.choice(crossed))
        query["fail"].append(lab.live_link_id(failed[-1]))
        trace = lab.controller.rest.get("trace", query)
    return source, destination, tags, frozenset(failed), trace


def assert_traces_agree(lab, count):
    generator = random.Random(2024)
    cases = [random_case(lab, generator) for _ in range(count)]
    assert {trace["outcome"] for *_, trace in cases} > {"delivered"}, "the cases should include drops"
    with lab.controller.frozen():
        for failed in dict.fromkeys(case[3] for case in cases):
            with lab.network.without(*failed):
                for source, destination, tags, _, trace in (case for case in cases if case[3] == failed):
                    actual = tracing.trace(lab.network, source, destination, tags)
                    assert in_order(predicted_hops(trace)) == in_order(actual), json.dumps(trace)


@pytest.mark.topology("cost239")
def test_trace_agrees_with_open_vswitch_on_a_mesh(lab):
    assert_traces_agree(lab, 40)


@pytest.mark.topology("ring")
def test_trace_agrees_with_open_vswitch_on_a_ring(lab):
    assert_traces_agree(lab, 30)


def verify_live(lab):
    result = sidestep(lab, "verify", "--live", "--json")
    assert result.returncode in (0, 1), result.stderr
    return result.returncode, json.loads(result.stdout)


@pytest.mark.topology("cost239")
def test_verify_live_passes(lab):
    status, report = verify_live(lab)
    assert (status, report["ok"], report["violationCount"], report["unchecked"]) == (0, True, 0, [])
    assert report["pairs"] >= 11 * 10


@pytest.mark.topology("triangle")
@pytest.mark.parametrize("sabotage", [remove_the_backup_buckets, make_a_route_drop])
def test_verify_live_fails_on_a_rule_broken_behind_the_controllers_back(lab, sabotage):
    for _ in range(5):
        sabotage("s1")
        broken = rules.read("s1")
        status, report = verify_live(lab)
        if status != 0 or rules.read("s1") == broken:  # Otherwise the audit mended it first.
            break
    assert (status, report["ok"]) == (1, False)
    assert {violation["outcome"] for violation in report["violations"]} == {"black-hole"}

    wait_until("the audit to mend it", lambda: not lab.controller.rest.get("verify")["ok"], timeout=60, interval=0.2)
