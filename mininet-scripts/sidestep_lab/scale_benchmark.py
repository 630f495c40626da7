"""ONOS beside the embedded controller on a large network, and what Sidestep adds to an idle ONOS."""

import argparse
import contextlib
import json
import os
import re
import time
from typing import Any, Iterable

from . import command, controller as controllers, convergence_benchmark as convergence, lsp_benchmark, sandbox
from .controller import Controller
from .errors import LabError
from .lab import Lab
from .onos import APP, COMPONENT, OnosController
from .polling import wait_until
from .topology import Topology

TARGETS = {"firstConvergence": 3, "cut": 3, "worstCutSeconds": 10, "falselyDown": 0, "idleCpu": 1.5, "lsps": 2}
"""Upper bounds. Those that name no unit and are no count are ratios."""

_LINK_DOWN = re.compile(r"link (\S+) is down")
_WATCH_SECONDS = 10
_LONGEST_BASELINE = 120


class LinkWatch:
    """Collects the controller's reports of links going down, but for one for each cut."""

    def __init__(self, lab: Lab) -> None:
        self._lab = lab
        self._seen: set[tuple[str, str]] = set()
        self.unexplained: list[str] = []
        self.look()

    def look(self, cut: Iterable[str] = ()) -> None:
        """Call it often enough for the controller's list of events to hold all that are new."""
        excused = set(cut)
        for event in self._lab.controller.rest.get("events", {"limit": 1000})["events"]:
            down, key = _LINK_DOWN.match(event["message"]), (event["time"], event["message"])
            if down and key not in self._seen:
                self._seen.add(key)
                if down[1] in excused:
                    excused.remove(down[1])
                else:
                    self.unexplained.append(event["message"])


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="bench-onos-scale", allow_abbrev=False,
        description="Compare Sidestep in ONOS with the embedded controller, on a large network and with many LSPs.")
    parser.add_argument("--only", choices=("network", "lsps"), help="run just one of the two parts")
    for name, default, meaning in (("switches", 100, "of the generated graph"), ("cuts", 10, "for each controller"),
                                   ("idle", 600, "seconds to watch the idle ONOS"), ("lsps", 1000, "on NSFNET")):
        parser.add_argument(f"--{name}", type=command.positive, default=default, metavar="N",
                            help=f"{meaning} (default: {default})")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    options = parser.parse_args()
    convergence.check_size(options.switches)
    if not os.environ.get("ONOS_HOME"):
        raise LabError("set ONOS_HOME to an ONOS 2.7 directory, as the benchmark must see ONOS's process")
    nsfnet = Topology.load("nsfnet")
    sandbox.enter()
    large = convergence.generated(options.switches)
    runs: dict[str, dict[str, Any]] = {name: {} for name in controllers.NAMES}
    for name, run in runs.items():
        command.progress(f"With the {name} controller:")
        with contextlib.closing(controllers.create(name)) as controller:
            if options.only != "network":
                run["lspSeconds"] = _install_lsps(nsfnet, controller, options.lsps)
                controller.close()
            if options.only != "lsps":
                run |= _measure(large, controller, options.cuts, options.idle)
    result = {"switches": len(large.nodes), "links": len(large.links), "lsps": options.lsps, **runs,
              **judge(runs["embedded"], runs["onos"])}
    print(json.dumps(result) if options.json else _describe(result))
    return 0 if result["met"] else 1


def judge(embedded: dict[str, Any], onos: dict[str, Any]) -> dict[str, Any]:
    """The figures that have targets, of the parts that were run."""
    figures = {}
    if "idle" in onos:
        figures = {"firstConvergence": onos["firstConvergence"] / embedded["firstConvergence"],
                   "cut": onos["seconds"]["median"] / embedded["seconds"]["median"],
                   "worstCutSeconds": onos["seconds"]["worst"], "falselyDown": len(onos["falselyDown"]),
                   "idleCpu": onos["idle"]["active"] / onos["idle"]["inactive"]}
    if "lspSeconds" in onos:
        figures["lsps"] = onos["lspSeconds"] / embedded["lspSeconds"]
    missed = [name for name, figure in figures.items() if figure > TARGETS[name]]
    return {"figures": {name: round(figure, 2) for name, figure in figures.items()}, "targets": TARGETS,
            "missed": missed, "met": not missed}


