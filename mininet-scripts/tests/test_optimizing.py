"""The measured traffic matrix, and what is predicted and optimised from it, against the interfaces' own counters."""

import contextlib
import json
import subprocess
import time
from pathlib import Path

import pytest

from cli import sidestep
from sidestep_lab.controller import Settings
from sidestep_lab.load import UdpLoad
from sidestep_lab.lsps import between
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import SIDESTEP

pytestmark = pytest.mark.topology("ducts")

DEMANDS = {("s1", "s3"): 4e6, ("s1", "s2"): 3e6, ("s2", "s3"): 2e6}
PROBES = 20e3  # bit/s; what discovery and neighbour solicitations may add to an idle link


def host(lab, name):
    return lab.network.host(lab.topology.node(name))


@contextlib.contextmanager
def sending(lab, demands):
    with contextlib.ExitStack() as stack:
        yield [stack.enter_context(UdpLoad(host(lab, a), host(lab, b), rate, flows=1))
               for (a, b), rate in demands.items()]


def wait_for_matrix(lab, demands, tolerance):
    def amiss():
        matrix = lab.controller.rest.get("demands")
        rates = {(d["source"], d["target"]): d["rate"] for d in matrix["demands"] if d["rate"] > 5 * PROBES}
        return matrix if matrix["unmeasured"] or rates != pytest.approx(demands, rel=tolerance) else None

    wait_until("the traffic to be measured", amiss, timeout=40, interval=0.2)


def carried(lab, seconds=1.5):
    """The bit/s that Linux counts on each link, by its id and the switch that sends."""
    def sample():
        rows = [line.replace(":", " ").split() for line in Path("/proc/self/net/dev").read_text().splitlines()[2:]]
        return time.monotonic(), {row[0]: int(row[9]) for row in rows}

    start, before = sample()
    time.sleep(seconds)
    end, after = sample()
    names = {(link.id, lab.topology.node_at(port.dpid).id): lab.network.interface(port)
             for link in lab.topology.links for port in link.ends}
    return {arc: 8 * (after[name] - before[name]) / (end - start) for arc, name in names.items()}


def assert_predicted(lab, state):
    predicted = {(load["link"], load["from"]): load["load"] for load in state["loads"]}
    measured = carried(lab)
    print("worst error", max(abs(predicted[arc] / rate - 1) for arc, rate in measured.items() if rate > 2e5))
    assert predicted == pytest.approx(measured, rel=0.05, abs=PROBES)


def answer(lab, *arguments):
    result = sidestep(lab, *arguments, "--json")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def without_loss(loads, change):
    first = [load.sent for load in loads]
    result = change()
    last = [load.sent for load in loads]
    assert [load.delivered_between(*span) for load, *span in zip(loads, first, last)] == [1] * len(loads)
    return result


def test_whatif_predicts_the_loads_before_and_after_a_cut(lab):
    cut = lab.topology.link("s2-s3")
    lab.lsps.add(between("turning", host(lab, "s4"), host(lab, "s3"), bandwidth="2M"))
    lsp_rate, answers = 0.5e6, []  # Less than would reroute the LSP.

    def lsp_misread():
        """Its rate spans few updates of the counters, and may be a tenth off for a moment. It alone leaves s4."""
        answers[:] = (answer(lab, "whatif", "--live", "--fail", cut.id),
                      lab.controller.rest.get("whatif", {"fail": cut.id, "replanned": "true"}))
        return [load for one in answers for load in one["normal"]["loads"]
                if (load["link"], load["from"]) == ("s4-s2", "s4") and load["load"] != pytest.approx(lsp_rate, 0.03)]

    with sending(lab, {**DEMANDS, ("s4", "s3"): lsp_rate}):
        wait_for_matrix(lab, DEMANDS, tolerance=0.03)
        wait_until("the LSP's rate to be measured", lsp_misread)
        failover, replanned = answers
        assert_predicted(lab, failover["normal"])

        with lab.controller.frozen():
            lab.network.cut(cut)
            assert_predicted(lab, failover["failures"][0])
        lab.converge()
        assert_predicted(lab, replanned["failures"][0])


def test_optimizing_and_a_saved_plan_lower_the_peak_and_lose_nothing(lab, tmp_path, request):
    def peak():
        return max(carried(lab, seconds=0.6).values())

    with sending(lab, DEMANDS) as loads:
        assert peak() == pytest.approx(7e6, rel=0.1)
        wait_for_matrix(lab, DEMANDS, tolerance=0.2)
        exported = sidestep(lab, "export", "demands")
        assert exported.returncode == 0, exported.stderr

        preview = answer(lab, "optimize", "--effort", "0.1")
        changed = lab.status()["updates"]["rulesChanged"]
        without_loss(loads, lambda: answer(lab, "optimize", "--apply", preview["id"]))
        assert lab.status()["updates"]["rulesChanged"] - changed == preview["rules"]
        assert peak() == pytest.approx(4e6, rel=0.1)

        assert without_loss(loads, lambda: lab.controller.rest.request("DELETE", "/onos/sidestep/plan"))["installed"]
        assert peak() == pytest.approx(7e6, rel=0.1)

        demands, plan = tmp_path / "measured.csv", tmp_path / "plan.json"
        demands.write_text(exported.stdout)
        subprocess.run([SIDESTEP, "plan", lab.topology.path, "--scheme", "nlb", "--effort", "0.1",
                        "--demands", demands, "--save", plan], check=True, stdout=subprocess.DEVNULL, timeout=120)
        assert without_loss(loads, lambda: answer(lab, "apply", plan))["scheme"] == "nlb"
        assert peak() < 6.5e6
        assert lab.controller.rest.get("verify")["ok"]

    if request.config.getoption("controller") == "onos":  # A restart of ONOS itself deletes the flows.
        lab.controller.deactivate()
        lab.controller.activate()
        lab.converge()
    else:
        lab.controller.restart()
        lab.converge()
        assert lab.status()["updates"]["rulesChanged"] == 0
    assert lab.status()["scheme"] == "nlb"
    lab.controller.rest.request("DELETE", "/onos/sidestep/plan")


@pytest.mark.onos_only
def test_the_scheme_changes_while_running_and_the_shell_has_the_commands(lab):
    with sending(lab, DEMANDS) as loads:
        without_loss(loads, lambda: lab.tune(Settings(scheme="balanced")))
        wait_for_matrix(lab, DEMANDS, tolerance=0.2)
        output = lab.controller.server.shell(
            "sidestep-demands", "sidestep-whatif --fail node:s2", "sidestep-optimize --effort 0.1 --apply",
            "sidestep-status", "sidestep-apply --drop", "sidestep-apply no-such-plan.json")
    for text in ("TARGET", "With node:s2 down", "Applied, changing", "Plan      optimized", "Plan      searched",
                 "cannot read no-such-plan.json"):
        assert text in output
