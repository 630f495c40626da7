"""The `soak` command."""

import json
import shlex
from pathlib import Path
from typing import Any

from .. import command
from ..controller import Timers
from ..errors import LabError
from . import faults, heap, schedule
from .evidence import Evidence
from .run import Soak

TIMERS = Timers(hold_down="2s", lsp_hold_down="2s", flap_hold="1s")
"""With the defaults, faults this frequent would keep every link damped and no LSP would ever revert."""

TOPOLOGY = Path(__file__).with_name("prism.json")
_FAULTS_PER_KILL = {"embedded": 35, "onos": 160}


def main() -> int:
    parser = command.parser("soak", "Inflict seeded faults on a network, and check it after each.", topology=False)
    parser.add_argument("--topology", metavar="FILE", default=str(TOPOLOGY),
                        help="a topology file, or the name of one in topologies/ (default: six switches, ten links)")
    parser.add_argument("--faults", type=command.positive, default=500, metavar="N", help="how many (default: 500)")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="chooses the faults (default: 1)")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    options = parser.parse_args()
    evidence = Evidence()
    with command.open_lab(options, timers=TIMERS) as lab:
        if not lab.topology.links:
            raise LabError(f"{lab.topology.path} has no link to cut")
        if schedule.heap_samples(options.faults):
            heap.sample(heap.histogram(lab.controller))  # A heap that cannot be read should not show only at the end.
        left_out = [] if faults.fillable(lab.topology.links) else ["overload"]
        kinds = schedule.kinds(options.seed, options.faults, _FAULTS_PER_KILL[options.controller], left_out)
        report = Soak(lab, options.seed, evidence, command.progress).run(kinds)
    replay = ["mininet-scripts/soak", "--controller", options.controller, "--seed", str(options.seed),
              "--faults", str(options.faults), *(["--topology", options.topology] * (lab.topology.path != TOPOLOGY))]
    report = {"controller": options.controller, "topology": str(lab.topology.path), "seed": options.seed, **report}
    print(json.dumps(report) if options.json else _describe(report, shlex.join(replay)))
    return 0 if report["ok"] else 1


def _describe(report: dict[str, Any], replay: str) -> str:
    def counts(member: str) -> str:
        return ", ".join(f"{count} {name}" for name, count in report[member].items())

    lines = [f"{report['faults']} faults in {report['steps']} steps and {report['seconds']:.0f} s, "
             f"checked with {report['packets']} packets, of which {report['admittedLosses']} were lost "
             "while status said so",
             f"  faults    {counts('kinds')}", f"  provoked  {counts('provoked')}"]
    if verdict := report["heap"]:
        lines += [f"  heap      {title} {verdict[part]['first'] / 1e3:.0f} kB, then {verdict[part]['last'] / 1e3:.0f} "
                  f"(flat up to {verdict[part]['limit'] / 1e3:.0f})"
                  for part, title in (("all", "in all"), ("own", "in Sidestep's classes"))]
    else:
        lines.append(f"  heap      not judged, which takes a whole run of {schedule.FEWEST_FOR_HEAP} faults or more")
    if report["ok"]:
        return "\n".join([*lines, "No violation, and no leftover rule."])
    first = report["violations"][0]
    return "\n".join([*lines, f"{len(report['violations'])} violation(s). The first, at step {first['step']} "
                              f"({first['action']}): {first['detail']}",
                      f"Logs and rules are in {report['evidence']}. To replay: {replay}"])
