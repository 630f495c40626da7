"""The demo: with the controller frozen, cut each link under a stream and show how the switches cope."""

import json
import os
import sys
from dataclasses import dataclass
from typing import Any, Iterator

from . import command, tracing
from .host import Host
from .lab import Lab
from .stream import RATE, Loss, Stream
from .topology import Link
from .tracing import Path

_GREEN, _RED, _BOLD = "32", "31", "1"


@dataclass(frozen=True)
class Cut:
    link: Link
    before: Path
    after: Path
    loss: Loss


def main() -> int:
    parser = command.parser("sidestep demo", "Cut the links under a stream while the controller is frozen.")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    options = parser.parse_args()
    with command.open_lab(options, shaped=False) as lab:
        source, destination = lab.topology.farthest_pair()
        hosts = lab.network.host(source), lab.network.host(destination)
        routes = lab.status()["routes"]
        command.progress(f"{routes['protected']} of {sum(routes.values())} routes have a backup in the switches.\n"
                         f"Sending {RATE} numbered packets a second from {source.id} to {destination.id}.")
        cuts = []
        for cut in cut_each_link(lab, *hosts):
            cuts.append(cut)
            if not options.json:
                print(_describe(len(cuts), cut), flush=True)
        recovered = all(cut.loss.recovered for cut in cuts)
        if options.json:
            print(json.dumps({
                "topology": str(lab.topology.path), "controller": options.controller,
                "datapath": lab.network.switchd.datapath, "from": source.id, "to": destination.id, "rate": RATE,
                "cuts": [_as_json(cut) for cut in cuts], "recovered": recovered,
            }, indent=2))
        else:
            print(_verdict(cuts))
    return 0 if recovered else 1


def cut_each_link(lab: Lab, source: Host, destination: Host, patience: float = 5) -> Iterator[Cut]:
    """Cuts and repairs each link on a stream's path in turn, with the controller frozen throughout."""
    network = lab.network
    with Stream([(source, destination)]) as stream, lab.controller.frozen():
        command.progress("The controller is frozen: from here on the switches are on their own.")
        for link in tracing.path(network, source, destination).links:
            before = tracing.path(network, source, destination)
            loss = stream.measure(lambda: network.cut(link), patience)
            yield Cut(link, before, tracing.path(network, source, destination), loss)
            stream.measure(lambda: network.restore(link))


def _describe(number: int, cut: Cut) -> str:
    lost = f"{cut.loss.packets} packet{'' if cut.loss.packets == 1 else 's'}"
    if cut.loss.recovered:
        outcome = _paint(_GREEN, f"{lost}, then traffic recovered")
    else:
        reason = "" if cut.link.protected else " (no other way exists)"
        outcome = _paint(_RED, f"{lost}, and traffic did not recover{reason}")
    return (f"\n{_paint(_BOLD, f'Cut {number}: link {cut.link.id}')}\n"
            f"  before  {_route(cut.before)}\n"
            f"  after   {_route(cut.after)}\n"
            f"  lost    {outcome}")


def _route(path: Path) -> str:
    return " > ".join(node.id for node in path.nodes) + ("" if path.delivered else " > (dropped)")


def _verdict(cuts: list[Cut]) -> str:
    if failed := [cut.link.id for cut in cuts if not cut.loss.recovered]:
        return _paint(_RED, f"\nTraffic did not recover from {len(failed)} of {len(cuts)} cuts: {', '.join(failed)}.")
    worst = max(cut.loss.packets for cut in cuts)
    return _paint(_GREEN, f"\nTraffic survived {len(cuts)} of {len(cuts)} cuts with no help from the controller. "
                          f"The longest outage was about {worst * 1000 // RATE} ms.")


def _as_json(cut: Cut) -> dict[str, Any]:
    return {
        "link": cut.link.id,
        "before": [node.id for node in cut.before.nodes],
        "after": [node.id for node in cut.after.nodes],
        "lost": cut.loss.packets,
        "recovered": cut.loss.recovered,
    }


def _paint(colour: str, text: str) -> str:
    return f"\033[{colour}m{text}\033[0m" if sys.stdout.isatty() and not os.environ.get("NO_COLOR") else text
