"""A short soak passes, and each of its checks can fail."""

import copy
import json
from pathlib import Path

import pytest

from labels import host
from sabotage import make_a_route_drop, remove_the_backup_buckets
from sidestep_lab import rules
from sidestep_lab.frames import BROADCAST
from sidestep_lab.lsps import between
from sidestep_lab.ovs import ofctl
from sidestep_lab.processes import ROOT
from sidestep_lab.soak import heap, ledger, schedule
from sidestep_lab.soak.checks import Checks
from sidestep_lab.soak.evidence import Evidence
from sidestep_lab.soak.model import Model
from sidestep_lab.soak.run import Soak

SOAK = ROOT / "mininet-scripts" / "soak"
on_the_prism = pytest.mark.topology("prism")


@pytest.fixture
def model(lab):
    lab.network.introduce_hosts()
    return Model(lab)


@pytest.fixture
def checks(lab, model):
    return Checks(lab, model)


def add(lab, model, name, source, destination, port, **members):
    model.lsps[name] = between(name, host(lab, source), host(lab, destination), protocol="udp", destinationPort=port,
                               **members)
    return lab.lsps.add(model.lsps[name])


def failed(violations):
    return {violation.check for violation in violations}


def test_a_short_soak_with_every_kind_of_fault_finds_nothing(run_command):
    result = run_command(SOAK, "--faults", "18", "--seed", "96", "--json")
    assert result.returncode == 0, result.stderr
    report = json.loads(result.stdout)
    assert (report["ok"], report["faults"], report["violations"], report["evidence"]) == (True, 18, [], None)
    assert set(report["kinds"]) == set(schedule.KINDS)
    assert report["provoked"]["partitioned steps"] and report["provoked"]["refused LSPs"]


