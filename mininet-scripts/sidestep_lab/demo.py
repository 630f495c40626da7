"""The demo: with the controller frozen, cut each link under a stream; then show an LSP and a detour."""

import json
import os
import sys
from dataclasses import dataclass
from typing import Any, Callable, Iterator

from . import command, demo_scenes, prompt, tracing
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
    parser = command.parser("sidestep demo", "Cut links while the controller is frozen, add an LSP, overload a link.")
    ending = parser.add_mutually_exclusive_group()
    ending.add_argument("--json", action="store_true", help="print the result as JSON")
    ending.add_argument("--stay", action="store_true", help="then keep the network up, with the Mininet prompt")
    options = parser.parse_args()

    def say(text: str) -> None:
        if not options.json:
            print(text, flush=True)

    # Queues slow a switch's notice of a cut, so the links are shaped only for the overload.
    with command.open_lab(options, shaped=False) as lab, lab.controller.published() as url:
        lasting = "" if options.stay else " until the demo ends; --stay keeps it up"
        command.progress(f"The web page is at {prompt.page_address(lab, url)}{lasting}.")
        source, destination = lab.topology.farthest_pair()
        hosts = lab.network.host(source), lab.network.host(destination)
        routes = lab.status()["routes"]
        command.progress(f"{routes['protected']} of {sum(routes.values())} routes have a backup in the switches.\n"
                         f"Sending {RATE} numbered packets a second from {source.id} to {destination.id}.")
        cuts = []
        for cut in cut_each_link(lab, *hosts):
            cuts.append(cut)
            say(_describe(len(cuts), cut))
        say(_verdict(cuts))
        lsp = _play(lab, "LSP", lambda: demo_scenes.protect_a_stream(lab, *hosts))
        if lsp:
            say(_describe_lsp(lsp))
        lab.network.shape_links()
        detour = _play(lab, "detour", lambda: demo_scenes.overload_a_link(lab))
        if detour:
            say(_describe_detour(detour))
        recovered = all(cut.loss.recovered for cut in cuts) and (lsp is None or lsp["recovered"])
        if options.json:
            print(json.dumps({
                "topology": str(lab.topology.path), "controller": options.controller,
                "datapath": lab.network.switchd.datapath, "from": source.id, "to": destination.id, "rate": RATE,
                "cuts": [_as_json(cut) for cut in cuts], "recovered": recovered, "lsp": lsp, "detour": detour,
            }, indent=2))
        elif options.stay:
            print()
            prompt.open_prompt(lab, url)
    return 0 if recovered else 1


def _play(lab: Lab, name: str, scene: Callable[[], dict[str, Any]]) -> dict[str, Any] | None:
    lab.settle()
    try:
        return scene()
    except demo_scenes.Skipped as reason:
        command.progress(f"\nNo {name} is shown: {reason}.")
        return None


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
    outcome = _outcome(cut.loss.packets, cut.loss.recovered, "" if cut.link.protected else " (no other way exists)")
    return (f"\n{_paint(_BOLD, f'Cut {number}: link {cut.link.id}')}\n"
            f"  before  {_route(cut.before)}\n"
            f"  after   {_route(cut.after)}\n"
            f"  lost    {outcome}")


def _describe_lsp(lsp: dict[str, Any]) -> str:
    title = f"LSP {lsp['name']}: {lsp['bandwidth'] / 1e6:g} Mb/s reserved for the stream"
    return (f"\n{_paint(_BOLD, title)}\n"
            f"  primary {' > '.join(lsp['primary'])}\n"
            f"  backup  {' > '.join(lsp['backup'])}\n"
            f"  cut     link {lsp['link']}, with the controller frozen\n"
            f"  lost    {_outcome(lsp['lost'], lsp['recovered'])}")


def _describe_detour(detour: dict[str, Any]) -> str:
    title = f"Overload: {detour['offered'] / 1e6:g} Mb/s for link {detour['link']} of {detour['capacity'] / 1e6:g} Mb/s"
    alone = detour["capacity"] / detour["offered"]
    outcome = f"{detour['delivered']:.0%}, where the link alone can carry {alone:.0%}"
    return (f"\n{_paint(_BOLD, title)}\n"
            f"  detour  {' > '.join(detour['path']) + ', for some of the flows' if detour['path'] else 'none'}\n"
            f"  arrives {_paint(_GREEN if detour['path'] and detour['delivered'] > alone else _RED, outcome)}")


def _outcome(packets: int, recovered: bool, reason: str = "") -> str:
    lost = f"{packets} packet{'' if packets == 1 else 's'}"
    if recovered:
        return _paint(_GREEN, f"{lost}, then traffic recovered")
    return _paint(_RED, f"{lost}, and traffic did not recover{reason}")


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
