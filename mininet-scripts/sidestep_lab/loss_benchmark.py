"""Packets lost per cut: Sidestep's rules against a hand-written fast-failover group.

Both sides use the same switches, stream, path and detours, and take turns. The controller is frozen,
and during a side's turn the switches hold that side's rules and no others.
"""

import itertools
import json
import re
import statistics
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable, NamedTuple, Sequence

from . import command, crowd, hand_written, rules, tracing
from .errors import LabError
from .host import Host
from .lab import Lab
from .network import Network
from .ovs import appctl
from .rules import Rules
from .stream import RATE, Stream
from .topology import Link

TARGET = 1.25
FEWEST_CUTS = 20
CUTS = 30
HOSTS = 500
PAIRS_PER_HOST = 40
CROWD_CUTS = 63
CROWD_CUTS_PER_TURN = 7
"""After a change of rules, the datapath takes seconds to cache all pairs again."""


class Cut(NamedTuple):
    link: Link
    cached_flows: int
    """Just before it."""
    lost: int


def main() -> int:
    parser = command.parser("bench-loss", "Compare the packets lost per cut with a hand-written fast-failover group.")
    parser.add_argument("--cuts", type=command.positive, metavar="N",
                        help=f"cuts for each side (default: {CUTS}, or {CROWD_CUTS} with --hosts or --pairs)")
    parser.add_argument("--hosts", type=command.positive, metavar="N",
                        help=f"measure traffic among so many hosts, not one stream (default with --pairs: {HOSTS})")
    parser.add_argument("--pairs", type=command.positive, metavar="N",
                        help=f"how many pairs of those hosts send (default: {PAIRS_PER_HOST} for each host)")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    options = parser.parse_args()
    hosts = options.hosts or (HOSTS if options.pairs else None)
    cuts = options.cuts or (CROWD_CUTS if hosts else CUTS)
    if cuts < FEWEST_CUTS:
        command.progress(f"warning: medians of fewer than {FEWEST_CUTS} cuts are too noisy to quote")
    # Shaping would add the same few milliseconds to both sides, and so flatter the ratio.
    with command.open_lab(options, shaped=False) as lab:
        if hosts:
            result = measure_crowd(lab, hosts, options.pairs or PAIRS_PER_HOST * hosts, cuts)
        else:
            with lab.controller.frozen():
                result = summarise(*measure(lab.network, cuts))
    print(json.dumps(result) if options.json else _describe(result))
    return 0 if result["met"] else 1


def measure(network: Network, cuts: int) -> tuple[list[int], list[int]]:
    """Returns the losses of Sidestep and of the hand-written group, going round the links of the longest path."""
    source, destination = (network.host(node) for node in network.topology.farthest_pair())
    # The hand-written rules carry nothing backwards, not even an ARP reply.
    source.run("ip", "neighbour", "replace", destination.ipv4, "lladdr", destination.mac, "dev", source.interface)
    with Stream([(source, destination)]) as stream:
        by_hand = _write_by_hand(network, source, destination)
        ours, theirs = _take_turns(network, stream, by_hand, cuts, cuts_per_turn=1, warm_up=lambda: None)
    return [cut.lost for cut in ours], [cut.lost for cut in theirs]


