"""What must hold after each step, and at the end."""

import contextlib
from collections import Counter
from typing import Any, Iterator, NamedTuple

from .. import rules
from ..errors import LabError
from ..lab import Lab
from ..polling import wait_until
from . import ledger, packets
from .model import Model

_CONVERGE_SECONDS = 90
_ATTEMPTS = 10


class Violation(NamedTuple):
    check: str
    detail: str


class Checks:
    """Takes the rules that it finds as those which must be there at the end."""

    def __init__(self, lab: Lab, model: Model) -> None:
        self._lab = lab
        self._model = model
        self._first_rules = self._rules()
        self.packets = 0
        """How many have been sent."""
        self.admitted_losses = 0
        """How many of those were lost while `status` showed a problem that explains it."""

    def after_step(self) -> list[Violation]:
        """Packets must arrive even while a timer moves paths. The rest is compared within one version of the rules."""
        lab, rest = self._lab, self._lab.controller.rest
        for _ in range(_ATTEMPTS):
            lab.converge(_CONVERGE_SECONDS, unreachable=self._model.unreachable, states=self._end_states())
            before, lsps = lab.status(), lab.lsps.all()
            sent = self._send(packets.through_lsps(self._model))
            verification, links = rest.get("verify"), rest.get("links")["links"]
            paths, after = _paths(lab.lsps.all()), lab.status()
            excused = [probe for probe in sent.lost() if any(self._admits(status, probe) for status in (before, after))]
            self.admitted_losses += len(excused)
            found = [Violation("reachability", detail) for detail in sent.violations(excused)]
            if paths == _paths(lsps) and _version(before) == _version(after) and after["state"] in self._end_states():
                # LSPs that wait for an unreachable switch are not where their reservations are.
                waiting = after["state"] == "stalled" or any("left unchanged" in line for line in after["problems"])
                return found + [Violation(check, detail) for check, details in (
                    ("verify", self._unverified(verification, bool(sent.lost()))),
                    ("ledger", () if waiting else ledger.violations(lsps, links)),
                    ("lsps", () if waiting else self._wrong_lsps(lsps)),
                    ("labels", () if waiting else self._wrong_labels(lsps, sent)),
                    ("drains", self._wrong_drains()), ("problems", self._wrong_problems(after))) for detail in details]
            if found:
                return found
        raise LabError(f"the rules changed during each of {_ATTEMPTS} checks")

    def unaided(self, protected: set[str]) -> list[Violation]:
        """With the controller dead and at most one new cut, the fabric and the `protected` LSPs must deliver."""
        sent = self._send([probe for probe in packets.through_lsps(self._model) if probe.lsp in protected])
        return [Violation("reachability", f"with the controller dead, {detail}") for detail in sent.violations()]

    def leftovers(self, timeout: float) -> list[Violation]:
        """Detours and damping have timers to run out, so the rules get some time to become the first ones."""
        with contextlib.suppress(LabError):
            wait_until("the first rules", lambda: self._rules() != self._first_rules, timeout, interval=0.2)
            return []
        now = self._rules()
        return [Violation("leftovers", f"{bridge} {verb} {rule}")
                for verb, surplus in (("still has", now - self._first_rules), ("lacks", self._first_rules - now))
                for bridge, rule in sorted(surplus)]

    def _send(self, more: list[packets.Probe]) -> packets.Round:
        network = self._lab.network
        probes = [*packets.unicasts(network), *packets.broadcasts(network), *more]
        if self._model.mtus:
            probes += [probe._replace(size=packets.FULL_SIZE) for probe in probes if probe.destination]
        self.packets += len(probes)
        return packets.send(network, self._model, probes)

    def _end_states(self) -> list[str]:
        if self._model.unreachable:
            return ["converged", "degraded", "stalled"]
        return ["converged", "degraded"] if self._model.mtus else ["converged"]

    def _admits(self, status: Any, probe: packets.Probe) -> bool:
        """A packet may be lost only while `status` says that packets are, and only to a fault that can cost it."""
        if status["state"] == "converged" or not status["problems"]:
            return False
        too_large = probe.destination and not self._model.fits(probe.source, probe.destination, probe.size)
        return bool(too_large or self._model.unreachable)

    def _wrong_problems(self, status: Any) -> Iterator[str]:
        model, problems = self._model, status["problems"]
        small = [link for link in model.working_links() if model.mtus.get(link, packets.FULL_SIZE) < packets.FULL_SIZE]
        for expected, words in ((len(model.unreachable), "is unreachable"), (len(small), "and hosts send"),
                                (max(0, len(model.loop) - 1), "is shut")):
            if sum(words in line for line in problems) != expected:
                yield f"{expected} problem(s) should say `{words}`, and status has {problems}"

    def _unverified(self, verification: Any, lost: bool) -> Iterator[str]:
        """It must fail while packets are lost, and may fail only for a fault that is there."""
        if verification["ok"] and lost:
            yield "it passed while packets were lost"
        elif not (verification["ok"] or self._model.unreachable):
            traces = [f"{trace['outcome']} from {trace['fromNode']} to {trace['toNode']} without {trace['failed']}"
                      for trace in verification["violations"]
                      if not (self._model.mtus and trace["outcome"] == "mtu-too-small")]
            if unexplained := [*traces, *verification["lsps"]["violations"], *verification["unchecked"]]:
                yield "; ".join(unexplained[:5])

    def _rules(self) -> set[tuple[str, str]]:
        return {(bridge, rule) for bridge, (held, meters) in rules.everywhere(self._lab.topology).items()
                for rule in (*held.flows, *held.groups, *(f"meter={meter}" for meter in meters))}

    def _wrong_lsps(self, lsps: list[Any]) -> Iterator[str]:
        listed = {lsp["name"]: lsp for lsp in lsps}
        for name in sorted(listed.keys() - self._model.lsps.keys()):
            yield f"LSP {name} exists, though it was removed or refused"
        for name, spec in self._model.lsps.items():
            if (lsp := listed.get(name)) is None:
                yield f"LSP {name} was acknowledged, and is gone"
                continue
            shown = {**lsp, "from": lsp["from"].removesuffix("/32"), "to": lsp["to"].removesuffix("/32")}
            if changed := {member: shown[member] for member, value in spec.items() if shown[member] != value}:
                yield f"LSP {name} was acknowledged as {spec}, and has {changed}"
            if (lsp["state"] != "down") != (joined := self._model.joined(*self._model.ends(spec))):
                yield f"LSP {name} is {lsp['state']} ({lsp['cause']}), with its ends {'joined' if joined else 'apart'}"

    def _wrong_labels(self, lsps: list[Any], sent: packets.Round) -> Iterator[str]:
        """An LSP's packet that arrives over the fabric, or by another path than is shown, proves nothing."""
        topology = self._lab.topology
        ids = {port: link["id"] for ends, link in self._lab.live_links().items() for port in ends}
        legs = {(lsp["name"], index): leg for lsp in lsps for index, leg in enumerate(lsp["directions"])}
        for probe in sent.expected:
            if (leg := legs.get((probe.lsp, probe.direction))) and sent.arrived[probe]:
                taken = [(topology.node_at(port.dpid).id, ids.get(port), label) for port, label in sent.exits[probe]]
                if Counter(taken) != Counter(shown := _hops(leg)):
                    yield f"{probe} took {taken}, but its path is {shown}"

    def _wrong_drains(self) -> Iterator[str]:
        if (listed := {drain["name"] for drain in self._lab.drains.all()}) != self._model.drains:
            yield f"{sorted(self._model.drains)} were drained, but {sorted(listed)} are"


def _version(status: Any) -> Any:
    return status["state"], status["updates"]


def _paths(lsps: list[Any]) -> list[Any]:
    rates = dict.fromkeys(("rate", "offered", "dropped"))
    return [(lsp["name"], lsp["state"], [{**leg, **rates} for leg in lsp["directions"]]) for lsp in lsps]


def _hops(leg: Any) -> list[tuple[str, str | None, int]]:
    """The switch, link and innermost label of each hop that an LSP's packets should take."""
    if not (primary := leg["primary"]) or leg["onFabric"]:
        return []
    hops = list(zip(primary["nodes"], primary["links"]))
    for partial in reversed(leg["partialPaths"]):
        start, end = (primary["nodes"].index(partial["nodes"][index]) for index in (0, -1))
        hops[start:end] = zip(partial["nodes"], partial["links"])
    return [(node, link, primary["label"]) for node, link in hops]
