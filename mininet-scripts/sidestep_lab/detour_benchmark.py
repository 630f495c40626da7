"""What congestion detours gain, and how soon: each figure beside the same traffic with detours off."""

import argparse
import json
import statistics
from typing import Any

from . import command
from .controller import Settings
from .lab import Lab
from .load import UdpLoad, tcp_goodput
from .polling import wait_until

OVERLOAD = 14e6
DELIVERY_TARGET = 0.97
RELIEF_TARGET_SECONDS = {"embedded": 1, "onos": 3}

_TRIALS = 5
_RELIEF_LIMIT_SECONDS = 15
_STEP_SECONDS = 0.1
_GOOD_STEPS = 5
_WARM_UP_SECONDS = 4
_WINDOW_SECONDS = 6


def main() -> int:
    parser = command.parser("bench-detours", "Measure what congestion detours gain, and how soon.", topology=False)
    command.add_queue_options(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    options = parser.parse_args()
    queues = command.queues(options)
    with command.open_controller(options, "triangle", "diamond") as (controller, (triangle, diamond)):
        with Lab(triangle, controller, queues=queues) as lab:
            command.progress("Timing the relief of an overloaded link...")
            relief = [seconds_to_relief(lab, seed) for seed in range(_TRIALS)]
            udp, tcp = {}, {}
            for mode in ("always", "off"):
                command.progress(f"UDP and TCP with detours {mode}...")
                _start_afresh(lab, mode)
                udp[mode] = delivered_under_overload(lab)
                _start_afresh(lab, mode)
                tcp[mode] = parallel_tcp(lab)
        with Lab(diamond, controller, queues=queues) as lab:
            after_cut = {}
            for mode in ("off", "on-failure"):
                command.progress(f"A cut whose backup path congests, with detours {mode}...")
                _start_afresh(lab, mode)
                after_cut[mode] = delivered_after_cut(lab)
    result = _summarise(options, relief, udp, tcp, after_cut)
    print(json.dumps(result) if options.json else _describe(result))
    return 0 if result["met"] else 1


def overload(lab: Lab, seed: int = 0) -> UdpLoad:
    """On the triangle: 14 Mb/s in 24 flows for the 10 Mb/s link from s1 to s2."""
    return UdpLoad(lab.network.hosts[0], lab.network.hosts[1], OVERLOAD, seed=seed)


def wait_until_no_detours(lab: Lab) -> None:
    wait_until("all flows to return", lambda: lab.controller.rest.get("detours")["detours"], timeout=90, interval=0.2)
    lab.settle()


def seconds_to_relief(lab: Lab, seed: int) -> float | None:
    """From the first packet to the first of five tenths of a second in a row that each deliver 97%."""
    _start_afresh(lab, "always")
    wait_until_no_detours(lab)
    with overload(lab, seed) as load:
        step = round(_STEP_SECONDS * load.rate)
        good = 0
        for first in range(0, round(_RELIEF_LIMIT_SECONDS * load.rate), step):
            good = good + 1 if load.delivered_between(first, first + step) >= DELIVERY_TARGET else 0
            if good == _GOOD_STEPS:
                return round((first - step * (_GOOD_STEPS - 1)) / load.rate, 2)
    return None


def delivered_under_overload(lab: Lab) -> float:
    wait_until_no_detours(lab)
    with overload(lab) as load:
        load.delivered(_WARM_UP_SECONDS)
        return load.delivered(_WINDOW_SECONDS)


def parallel_tcp(lab: Lab, seconds: float = _WINDOW_SECONDS) -> float:
    """On the triangle: the bits a second that eight bulk flows from s1 to s2 deliver."""
    wait_until_no_detours(lab)
    return tcp_goodput(lab.network.hosts[0], lab.network.hosts[1], 8, _WARM_UP_SECONDS, seconds)


def delivered_after_cut(lab: Lab, seconds: float = _WARM_UP_SECONDS + _WINDOW_SECONDS) -> float:
    """On the diamond: s1 and s3 each send 7 Mb/s to s2, and a cut puts both on one link. Counts from the cut."""
    first, sink, third, _ = lab.network.hosts
    wait_until_no_detours(lab)
    with UdpLoad(first, sink, OVERLOAD / 2) as displaced, UdpLoad(third, sink, OVERLOAD / 2) as resident:
        displaced.delivered(0.5)
        starts = [(load, load.sent) for load in (displaced, resident)]
        with lab.network.without(lab.topology.link("s1-s2")):
            return statistics.mean(load.delivered_between(start, start + round(seconds * load.rate))
                                   for load, start in starts)


def _start_afresh(lab: Lab, mode: str) -> None:
    """A link that overloads again and again keeps its slices in between, which would give a trial a head start."""
    lab.tune(Settings(detours="off"))
    lab.tune(Settings(detours=mode))


def _summarise(
    options: argparse.Namespace,
    relief: list[float | None],
    udp: dict[str, float],
    tcp: dict[str, float],
    after_cut: dict[str, float],
) -> dict[str, Any]:
    target = RELIEF_TARGET_SECONDS[options.controller]
    median = sorted(relief, key=lambda seconds: float("inf") if seconds is None else seconds)[len(relief) // 2]
    parts: dict[str, dict[str, Any]] = {
        "relief": {"median": median, "seconds": relief, "target": target,
                   "met": median is not None and median <= target},
        "delivered": {"off": round(udp["off"], 4), "always": round(udp["always"], 4), "target": DELIVERY_TARGET,
                      "met": udp["always"] >= DELIVERY_TARGET},
        "tcp": {"off": round(tcp["off"]), "always": round(tcp["always"]), "met": tcp["always"] > tcp["off"]},
        "afterCut": {"off": round(after_cut["off"], 4), "onFailure": round(after_cut["on-failure"], 4),
                     "met": after_cut["on-failure"] > after_cut["off"]},
    }
    return {"controller": options.controller, "queues": not options.no_queues, **parts,
            "met": all(part["met"] for part in parts.values())}


def _describe(result: dict[str, Any]) -> str:
    relief, udp, tcp, cut = (result[part] for part in ("relief", "delivered", "tcp", "afterCut"))
    seconds = "never" if relief["median"] is None else f"{relief['median']:.2f} s"
    rows = [
        ("Overload to relief, median", "", seconds, f"at most {relief['target']} s", relief),
        ("UDP delivered, 14 Mb/s offered", f"{udp['off']:.1%}", f"{udp['always']:.1%}", "at least 97%", udp),
        ("Eight TCP flows", f"{tcp['off'] / 1e6:.1f} Mb/s", f"{tcp['always'] / 1e6:.1f} Mb/s", "more than off", tcp),
        ("UDP delivered after a cut", f"{cut['off']:.1%}", f"{cut['onFailure']:.1%}", "more than off", cut),
    ]
    return "\n".join([f"{'':32}{'OFF':>10}{'DETOURS':>11}  TARGET"] + [
        f"{name:32}{off:>10}{on:>11}  {target}: {'met' if part['met'] else 'not met'}"
        for name, off, on, target, part in rows])
