"""Packets lost per cut in one ONOS: Sidestep, reactive forwarding and host intents, with 1 and 100 host pairs.

All get the same ring, the same link and a running controller. The pairs share one packet rate, so that the
load on the switches is the same, and a packet lost stands for a millisecond of outage for the average pair.
"""

import argparse
import contextlib
import itertools
import json
import re
import statistics
import time
from typing import Any, Iterator

from . import command, sandbox
from .errors import LabError
from .host import Host
from .lab import Lab
from .network import Network
from .onos import OnosController
from .ovs import ofctl
from .polling import wait_until
from .stream import RATE, Stream
from .topology import Link, Topology

SIDES = ("sidestep", "fwd", "intents")
HOSTS_PER_END = 10
PAIR_COUNTS = (1, HOSTS_PER_END ** 2)
FEWER_TARGET = 4
GROWTH_TARGET = 1.25
FEWEST_CUTS = 20

_FWD = "applications/org.onosproject.fwd/active"
_INTENT_OWNER = "org.onosproject.core"
_RECOVERY_SECONDS = 30

Pairs = list[tuple[Host, Host]]
Losses = dict[str, dict[int, list[int]]]


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="bench-onos", allow_abbrev=False,
        description="Compare the packets lost per cut with ONOS's fwd and host intents. Needs ONOS_HOME or ONOS_URL.")
    parser.add_argument("--cuts", type=int, default=FEWEST_CUTS, metavar="N",
                        help=f"cuts for each figure (default: {FEWEST_CUTS})")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    options = parser.parse_args()
    if options.cuts < 1:
        parser.error("--cuts must be at least 1")
    if options.cuts < FEWEST_CUTS:
        command.progress(f"warning: medians of fewer than {FEWEST_CUTS} cuts are too noisy to quote")
    topology = Topology.load("ring")
    sandbox.enter()
    command.progress("Starting ONOS...")
    with contextlib.closing(OnosController()) as onos, Lab(topology, onos, shaped=False) as lab:
        result = summarise(measure(lab, onos, options.cuts))
    print(json.dumps(result) if options.json else _describe(result))
    return 0 if result["met"] else 1


