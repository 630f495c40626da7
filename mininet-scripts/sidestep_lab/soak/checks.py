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

    def after_step(self) -> list[Violation]:
        """Packets must arrive even while a timer moves paths. The rest is compared within one version of the rules."""
        lab, rest = self._lab, self._lab.controller.rest
        for _ in range(_ATTEMPTS):
            lab.converge(_CONVERGE_SECONDS)
            version, lsps = self._version(), lab.lsps.all()
            sent = self._send(packets.through_lsps(self._model))
            found = [Violation("reachability", detail) for detail in sent.violations()]
            verification, links = rest.get("verify"), rest.get("links")["links"]
            if version and _paths(lab.lsps.all()) == _paths(lsps) and self._version() == version:
                return found + [Violation(check, detail) for check, details in (
                    ("verify", _unverified(verification)), ("ledger", ledger.violations(lsps, links)),
                    ("lsps", self._wrong_lsps(lsps)), ("labels", self._wrong_labels(lsps, sent)),
                    ("drains", self._wrong_drains())) for detail in details]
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
        self.packets += len(probes)
        return packets.send(network, self._model, probes)

    def _version(self) -> Any:
        status = self._lab.status()
        return status["updates"] if status["state"] == "converged" else None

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


def _paths(lsps: list[Any]) -> list[Any]:
    return [(lsp["name"], lsp["state"], [{**leg, "rate": None} for leg in lsp["directions"]]) for lsp in lsps]


def _hops(leg: Any) -> list[tuple[str, str | None, int]]:
    """The switch, link and innermost label of each hop that an LSP's packets should take."""
    if not (primary := leg["primary"]):
        return []
    hops = list(zip(primary["nodes"], primary["links"]))
    for partial in reversed(leg["partialPaths"]):
        start, end = (primary["nodes"].index(partial["nodes"][index]) for index in (0, -1))
        hops[start:end] = zip(partial["nodes"], partial["links"])
    return [(node, link, primary["label"]) for node, link in hops]


def _unverified(verification: Any) -> Iterator[str]:
    if not verification["ok"]:
        traces = [f"{trace['outcome']} from {trace['fromNode']} to {trace['toNode']} without {trace['failed']}"
                  for trace in verification["violations"]]
        yield "; ".join([*traces, *verification["lsps"]["violations"], *verification["unchecked"]][:5])
