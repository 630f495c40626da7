"""Packets lost per cut: Sidestep's rules against a hand-written fast-failover group.

Both sides use the same switches, stream, path and detours, and take turns cut by cut. The controller is
frozen, and during a side's turn the switches hold that side's rules and no others.
"""

import itertools
import json
import statistics
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from . import command, hand_written, rules, tracing
from .errors import LabError
from .host import Host
from .network import Network
from .rules import Rules
from .stream import RATE, Stream
from .topology import Link

TARGET = 1.25
FEWEST_CUTS = 20


def main() -> int:
    parser = command.parser("bench-loss", "Compare the packets lost per cut with a hand-written fast-failover group.")
    parser.add_argument("--cuts", type=command.positive, default=30, metavar="N",
                        help="cuts for each side (default: 30)")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    options = parser.parse_args()
    if options.cuts < FEWEST_CUTS:
        command.progress(f"warning: medians of fewer than {FEWEST_CUTS} cuts are too noisy to quote")
    # Shaping would add the same few milliseconds to both sides, and so flatter the ratio.
    with command.open_lab(options, shaped=False) as lab, lab.controller.frozen():
        result = summarise(*measure(lab.network, options.cuts))
    print(json.dumps(result) if options.json else _describe(result))
    return 0 if result["met"] else 1


def measure(network: Network, cuts: int) -> tuple[list[int], list[int]]:
    """Returns the losses of Sidestep and of the hand-written group, going round the links of the longest path."""
    source, destination = (network.host(node) for node in network.topology.farthest_pair())
    # The hand-written rules carry nothing backwards, not even an ARP reply.
    source.run("ip", "neighbour", "replace", destination.ipv4, "lladdr", destination.mac, "dev", source.interface)
    losses: tuple[list[int], list[int]] = ([], [])
    with Stream([(source, destination)]) as stream:
        sidestep = {node.dpid: rules.read(node.bridge) for node in network.topology.nodes}
        by_hand = _write_by_hand(network, source, destination)
        installed = None
        for turn, link in zip(range(cuts), itertools.cycle(by_hand)):
            # Whoever goes first changes each turn, and each time round the path.
            first = (turn % len(by_hand) + turn // len(by_hand)) % 2
            for side in (first, 1 - first):
                wanted = (sidestep, by_hand[link])[side]
                if wanted is not installed:
                    stream.measure(lambda: _install(network, wanted))
                    installed = wanted
                losses[side].append(lost_in_cut(network, stream, link))
            command.progress(f"cut {turn + 1}/{cuts}, link {link.id}: "
                             f"Sidestep lost {losses[0][-1]}, the hand-written group {losses[1][-1]}")
        _install(network, sidestep)
    return losses


def summarise(sidestep: list[int], by_hand: list[int]) -> dict[str, Any]:
    ours, floor = statistics.median(sidestep), statistics.median(by_hand)
    return {
        "cuts": len(sidestep),
        "sidestep": {"median": ours, "losses": sidestep},
        "handWritten": {"median": floor, "losses": by_hand},
        "ratio": round(ours / floor, 3) if floor else None,
        "target": TARGET,
        "met": ours <= TARGET * floor,
    }


def _write_by_hand(network: Network, source: Host, destination: Host) -> dict[Link, dict[int, Rules]]:
    """For each link of the stream's path, rules that take the very detour that Sidestep's take."""
    primary = tracing.path(network, source, destination)
    written = {}
    for link in primary.links:
        with network.without(link):
            detour = tracing.path(network, source, destination)
        if not detour.delivered:
            raise LabError(f"no detour leads round link {link.id}")
        written[link] = hand_written.rules_for(primary, detour)
    return written


def _install(network: Network, wanted: dict[int, Rules]) -> None:
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda node: rules.replace(node.bridge, wanted.get(node.dpid, Rules())), network.topology.nodes))


def lost_in_cut(network: Network, stream: Stream, link: Link) -> int:
    loss = stream.measure(lambda: network.cut(link))
    repair = stream.measure(lambda: network.restore(link))
    if not (loss.recovered and repair.recovered):
        raise LabError(f"traffic did not recover from the cut of link {link.id}")
    return loss.packets


def _describe(result: dict[str, Any]) -> str:
    ratio = "none, as the group lost nothing" if result["ratio"] is None else f"{result['ratio']:.2f}"
    return (f"Packets lost per cut of a {RATE} Hz stream, median of {result['cuts']} cuts\n"
            f"  Sidestep            {result['sidestep']['median']:g}\n"
            f"  hand-written group  {result['handWritten']['median']:g}\n"
            f"  ratio               {ratio} (target: at most {TARGET}; {'met' if result['met'] else 'not met'})")
