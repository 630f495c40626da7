"""LSPs on NSFNET: what a cut costs among a thousand of them, and what partial rerouting gains."""

import csv
import itertools
import json
import statistics
import time
from pathlib import Path
from typing import Any

from . import command, rerouting_run
from .controller import Timers
from .errors import LabError
from .host import Host
from .lab import Lab
from .loss_benchmark import lost_in_cut
from .lsps import between
from .polling import wait_until
from .stream import RATE, Stream

TARGET = 2

_FIRST_PORT = 10_000
_MOST_LSPS = 10_000
_SHARED_RATE = 1e7
"""What the other LSPs reserve together, in bit/s. That is little enough for any number of them to fit."""


def main() -> int:
    parser = command.parser("bench-lsps", "Measure LSPs on NSFNET: loss per cut, and rerouting.", topology=False)
    parser.add_argument("--only", choices=("scale", "rerouting"), help="run just one of the two parts")
    parser.add_argument("--lsps", type=command.positive, default=1000, metavar="N", help="how many (default: 1000)")
    parser.add_argument("--cuts", type=command.positive, default=20, metavar="N", help="for each side (default: 20)")
    parser.add_argument("--csv", type=Path, metavar="FILE", help="write each second of the rerouting run there")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    options = parser.parse_args()
    if not 2 <= options.lsps <= _MOST_LSPS:
        raise LabError(f"--lsps must be from 2 to {_MOST_LSPS}")
    if options.csv and (options.only == "scale" or options.csv.is_dir() or not options.csv.parent.is_dir()):
        raise LabError("--csv needs the rerouting part, and a file in a directory that exists")
    result: dict[str, Any] = {"controller": options.controller, "met": True}
    with command.open_controller(options, "nsfnet") as (controller, (nsfnet,)):
        controller.timers = Timers(flap_hold="0s")  # It cuts the same links again and again.
        if options.only != "rerouting":
            # Shaping would add the same few milliseconds to both sides, and so flatter the ratio.
            with Lab(nsfnet, controller, shaped=False) as lab:
                result["scale"] = _measure(lab, options.lsps, options.cuts)
                result["met"] = result["scale"]["met"]
        if options.only != "scale":
            with Lab(nsfnet, controller) as lab:
                result["rerouting"], seconds = rerouting_run.measure(lab)
            if options.csv:
                _write(options.csv, seconds)
    print(json.dumps(result) if options.json else _describe(result))
    return 0 if result["met"] else 1


def summarise(one: list[int], many: list[int]) -> dict[str, Any]:
    alone, crowded = statistics.median(one), statistics.median(many)
    return {"cuts": len(one), "one": {"median": alone, "losses": one}, "many": {"median": crowded, "losses": many},
            "ratio": round(crowded / alone, 3) if alone else None, "target": TARGET, "met": crowded <= TARGET * alone}


def crowd(lab: Lab, count: int) -> list[tuple[tuple[Host, Host], dict[str, Any]]]:
    """So many small LSPs with their hosts, going round all pairs. Each selects a UDP port of its own."""
    pairs = itertools.cycle(itertools.permutations(lab.network.hosts, 2))
    ports = range(_FIRST_PORT + 1, _FIRST_PORT + 1 + count)
    return [((a, b), between(f"lsp-{port}", a, b, bandwidth=min(_SHARED_RATE / count, 1e4), protocol="udp",
                             destinationPort=port)) for (a, b), port in zip(pairs, ports)]


def _measure(lab: Lab, count: int, cuts: int) -> dict[str, Any]:
    """The other LSPs' traffic flows throughout, over the fabric while they are not there."""
    source, destination = (lab.network.host(node) for node in lab.topology.farthest_pair())
    watched = between("watched", source, destination, bandwidth="1M", protocol="udp", destinationPort=_FIRST_PORT)
    pairs, others = zip(*crowd(lab, count - 1))
    ports = [spec["destinationPort"] for spec in others]
    install(lab, [watched])
    with Stream(pairs, rate=1, ports=ports), Stream([(source, destination)], ports=[_FIRST_PORT]) as stream:
        one = _cut(lab, stream, cuts // 2)
        seconds = install(lab, [watched, *others])
        if not lab.controller.rest.request("GET", "/onos/sidestep/verify", timeout=600)["ok"]:
            raise LabError(f"the rules of {count} LSPs do not verify")
        many = _cut(lab, stream, cuts)
        install(lab, [watched])
        one += _cut(lab, stream, cuts - cuts // 2)
    return {"lsps": count, "installSeconds": round(seconds, 2), **summarise(one, many)}


def install(lab: Lab, specs: list[dict[str, Any]]) -> float:
    """Returns the seconds until the switches have confirmed them all."""
    command.progress(f"Installing {len(specs)} LSP(s)...")
    start = time.monotonic()
    lab.lsps.apply(specs)
    _wait_until_protected(lab)
    return time.monotonic() - start


def _wait_until_protected(lab: Lab) -> None:
    def unready() -> int:
        return sum(not lsp["installed"] or lsp["state"] != "protected" or lsp["directions"][0]["displaced"]
                   for lsp in lab.lsps.all())

    lab.converge(timeout=300)
    wait_until("every LSP to be installed and protected", unready, timeout=300, interval=0.5)


def _cut(lab: Lab, stream: Stream, cuts: int) -> list[int]:
    """Goes round the links of the watched LSP's path, with the controller frozen."""
    path = lab.lsps.show("watched")["directions"][0]["primary"]["links"]
    by_id = {lab.live_link_id(link): link for link in lab.topology.links}
    with lab.controller.frozen():
        losses = [lost_in_cut(lab.network, stream, by_id[link]) for _, link in zip(range(cuts), itertools.cycle(path))]
    command.progress(f"Packets lost per cut: {losses}")
    lab.settle(timeout=600)  # It now hears of every cut, and moves most LSPs away and back.
    _wait_until_protected(lab)
    return losses


def _write(path: Path, rows: list[dict[str, Any]]) -> None:
    try:
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0].keys(), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    except OSError as error:
        raise LabError(f"cannot write {path}: {error.strerror}") from None


def _describe(result: dict[str, Any]) -> str:
    lines = []
    if scale := result.get("scale"):
        lines += [f"Packets lost per cut of a {RATE} Hz stream on an LSP, median of {scale['cuts']} cuts",
                  f"  alone       {scale['one']['median']:g}",
                  f"  among {scale['lsps']:<5} {scale['many']['median']:g} (installed in {scale['installSeconds']} s)",
                  f"  ratio       {scale['ratio']} (target: at most {TARGET}; {'met' if scale['met'] else 'not met'})"]
    if run := result.get("rerouting"):
        lines.append(f"{run['lsps']} LSPs offer {run['offered'] / 1e6:g} Mb/s to link {run['link']}")
        lines += [f"  rerouting {mode:3}  {run[mode]['loss']:6.2%} lost, mean delay {run[mode]['delay'] * 1e3:.1f} ms"
                  for mode in ("off", "on")]
    return "\n".join(lines)