def measure(lab: Lab, onos: OnosController, cuts: int) -> Losses:
    network = lab.network
    near, far = lab.topology.farthest_pair()
    path = lab.topology.planned_path(near, far)
    detour = next(link for link in lab.topology.links if link not in path)
    sources, sinks = ([network.host(node), *network.add_hosts([node] * (HOSTS_PER_END - 1))] for node in (near, far))
    for source in sources:  # Nobody's figure should depend on how it carries ARP.
        source.run("ip", "-batch", "-", stdin="".join(
            f"neighbour replace {sink.ipv4} lladdr {sink.mac} dev {source.interface}\n" for sink in sinks))
    lab.converge()
    losses: Losses = {side: {} for side in SIDES}
    for side, count in itertools.product(SIDES, PAIR_COUNTS):
        pairs = list(itertools.product(sources, sinks))[:count]
        with _carried_by(side, onos, pairs), Stream(pairs, RATE // count) as stream:
            lost = losses[side][count] = []
            while len(lost) < cuts:
                _settle(side, lab, onos, stream, path[0], detour)
                lost.append(_lost_in_cut(network, stream, path[0]))
                command.progress(f"{side}, {count} pairs, cut {len(lost)}/{cuts}: {lost[-1]} lost")
    return losses


def summarise(losses: Losses) -> dict[str, Any]:
    medians = {side: [statistics.median(losses[side][count]) for count in PAIR_COUNTS] for side in SIDES}
    (one, many), intents = medians["sidestep"], medians["intents"][0]
    return {
        "results": [{"side": side, "pairs": count, "median": median, "losses": losses[side][count]}
                    for side in SIDES for count, median in zip(PAIR_COUNTS, medians[side])],
        "fewerThanIntents": round(intents / one, 2) if one else None,
        "growth": round(many / one, 2) if one else None,
        "targets": {"fewerThanIntents": FEWER_TARGET, "growth": GROWTH_TARGET},
        "met": intents >= FEWER_TARGET * one and many <= GROWTH_TARGET * one,
    }


@contextlib.contextmanager
def _carried_by(side: str, onos: OnosController, pairs: Pairs) -> Iterator[None]:
    if side == "sidestep":
        yield
        return
    onos.deactivate()
    with contextlib.ExitStack() as undo:
        if side == "fwd":
            undo.callback(wait_until, "fwd's flows to go", lambda: _flows_of(onos, "org.onosproject.fwd"), 60, 0.5)
            undo.callback(onos.call, "DELETE", _FWD)
            onos.call("POST", _FWD)
        else:
            undo.callback(wait_until, "the intents to go", lambda: _intents(onos), 60, 0.5)
            for number, (source, sink) in enumerate(pairs):
                undo.callback(onos.call, "DELETE", f"intents/{_INTENT_OWNER}/pair{number}")
                onos.call("POST", "intents", {"type": "HostToHostIntent", "appId": _INTENT_OWNER, "priority": 100,
                                              "key": f"pair{number}",
                                              "one": f"{source.mac}/None", "two": f"{sink.mac}/None"})
        yield


def _settle(side: str, lab: Lab, onos: OnosController, stream: Stream, link: Link, detour: Link) -> None:
    """Returns once the whole ring is known and every pair crosses `link`."""
    def await_whole_ring() -> None:
        def missing() -> int:
            known: int = onos.call("GET", "topology")["links"]
            return 2 * len(lab.topology.links) - known

        wait_until("ONOS to find every link", missing, interval=0.2)

    await_whole_ring()
    if side == "sidestep":
        lab.converge()
    elif not _crosses(lab.network, link):  # The others leave traffic on a detour until that fails too.
        _lost_in_cut(lab.network, stream, detour)
        await_whole_ring()
    wait_until("the intents to be installed", lambda: [i for i in _intents(onos) if i["state"] != "INSTALLED"], 60, 0.2)
    wait_until(f"all traffic to cross link {link.id}", lambda: not _crosses(lab.network, link))


def _crosses(network: Network, link: Link) -> bool:
    """Whether the link carries the whole stream, judged by its counters over a second."""
    def carried() -> int:
        counters = ofctl("dump-ports", network.bridge(link.source.dpid), str(link.source.number))
        return sum(map(int, re.findall(r"[rt]x pkts=(\d+)", counters)))

    before, began = carried(), time.monotonic()
    time.sleep(1)
    return carried() - before >= 0.95 * RATE * (time.monotonic() - began)


def _lost_in_cut(network: Network, stream: Stream, link: Link) -> int:
    loss = stream.measure(lambda: network.cut(link), _RECOVERY_SECONDS)
    network.restore(link)
    if not loss.recovered:
        raise LabError(f"traffic did not recover from the cut of link {link.id} in {_RECOVERY_SECONDS} s")
    return loss.packets


def _intents(onos: OnosController) -> list[Any]:
    return [intent for intent in onos.call("GET", "intents")["intents"] if intent["appId"] == _INTENT_OWNER]


def _flows_of(onos: OnosController, app: str) -> int:
    return sum(flow["appId"] == app for flow in onos.call("GET", "flows")["flows"])


def _describe(result: dict[str, Any]) -> str:
    medians = {(row["side"], row["pairs"]): row["median"] for row in result["results"]}
    lines = [f"Packets lost per cut out of {RATE} a second, median of {len(result['results'][0]['losses'])} cuts",
             f"  {'pairs':<10}" + "".join(f"{count:>8}" for count in PAIR_COUNTS)]
    lines += [f"  {side:<10}" + "".join(f"{medians[side, count]:>8g}" for count in PAIR_COUNTS) for side in SIDES]
    lines += [f"Intents over Sidestep, one pair: {result['fewerThanIntents']} (target: at least {FEWER_TARGET})",
              f"Sidestep, {PAIR_COUNTS[1]} pairs over one: {result['growth']} (target: at most {GROWTH_TARGET})",
              "The targets are met." if result["met"] else "A target is not met."]
    return "\n".join(lines)