def measure_crowd(lab: Lab, hosts: int, pairs: int, cuts: int) -> dict[str, Any]:
    """Counts what all pairs lose together, so that no one cached flow's place in the datapath decides."""
    network = lab.network
    stations = crowd.stations(network.hosts, hosts)
    among = crowd.pairs(stations, pairs)
    crowd.introduce(lab, stations)
    addresses = {host.port: [station.mac for station in stations if station.behind is host] for host in network.hosts}
    traffic = Counter((source.behind, destination.behind) for source, destination in among)
    with lab.controller.frozen():
        primaries = {ends: tracing.path(network, *ends) for ends in traffic}
        by_hand, crossing = {}, {}
        for link in max(primaries.values(), key=lambda path: len(path.links)).links:
            affected = [ends for ends, path in primaries.items() if link in path.links]
            crossing[link] = sum(traffic[ends] for ends in affected)
            by_hand[link] = hand_written.tagged_rules_for(
                primaries.values(), _detours(network, link, affected), addresses)
        with crowd.CrowdStream(among) as stream:
            def warm_up() -> None:
                appctl("revalidator/purge")
                stream.wait_for_a_round()

            sides = _take_turns(network, stream, by_hand, cuts, CROWD_CUTS_PER_TURN, warm_up)
    result = summarise(*([cut.lost for cut in side] for side in sides))
    for name, side in zip(("sidestep", "handWritten"), sides):
        outages = (cut.lost / (stream.rate * crossing[cut.link] / pairs) for cut in side)
        result[name].update(cachedFlows=statistics.median(cut.cached_flows for cut in side),
                            outageSeconds=round(statistics.median(outages), 4))
    return {**result, "hosts": hosts, "pairs": pairs, "packetsPerSecond": stream.rate}


def _take_turns(
    network: Network, stream: Stream, by_hand: dict[Link, dict[int, Rules]], cuts: int, cuts_per_turn: int,
    warm_up: Callable[[], None],
) -> tuple[list[Cut], list[Cut]]:
    """Cuts each link in turn under both sides' rules, with a warm-up after each change of rules."""
    sidestep = {node.dpid: rules.read(node.bridge) for node in network.topology.nodes}
    sides: tuple[list[Cut], list[Cut]] = ([], [])
    installed = None
    for turn, (done, link) in enumerate(zip(range(0, cuts, cuts_per_turn), itertools.cycle(by_hand))):
        # Whoever goes first changes each turn, and each time round the path.
        first = (turn % len(by_hand) + turn // len(by_hand)) % 2
        for side in (first, 1 - first):
            wanted = (sidestep, by_hand[link])[side]
            if wanted is not installed:
                stream.measure(lambda: _install(network, wanted))
                warm_up()
                installed = wanted
            for _ in range(min(cuts_per_turn, cuts - done)):
                sides[side].append(Cut(link, cached_flows(), lost_in_cut(network, stream, link)))
        ours, theirs = (" ".join(str(cut.lost) for cut in side[done:]) for side in sides)
        command.progress(f"cut {len(sides[0])}/{cuts}, link {link.id}: "
                         f"Sidestep lost {ours}, the hand-written group {theirs}")
    _install(network, sidestep)
    return sides


def cached_flows() -> int:
    """How many flows the datapath holds, for all switches together."""
    return sum(map(int, re.findall(r"^\s*flows: (\d+)", appctl("dpctl/show"), re.MULTILINE)))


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
    return {link: hand_written.rules_for(primary, _detours(network, link, [(source, destination)])[0])
            for link in primary.links}


def _detours(network: Network, link: Link, pairs: Sequence[tuple[Host, Host]]) -> list[tracing.Path]:
    with network.without(link):
        detours = [tracing.path(network, *ends) for ends in pairs]
    if not all(detour.delivered for detour in detours):
        raise LabError(f"no detour leads round link {link.id}")
    return detours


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
    traffic = (f"among {result['pairs']} pairs of {result['hosts']} hosts, at {result['packetsPerSecond']:g} a second"
               if "hosts" in result else f"of a {RATE} Hz stream")

    def figures(side: dict[str, Any]) -> str:
        return f"{side['median']:g}" + (
            f" ({1000 * side['outageSeconds']:.1f} ms of the link's traffic; {side['cachedFlows']:.0f} cached flows)"
            if "cachedFlows" in side else "")

    return (f"Packets lost per cut {traffic}, median of {result['cuts']} cuts\n"
            f"  Sidestep            {figures(result['sidestep'])}\n"
            f"  hand-written group  {figures(result['handWritten'])}\n"
            f"  ratio               {ratio} (target: at most {TARGET}; {'met' if result['met'] else 'not met'})")
