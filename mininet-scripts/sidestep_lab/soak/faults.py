"""The faults and their repairs. Each is a generator that says what it is about to do, and then does it."""

import contextlib
import itertools
import random
import statistics
import time
from collections import Counter
from typing import Any, Callable, Iterator

from .. import rules
from ..lab import Lab
from ..load import UdpLoad
from ..lsps import between
from ..polling import wait_until
from ..rest import RestError
from ..topology import Link, Node
from .checks import Checks, Violation
from .model import Model
from .surroundings import Steps, Surroundings

_REFUSED = 409
_MOST_CUTS = 3
_MOST_DRAINS = 2
_MOST_LSPS = 12
_FIRST_PORT, _PORTS = 5000, 4000
_FASTEST_FILLED = 2e7
_FASTEST_PORT = 1e12
_DETOUR_SECONDS = 2
_REROUTE_SECONDS = 3.5


def fillable(links: list[Link]) -> list[Link]:
    """Those that an emulated host can overload."""
    return [link for link in links if link.capacity and link.capacity <= _FASTEST_FILLED]


class Faults:
    def __init__(self, lab: Lab, model: Model, checks: Checks) -> None:
        self._lab = lab
        self._network = lab.network
        self._model = model
        self._checks = checks
        self._random = random.Random()
        self._surroundings = Surroundings(lab, model, self._random)
        self._serials = itertools.count(1)
        self.done: Counter[str] = Counter()
        """The faults by kind."""
        self.seen: Counter[str] = Counter()
        """What they provoked."""
        self.violations: list[Violation] = []
        """Those found in the middle of a fault; the caller takes them."""

    def inflict(self, kind: str, seed: str) -> Steps:
        """A fault that finds nothing to act on gives way to one that does."""
        self._random.seed(seed)
        if kind in ("lsp-update", "lsp-remove") and not self._model.lsps:
            kind = "lsp-add"
        elif kind == "lsp-add" and len(self._model.lsps) >= _MOST_LSPS:
            kind = "lsp-remove"
        elif kind == "overload" and not fillable(self._model.working_links()):
            kind = "cut"
        self.done[kind] += 1
        name = kind.replace("-", "_")
        steps: Steps = (getattr(self._surroundings, name, None) or getattr(self, f"_{name}"))()
        return steps

    def repair_some(self, seed: str) -> Steps:
        """Leaves a few links down and a few drains in place. All that it repairs is one step."""
        self._random.seed(seed)
        cut, drained = self._cut_links(), sorted(self._model.drains)
        most_cuts = min(_MOST_CUTS, len(self._lab.topology.links) - 1)
        links, names = [], []
        if len(cut) > most_cuts or (cut and self._random.random() < 0.12):
            links = self._random.sample(cut, self._random.randint(max(1, len(cut) - most_cuts), len(cut)))
        if len(drained) >= _MOST_DRAINS or (drained and self._random.random() < 0.15):
            names = [self._random.choice(drained)]
        return self._repair(links, names)

    def repair_all(self) -> Steps:
        return self._repair(self._cut_links(), sorted(self._model.drains))

    def remove_lsps(self) -> Steps:
        yield "remove every LSP"
        self._lab.lsps.apply([])
        self._model.lsps.clear()

    def _repair(self, links: list[Link], drains: list[str]) -> Steps:
        if links or drains:
            yield ", ".join([*(f"restore {link.id}" for link in links), *(f"undrain {name}" for name in drains)])
            self._network.restore(*links)
            for name in drains:
                self._lab.drains.remove(name)
                self._model.drains.remove(name)

    def _cut(self) -> Steps:
        working = self._model.working_links()
        links = self._random.sample(working, min(len(working), self._random.choice([1, 1, 1, 2])))
        yield f"cut {_ids(links)}"
        self._network.cut(*links)

    def _partition(self) -> Steps:
        """Cuts off one end of a link, or both."""
        working = self._model.working_links()
        ends = sorted(self._random.choice(working).ends)
        inside = {end.dpid for end in self._random.sample(ends, self._random.randint(1, 2))}
        for side in (inside, {min(inside)}):
            if links := [link for link in working if (link.source.dpid in side) != (link.target.dpid in side)]:
                break
        yield f"partition by cutting {_ids(links)}"
        self._network.cut(*links)

    def _flap(self) -> Steps:
        link = self._random.choice(self._model.working_links())
        pauses = [self._random.choice([0, 0.01, 0.05, 0.15]) for _ in range(2 * self._random.randint(1, 3))]
        yield f"flap {link.id} {len(pauses) // 2 + 1} times"
        for change, pause in zip(itertools.cycle((self._network.cut, self._network.restore)), pauses):
            change(link)
            time.sleep(pause)
        # Were the controller not to hear of the last one in time, it would seem to have converged already.
        with self._network.without(link):
            self._wait_until_heard([link])

    def _switch_restart(self) -> Steps:
        node = self._random.choice(self._lab.topology.nodes)
        own = [link for link in self._lab.topology.links_of(node) if link not in self._network.cut_links]
        links = own if self._random.random() < 0.5 else []
        yield f"restart switch {node.id}" + (", whose links go down meanwhile" if links else "")

        def still_connected() -> bool:
            return any(switch["connected"] for switch in self._lab.status()["switches"]
                       if int(switch["dpid"], 16) == node.dpid)

        self._network.disconnect(node)
        with self._network.without(*links):
            rules.wipe(node.bridge)
            wait_until(f"the controller to miss {node.id}", still_connected, interval=0.02)
        self._network.connect(self._lab.controller.openflow, [node])

    def _kill(self) -> Steps:
        yield "kill the controller"
        with self._dead() as protected:
            self.violations += self._checks.unaided(protected)

    def _kill_and_fault(self) -> Steps:
        link = self._random.choice(self._model.working_links())
        node = self._random.choice([None, self._random.choice(self._lab.topology.nodes)])
        yield f"kill the controller, then cut {link.id}" + (f" and wipe switch {node.id}" if node else "")
        with self._dead() as protected:
            self._network.cut(link)
            self._network.wait_until_noticed([link])
            self.violations += self._checks.unaided(protected)
            if node:
                rules.wipe(node.bridge)

    @contextlib.contextmanager
    def _dead(self) -> Iterator[set[str]]:
        """Yields the LSPs that were protected. The rules that a dead controller leaves must be whole to be judged."""
        controller = self._lab.controller
        self._lab.settle()
        protected = {lsp["name"] for lsp in self._lab.lsps.all() if lsp["state"] == "protected"}
        controller.kill()
        yield protected
        controller.restart()
        for node in self._lab.topology.nodes:
            self._network.host(node).announce()

    def _lsp_add(self) -> Steps:
        spec = self._new_lsp(self._some_bandwidth() if self._random.random() < 0.8 else None)
        yield f"add {_describe(spec)}"
        if self._admitted(lambda: self._lab.lsps.add(spec)):
            self._model.lsps[spec["name"]] = spec

    def _lsp_update(self) -> Steps:
        spec = self._some_lsp()
        change: dict[str, Any] = {"twoWay": not spec["twoWay"]}
        if "bandwidth" in spec and self._random.random() < 0.7:
            change = {"bandwidth": self._some_bandwidth()}
        yield f"update {spec['name']} to {change}"
        if self._admitted(lambda: self._lab.lsps.update(spec["name"], **change)):
            spec.update(change)

    def _lsp_remove(self) -> Steps:
        name = self._some_lsp()["name"]
        yield f"remove {name}"
        self._lab.lsps.remove(name)
        del self._model.lsps[name]

    def _lsp_refusal(self) -> Steps:
        fastest = max(capacity or _FASTEST_PORT for link in self._lab.topology.links
                      for capacity in (link.capacity, link.reverse_capacity))
        spec = self._new_lsp(round(1.1 * fastest))
        yield f"ask for {_describe(spec)}, which no link can carry"
        if self._admitted(lambda: self._lab.lsps.add(spec)):
            self._model.lsps[spec["name"]] = spec
            self.violations.append(Violation("ledger", f"LSP {spec['name']} was admitted"))

    def _drain(self) -> Steps:
        known = self._lab.live_links()
        links = [known[link.ends]["id"] for link in self._model.working_links()]
        names = self._random.choice([links, links, [node.id for node in self._lab.topology.nodes]])
        name = self._random.choice([name for name in names if name not in self._model.drains] or names)
        force = self._random.random() < 0.3
        yield f"drain {name}" + (" by force" if force else "")
        if self._admitted(lambda: self._lab.drains.add(name, force=str(force).lower()), "refused drains"):
            self._model.drains.add(name)

    def _overload(self) -> Steps:
        """Lasts until the controller reacts, if it can. What it has moved is still moved when the checks begin."""
        links = fillable(self._model.working_links())
        link = self._random.choice(links)
        rider = self._rider(links) if self._random.random() < 0.4 else None
        with contextlib.ExitStack() as loads:
            if rider:
                spec, link, node = rider
                yield f"overload {link.id} under {spec['name']}"
                rate = min(spec.get("bandwidth", _FASTEST_FILLED), 0.3 * (link.capacity or 0))
                loads.enter_context(UdpLoad(*self._model.ends(spec), 0.9 * rate, flows=1, port=spec["sourcePort"]))
                self._fill(loads, link, node, 0.8)
                self._await("partial paths", _REROUTE_SECONDS,
                            lambda: self._lab.lsps.show(spec["name"])["directions"][0]["partialPaths"])
            else:
                yield f"overload {link.id}"
                self._fill(loads, link, self._lab.topology.node_at(link.source.dpid), 1.4)
                self._await("detours", _DETOUR_SECONDS, lambda: self._lab.controller.rest.get("detours")["detours"])

    def _rider(self, links: list[Link]) -> tuple[dict[str, Any], Link, Node] | None:
        """An LSP whose path starts with one of these links, that link, and the LSP's head."""
        known = self._lab.live_links()
        by_id = {known[link.ends]["id"]: link for link in links}
        riders = [(self._model.lsps[lsp["name"]], by_id[path["links"][0]], self._lab.topology.node(path["nodes"][0]))
                  for lsp in self._lab.lsps.all() if lsp["name"] in self._model.lsps
                  and (path := lsp["directions"][0]["primary"]) and path["links"][0] in by_id]
        return self._random.choice(riders) if riders else None

    def _fill(self, loads: contextlib.ExitStack, link: Link, sender: Node, share: float) -> None:
        (far,) = (self._lab.topology.node_at(end.dpid) for end in link.ends if end.dpid != sender.dpid)
        loads.enter_context(UdpLoad(self._network.host(sender), self._network.host(far), share * (link.capacity or 0)))

    def _await(self, reaction: str, seconds: float, present: Callable[[], object]) -> None:
        deadline = time.monotonic() + seconds
        wait_until(reaction, lambda: not present() and time.monotonic() < deadline)
        self.seen[reaction] += bool(present())

    def _wait_until_heard(self, links: list[Link]) -> None:
        def unheard() -> list[str]:
            known = self._lab.live_links()
            return [link.id for link in links if link.ends in known and known[link.ends]["state"] == "up"]

        wait_until("the controller to hear of a cut", unheard, interval=0.02)

    def _admitted(self, request: Callable[[], object], refusals: str = "refused LSPs") -> bool:
        try:
            request()
        except RestError as error:
            if error.status != _REFUSED:
                raise
            self.seen[refusals] += 1
            return False
        return True

    def _new_lsp(self, bandwidth: int | None) -> dict[str, Any]:
        """Each has a UDP port of its own at both ends, so that none overlaps another or its replies."""
        taken = {spec["destinationPort"] for spec in self._model.lsps.values()}
        serial = next(serial for serial in self._serials if _FIRST_PORT + serial % _PORTS not in taken)
        port = _FIRST_PORT + serial % _PORTS
        size: dict[str, object] = {"bandwidth": bandwidth} if bandwidth else {"bestEffort": True}
        source, destination = self._random.sample(self._network.hosts, 2)
        return between(f"lsp{serial}", source, destination, **size, protocol="udp",
                       sourcePort=port, destinationPort=port, twoWay=self._random.random() < 0.3,
                       protection=self._random.choice(["node", "link", "none", "none"]))

    def _some_bandwidth(self) -> int:
        """Large enough for a few LSPs to fill a link."""
        typical = statistics.median(link.capacity or _FASTEST_FILLED for link in self._lab.topology.links)
        return round(self._random.randint(1, 10) * typical / 20)

    def _some_lsp(self) -> dict[str, Any]:
        return self._random.choice(list(self._model.lsps.values()))

    def _cut_links(self) -> list[Link]:
        return [link for link in self._lab.topology.links if link in self._network.cut_links]


def _ids(links: list[Link]) -> str:
    return " and ".join(link.id for link in links)


def _describe(spec: dict[str, Any]) -> str:
    size = f"{spec['bandwidth'] / 1e6:g} Mb/s" if "bandwidth" in spec else "best effort"
    return f"{spec['name']}, {spec['from']} {'and back from' if spec['twoWay'] else 'to'} {spec['to']}, {size}"
