"""A network with a controller in charge of it."""

import contextlib
import time
from typing import Any, Collection

from .controller import Controller, Settings
from .drains import Drains
from .lsps import Lsps
from .network import Network
from .polling import wait_until
from .rest import RestError
from .shaping import Queues
from .topology import Link, Node, Port, Topology

_CONVERGED = ("converged",)
# Each poll and each flooded announcement costs in proportion to the network, and takes from the controller's time.
_POLL_SECONDS_PER_SWITCH = 0.002
_ANNOUNCE_SECONDS_PER_SWITCH = 0.02


class Lab:
    """Entering it returns once the controller has protected the whole network and knows every host."""

    def __init__(
        self, topology: Topology, controller: Controller, shaped: bool = True, queues: Queues | None = Queues(),
        bfd: bool = False,
    ) -> None:
        self.topology = topology
        self.controller = controller
        self.lsps = Lsps(controller)
        self.drains = Drains(controller)
        self.network = Network(topology, shaped, queues)
        self._bfd = bfd
        self._next_announcement = 0.0
        self._cleanup = contextlib.ExitStack()

    def __enter__(self) -> "Lab":
        with contextlib.ExitStack() as stack:
            stack.callback(self.controller.stop)
            with self.controller.starting(self.topology):
                stack.enter_context(self.network)
                if self._bfd:
                    self.network.set_bfd(True)
            self.network.connect(self.controller.openflow)
            self.converge(timeout=60 + len(self.topology.nodes))
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def status(self) -> Any:
        return self.controller.rest.get("status")

    def tune(self, settings: Settings) -> None:
        """Changes the controller's settings, and returns once they are in force."""
        self.controller.tune(settings)

        def outdated() -> bool:
            status = self.status()
            routing = (status["scheme"], status["protect"]) != (settings.scheme, settings.protect)
            overruled = status["plan"]["origin"] in ("applied", "optimized")
            return status["detourMode"] != settings.detours or (routing and not overruled)

        self.converge()
        wait_until("the settings to be in force", outdated, timeout=120)
        self.converge()

    def converge(
        self, timeout: float = 60, absent: Collection[Node] = (), unreachable: Collection[Node] = (),
        states: Collection[str] = _CONVERGED,
    ) -> None:
        """Waits until the controller sees the network as it is, and is in one of the `states`.

        `absent` switches are dead. `unreachable` ones forward without a control connection.
        """
        gone, away = ({node.dpid for node in nodes} for nodes in (absent, unreachable))
        interval = max(0.04, _POLL_SECONDS_PER_SWITCH * len(self.topology.nodes))
        wait_until("the controller to converge", lambda: self._disagreement(gone, away, states), timeout, interval)

    def settle(self, timeout: float = 60) -> None:
        """Waits until it has stayed converged for a while. Just thawed, it may not yet have heard what it missed."""
        def changing() -> bool:
            self.converge(timeout)
            updates = self.status()["updates"]
            time.sleep(self.controller.reaction_seconds)
            return bool(self._disagreement(set(), set(), _CONVERGED)) or self.status()["updates"] != updates

        wait_until("the controller to settle", changing, 2 * timeout)

    def live_link_id(self, link: Link) -> str:
        """The controller's name for a link, which need not be the file's."""
        link_id: str = self.live_links()[link.ends]["id"]
        return link_id

    def live_links(self) -> dict[frozenset[Port], Any]:
        """The controller's links, by the two ports that each joins."""
        return _by_ends(self.controller.rest.get("links")["links"], self.status())

    def _disagreement(self, gone: set[int], away: set[int], states: Collection[str]) -> str | None:
        try:
            links = self.controller.rest.get("links")["links"]
            status = self.status()
        except RestError as error:
            return str(error)
        links_up = {ends for ends, link in _by_ends(links, status).items() if link["state"] == "up"}
        connected = {int(switch["dpid"], 16) for switch in status["switches"] if switch["connected"]}
        unreachable = {int(switch["dpid"], 16) for switch in status["switches"] if switch.get("unreachable")}
        if wrong := connected ^ ({node.dpid for node in self.topology.nodes} - gone - away) | unreachable ^ away:
            return f"it is wrong about the switches {sorted(f'{dpid:016x}' for dpid in wrong)}"
        working = {link.ends for link in self.topology.links
                   if link not in self.network.cut_links and not gone & {end.dpid for end in link.ends}}
        if links_up != working or status["links"]["up"] != len(working):
            return f"it is wrong about the links {[sorted(ends) for ends in links_up ^ working]}"
        if status["state"] not in states:
            return f"it is {status['state']} {status['problems']}"
        dpids = _dpids(status)
        known = {(host["mac"].lower(), address): Port(dpids.get(host["node"], 0), host["port"])
                 for host in status["hosts"] for address in host["addresses"]}
        unknown = [h for h in self.network.hosts if h.port.dpid not in gone and known.get((h.mac, h.ipv4)) != h.port]
        if unknown and time.monotonic() >= self._next_announcement:
            for host in unknown:
                host.announce()
            self._next_announcement = time.monotonic() + _ANNOUNCE_SECONDS_PER_SWITCH * len(self.topology.nodes)
        return f"it has not found the hosts {unknown}" if unknown else None


def _by_ends(links: Any, status: Any) -> dict[frozenset[Port], Any]:
    dpids = _dpids(status)
    return {frozenset(Port(dpids.get(link[end], 0), link[f"{end}Port"]) for end in ("source", "target")): link
            for link in links}


def _dpids(status: Any) -> dict[str, int]:
    return {switch["id"]: int(switch["dpid"], 16) for switch in status["switches"]}