def _install_lsps(topology: Topology, controller: Controller, count: int) -> float:
    with Lab(topology, controller, shaped=False) as lab:
        lab.settle()
        seconds = lsp_benchmark.install(lab, [spec for _, spec in lsp_benchmark.crowd(lab, count)])
        if not lab.controller.rest.request("GET", "/onos/sidestep/verify", timeout=600)["ok"]:
            raise LabError(f"the rules of {count} LSPs do not verify")
    command.progress(f"Installed in {seconds:.1f} s")
    return round(seconds, 2)


def _measure(topology: Topology, controller: Controller, cuts: int, idle_seconds: int) -> dict[str, Any]:
    with convergence.timed_start(topology, controller) as (lab, first):
        run: dict[str, Any] = {"rules": convergence.count_rules(lab), "firstConvergence": first}
        watch = LinkWatch(lab)
        links, measured = convergence.links_to_cut(topology, cuts), []
        for link in links:
            measured.append(convergence.measure_cut(lab, link, prove=convergence.verify))
            watch.look(cut=[link.id])
        run |= convergence.summarise(measured, None)
        if isinstance(controller, OnosController):
            command.progress(f"Watching it idle for {idle_seconds} s...")
            active = _cpu_share(controller, idle_seconds, watch)
            # The proof with packets freezes the controller and cuts a second link, so it follows the watch.
            convergence.measure_cut(lab, links[0])
            run["idle"] = {"seconds": idle_seconds, "active": active,
                           "inactive": _baseline(lab, controller, min(idle_seconds, _LONGEST_BASELINE))}
        return run | {"falselyDown": watch.unexplained}


def _baseline(lab: Lab, onos: OnosController, seconds: int) -> float:
    """The share of a core that ONOS takes with the same rules in its stores and switches, and the app inactive."""
    def unrecorded() -> int:
        return rules - sum(1 for kind in ("flows", "groups") for rule in onos.call("GET", kind)[kind]
                           if rule["appId"] == APP and rule["state"] == "ADDED")

    rules = convergence.count_rules(lab)
    wait_until("ONOS to list every rule as added", unrecorded, timeout=120, interval=5)
    onos.call("POST", f"configuration/{COMPONENT}", {"keepRules": "true"})
    onos.deactivate()
    command.progress(f"Watching it for {seconds} s with Sidestep inactive...")
    share = _cpu_share(onos, seconds)
    if missing := unrecorded():
        raise LabError(f"the inactive ONOS has lost {missing} of the rules")
    onos.close()
    return share


def _cpu_share(onos: OnosController, seconds: int, watch: LinkWatch | None = None) -> float:
    def used() -> float:
        return sum(process.cpu_seconds() for process in onos.server.processes())

    start, before = time.monotonic(), used()
    while (left := start + seconds - time.monotonic()) > 0:
        time.sleep(min(left, _WATCH_SECONDS))
        if watch:
            watch.look()
    share = round((used() - before) / (time.monotonic() - start), 3)
    command.progress(f"ONOS took {share:.0%} of a core")
    return share


def _describe(result: dict[str, Any]) -> str:
    embedded, onos = result["embedded"], result["onos"]

    def row(label: str, name: str, text: str) -> str:
        verdict = "not met" if name in result["missed"] else "met"
        return f"  {label:22} {text}{result['figures'][name]:g} (target: at most {TARGETS[name]}; {verdict})"

    def both(label: str, name: str, theirs: float, ours: float) -> str:
        return row(label, name, f"{theirs:g} s embedded, {ours:g} s in ONOS; ratio ")

    lines = []
    if idle := onos.get("idle"):
        lines += [f"{result['switches']} switches, {result['links']} links and {onos['rules']} rules",
                  both("first convergence", "firstConvergence", embedded["firstConvergence"], onos["firstConvergence"]),
                  both("median cut", "cut", embedded["seconds"]["median"], onos["seconds"]["median"]),
                  row("worst cut in ONOS", "worstCutSeconds", "seconds: "),
                  row("links taken for down", "falselyDown", f"in {len(onos['cuts'])} cuts and {idle['seconds']} s: "),
                  row("idle ONOS", "idleCpu",
                      f"{idle['active']:.0%} of a core, {idle['inactive']:.0%} without Sidestep; ratio "),
                  *(f"    {message}" for message in onos["falselyDown"])]
    if "lspSeconds" in onos:
        lines += [f"{result['lsps']} LSPs on NSFNET",
                  both("installation", "lsps", embedded["lspSeconds"], onos["lspSeconds"])]
    return "\n".join(lines)
