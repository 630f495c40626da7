"""The demo, the prompt and the benchmark, run as a user runs them."""

import functools
import json
import subprocess
from pathlib import Path

import pytest

from sabotage import remove_the_backup_buckets
from sidestep_lab import demo, loss_benchmark, rules
from sidestep_lab.processes import ROOT, SIDESTEP
from sidestep_lab.rest import RestClient

SCRIPTS = ROOT / "mininet-scripts"


@pytest.fixture
def run_demo(run_command):
    return functools.partial(run_command, SIDESTEP, "demo")


def test_the_demo_cuts_each_link_of_a_path_across_nsfnet(run_demo):
    result = run_demo("--json")
    assert result.returncode == 0, result.stderr
    report = json.loads(result.stdout)
    assert report["recovered"]
    path = report["cuts"][0]["before"]
    assert (path[0], path[-1], len(path), len(report["cuts"])) == (report["from"], report["to"], 4, 3)
    for cut, ends in zip(report["cuts"], zip(path, path[1:])):
        assert set(cut["link"].split("-")) == set(ends)
        assert cut["before"] == path
        assert (cut["after"][0], cut["after"][-1]) == (path[0], path[-1])
        assert ends not in zip(cut["after"], cut["after"][1:])
        assert cut["recovered"]
    assert "/onos/sidestep/" in result.stderr
    lsp, detour = report["lsp"], report["detour"]
    assert lsp["recovered"]
    assert set(lsp["primary"]) & set(lsp["backup"]) == {path[0], path[-1]}
    first, *between, last = detour["path"]
    assert (first, last) == (detour["from"], detour["to"]) and between
    assert detour["delivered"] > detour["capacity"] / detour["offered"]


@pytest.mark.embedded_only
def test_the_demo_exits_1_when_traffic_does_not_recover(run_demo):
    result = run_demo("--topology", str(Path(__file__).with_name("topologies") / "bridge.json"))
    assert result.returncode == 1, result.stderr
    assert "(dropped)" in result.stdout
    assert "Traffic did not recover from 1 of 1 cuts: only." in result.stdout


@pytest.mark.embedded_only
def test_the_demo_exits_2_with_one_line_for_a_missing_topology(run_demo):
    result = run_demo("--topology", "missing.json")
    assert (result.returncode, result.stdout) == (2, "")
    (message,) = result.stderr.splitlines()
    assert "missing.json" in message


@pytest.mark.embedded_only
@pytest.mark.topology("parallel", spoils=True)
def test_the_demo_notices_a_backup_that_is_not_in_the_switch(lab):
    lab.controller.freeze()
    remove_the_backup_buckets("s1")
    (cut,) = demo.cut_each_link(lab, *lab.network.hosts, patience=1)
    assert cut.before.delivered and not cut.after.delivered
    assert not cut.loss.recovered


@pytest.mark.embedded_only
def test_the_prompt_runs_commands_while_another_terminal_asks_for_status(shared_lab):
    shared_lab.close()
    with subprocess.Popen([SCRIPTS / "lab", "--topology", "triangle", "--bfd"], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        hint = next(line for line in process.stdout if "./sidestep status" in line)
        assert hint.split()[-1] == "http://127.0.0.1:8181"
        assert RestClient(("127.0.0.1", 8181)).get("status")["links"] == {"up": 3, "down": 0}
        ping = "h1 ping -c 1 -i 0.2 -w 5"
        typed = ["freeze", "link s1 s2 down", f"{ping} h2", "link s1 s2 up", "silence s1 s9", "silence s3 s1",
                 f"{ping} h3", "sh ovs-appctl bfd/show s1-eth3", "revive s1 s3"]
        output, _ = process.communicate("".join(f"{line}\n" for line in typed), timeout=60)
    assert process.returncode == 0
    for text in ("bytes from 10.0.0.2", "Name two switches", "bytes from 10.0.0.3", "Forwarding: false"):
        assert text in output


@pytest.mark.embedded_only
@pytest.mark.topology("ring")
def test_the_benchmark_measures_both_sides_and_puts_the_rules_back(lab):
    lab.controller.freeze()
    before = [rules.read(node.bridge) for node in lab.topology.nodes]
    sidestep, by_hand = loss_benchmark.measure(lab.network, cuts=2)
    assert (len(sidestep), len(by_hand)) == (2, 2)
    assert [rules.read(node.bridge) for node in lab.topology.nodes] == before


@pytest.mark.parametrize("sidestep, by_hand, ratio, met", [
    ([10, 10, 90], [8, 8, 1], 1.25, True),
    ([11, 11, 1], [8, 8, 90], 1.375, False),
    ([0, 0, 0], [0, 0, 0], None, True),
    ([1, 1, 1], [0, 0, 0], None, False),
])
def test_the_benchmark_judges_by_medians(sidestep, by_hand, ratio, met):
    result = loss_benchmark.summarise(sidestep, by_hand)
    assert (result["cuts"], result["ratio"], result["met"]) == (3, ratio, met)
