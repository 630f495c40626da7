"""The same overload of one link by LSPs, with partial rerouting off and on."""

import contextlib
import itertools
import statistics
from collections import defaultdict
from typing import Any

from . import command
from .controller import Settings
from .lab import Lab
from .load import TimedLoad
from .lsps import between

_LSPS = 4
_RATE = 3e6
_SECONDS = 20
_REGION_HOPS = 4


def measure(lab: Lab) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """Returns the figures of each whole run, from its first packet, and a row for each of its seconds."""
    link, names = _crowd_one_link(lab)
    hosts = {host.name: host for host in lab.network.hosts}
    result: dict[str, Any] = {"link": link, "lsps": len(names), "offered": len(names) * _RATE, "seconds": _SECONDS}
    rows = []
    for mode, method in (("off", "off"), ("on", Settings.reroute)):
        command.progress(f"Overloading link {link} with rerouting {mode}...")
        lab.tune(Settings(reroute=method))
        lab.settle()
        with contextlib.ExitStack() as stack:
            ends = ([hosts[end] for end in name.split("-")] for name in names)
            loads = [stack.enter_context(TimedLoad(source, destination, _RATE)) for source, destination in ends]
            for second in range(_SECONDS):
                figures = _figures(loads, second, second + 1)
                moved = sum(bool(lsp["directions"][0]["partialPaths"]) for lsp in lab.lsps.all())
                rows.append({"rerouting": mode, "second": second + 1, **figures, "rerouted": moved})
            result[mode] = {**_figures(loads, 0, _SECONDS), "rerouted": moved}
    return result, rows


def _crowd_one_link(lab: Lab) -> tuple[str, list[str]]:
    """Of best-effort LSPs between all hosts, keeps a few on the direction of a link that most of them use.

    Only a link with a way round it inside its exploration region is taken, since no LSP can leave any other.
    """
    specs = {f"{a}-{b}": between(f"{a}-{b}", a, b, bestEffort=True)
             for a, b in itertools.permutations(lab.network.hosts, 2)}
    riders = defaultdict(list)
    escapable = set()
    for lsp in lab.lsps.apply(specs.values())["added"]:
        path = lsp["directions"][0]["primary"]
        if len(path["links"]) == 1 and len(lsp["directions"][0]["backup"]["links"]) <= _REGION_HOPS:
            escapable.update(path["links"])
        for link, node in zip(path["links"], path["nodes"]):
            riders[link, node].append(lsp["name"])
    (link, _), names = max(sorted(riders.items()), key=lambda entry: (entry[0][0] in escapable, len(entry[1])))
    kept = names[::len(names) // _LSPS][:_LSPS]
    lab.lsps.apply(specs[name] for name in kept)
    return link, kept


def _figures(loads: list[TimedLoad], start: int, end: int) -> dict[str, Any]:
    """The share lost and the mean delay in seconds, of what was sent between two times."""
    first, last = (round(second * loads[0].rate) for second in (start, end))
    delivered = statistics.mean(load.delivered_between(first, last) for load in loads)
    delays = [delay for load in loads for delay in load.delays(first, last)]
    return {"loss": round(1 - delivered, 4), "delay": round(statistics.mean(delays), 6) if delays else None}