@pytest.mark.parametrize("count", [1, 12, 250, 500, 2000])
def test_the_seed_fixes_the_faults_and_no_kill_comes_near_the_heap_samples(count):
    kinds = schedule.kinds(7, count, faults_per_kill=35)
    assert kinds == schedule.kinds(7, count, faults_per_kill=35)
    assert (len(kinds), len(set(kinds))) == (count, min(count, len(schedule.KINDS)))
    if samples := schedule.heap_samples(count):
        assert kinds != schedule.kinds(8, count, faults_per_kill=35)
        assert (len(samples), max(samples)) == (heap.SAMPLES, count)
        assert not set(kinds[min(samples) - count // 5:]) & set(schedule.KILLS)
    assert bool(samples) == (count >= 250)


@on_the_prism
def test_a_lost_packet_is_found(lab, checks):
    with lab.controller.frozen():
        before = rules.read("s1")
        assert checks.unaided(set()) == []
        make_a_route_drop("s1")
        ofctl("add-flow", "s4", f"priority=65000,in_port=1,dl_dst={BROADCAST},actions=drop")
        violations = checks.unaided(set())
        rules.replace("s1", before)
        ofctl("--strict", "del-flows", "s4", f"priority=65000,in_port=1,dl_dst={BROADCAST}")
    assert any("the packet from h1" in violation.detail and "nobody" in violation.detail for violation in violations)
    assert any("the broadcast from h4 reached nobody" in violation.detail for violation in violations)


@on_the_prism
@pytest.mark.parametrize("sabotage, expected", [
    (remove_the_backup_buckets, {"verify"}),
    # ONOS restores an edited flow whenever it reads an LSP's counters, which is before any check could see it.
    pytest.param(lambda bridge: ofctl("--strict", "mod-flows", bridge, bypass_selector(bridge)), {"verify", "labels"},
                 marks=pytest.mark.embedded_only),
], ids=["no-backup", "lsp-on-the-fabric"])
def test_broken_rules_are_found_though_every_packet_arrives(lab, model, checks, sabotage, expected):
    add(lab, model, "one", "s1", "s6", 5001, bandwidth=1e6)
    before = rules.read("s1")
    for _ in range(5):
        sabotage("s1")
        broken = rules.read("s1")
        found = failed(checks.after_step())
        if rules.read("s1") == broken:  # Otherwise the audit mended it meanwhile.
            break
    rules.replace("s1", before)
    assert found == expected


def bypass_selector(bridge):
    (selector,) = (flow for flow in rules.read(bridge).flows if "tp_dst=5001" in flow)
    return f"table=5,{selector[selector.index('priority='):].split()[0]},actions=goto_table:10"


@on_the_prism
def test_lsps_and_drains_that_differ_from_what_was_acknowledged_are_found(lab, model, checks):
    for name, port in (("lost", 5001), ("changed", 5002), ("ghost", 5003)):
        add(lab, model, name, "s1", "s6", port, bandwidth=1e6)
    assert checks.after_step() == []
    lab.lsps.remove("lost")
    model.lsps["changed"]["bandwidth"] = 2e6
    del model.lsps["ghost"]
    model.drains.add("spare")
    assert [(check, detail.split()[1]) for check, detail in checks.after_step()] == [
        ("lsps", "ghost"), ("lsps", "lost"), ("lsps", "changed"), ("drains", "were")]


@on_the_prism
def test_a_wrong_ledger_is_found(lab, model):
    add(lab, model, "one", "s1", "s2", 5001, bandwidth=4e6)
    add(lab, model, "two", "s1", "s2", 5002, bandwidth=3e6)
    lsps, links = lab.lsps.all(), lab.controller.rest.get("links")["links"]
    assert list(ledger.violations(lsps, links)) == []

    def found(member, value):
        changed = copy.deepcopy(links)
        link = next(link for link in changed if link["id"] == "s1-s2")
        (link if member == "capacity" else link["reserved"])[member] = value
        return " ".join(ledger.violations(lsps, changed))

    assert "add up to" in found("primary", 1e6)
    assert "add up to" in found("backup", 1e6)
    assert "beyond its" in found("capacity", 2e6)
    assert "does not show" in " ".join(ledger.violations(lsps, [link for link in links if link["id"] != "s1-s2"]))
    assert "reserves only" in " ".join(ledger.violations([{**lsps[0], "bandwidth": 5e6}, lsps[1]], links))


@on_the_prism
def test_a_leftover_flow_group_or_meter_is_found(lab, checks):
    with lab.controller.frozen():
        before = rules.read("s2")
        ofctl("add-flow", "s2", "table=60,actions=drop")
        ofctl("add-group", "s2", "group_id=7,type=all")
        ofctl("add-meter", "s2", "meter=9,kbps,band=type=drop,rate=1")
        flow, group, meter = sorted((detail for _, detail in checks.leftovers(timeout=0)), key=lambda d: "60" not in d)
        rules.replace("s2", before)
        ofctl("del-meter", "s2", "meter=9")
        assert checks.leftovers(timeout=0) == []
    assert ("table=60" in flow, "group_id=7" in group, "meter=9" in meter) == (True, True, True)


@on_the_prism
@pytest.mark.embedded_only
def test_a_heap_that_grows_is_found(lab):
    first = heap.sample(heap.histogram(lab.controller))
    lab.lsps.apply(between(f"kept{port}", *lab.network.hosts[:2], bestEffort=True, protocol="udp", sourcePort=port)
                   for port in range(1, 201))
    last = heap.sample(heap.histogram(lab.controller))
    assert heap.judge([first] * 4 + [last] + [first] * 3 + [last])["flat"], "single peaks are no growth"
    assert not heap.judge([first] * 5 + [last] * 4)["flat"]


@on_the_prism
def test_a_violation_fails_the_run_and_leaves_its_evidence(lab):
    soak = Soak(lab, 1, Evidence(), print)
    lab.lsps.add(between("ghost", *lab.network.hosts[:2], bestEffort=True, protocol="tcp"))
    report = soak.run([])
    assert (report["ok"], [(found["step"], found["check"]) for found in report["violations"]]) == (False, [(0, "lsps")])
    kept = Path(report["evidence"])
    assert "VIOLATION" in (kept / "steps.txt").read_text()
    for name, text in (("s1.rules", "push_mpls"), ("lsps.json", "ghost"), ("events.json", "ghost")):
        assert text in (kept / "step-0" / name).read_text()
    assert (kept / "step-0" / "controller.log").read_text().startswith(lab.controller.log()[:100])


@on_the_prism
def test_an_lsp_is_degraded_on_a_thin_detour_down_with_no_path_and_protected_again_after_repair(lab, model, checks):
    network = lab.network
    direct, spare, *others = (lab.topology.link(name) for name in ("s3-s6", "spare", "s1-s3", "s2-s3"))
    assert add(lab, model, "wide", "s3", "s6", 5001, bandwidth=8e6)["state"] == "protected"

    def after(change, *links):
        change(*links)
        assert checks.after_step() == []  # Its packet arrives, and no link is booked beyond its capacity.
        lsp = lab.lsps.show("wide")
        return lsp["state"], lsp["cause"]

    network.cut(*others)
    for _ in range(2):
        state, cause = after(network.cut, direct)
        assert (state, "5 Mb/s free" in cause) == ("degraded", True)
        assert after(network.restore, direct)[0] == "unprotected"
    assert after(network.cut, direct, spare) == ("down", "no path leads from s3 to s6")
    assert after(network.restore, direct, spare, *others) == ("protected", None)
