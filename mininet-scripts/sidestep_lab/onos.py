"""Sidestep in ONOS. One ONOS serves one network after another, with the app activated afresh for each."""

import contextlib
from pathlib import Path
from typing import Any, Iterator

from . import onos_server
from .controller import Controller, Settings
from .drains import Drains
from .errors import LabError
from .lsps import Lsps
from .onos_server import RemoteServer, Server
from .polling import wait_until
from .processes import ROOT
from .rest import RestError
from .topology import Port, Topology

APP = "org.sidestep"
COMPONENT = "org.sidestep.onos.Sidestep"


class OnosController(Controller):
    def __init__(self) -> None:
        self._server: Server | None = None
        self._configured: set[str] = set()
        self._unrated: set[str] = set()
        self._settings = Settings()

    @property
    def server(self) -> Server:
        """The ONOS, with the app installed. The first use starts it."""
        if self._server is None:
            find_archive()
            self._server = self._start_server()
            self.openflow, self.rest = self._server.openflow, self._server.rest
            self.install()
        return self._server

    def start(self, topology: Topology | None) -> None:
        self.activate()
        self.call("POST", f"configuration/{COMPONENT}", self.timer_properties(self._settings))
        if topology:
            self.configure(topology)

    def configure(self, topology: Topology) -> None:
        self._unconfigure()
        config = network_configuration(topology)
        self._unrated = {link.id for link in topology.links if link.capacity is None}
        for kind, subjects in config.items():
            self._configured |= {f"{kind}/{subject.replace('/', '%2F')}/{key}"
                                 for subject, keys in subjects.items() for key in keys}
        if refusal := self.call("POST", "network/configuration", config):
            raise LabError(f"ONOS refused the network configuration: {refusal}")

    def tune(self, settings: Settings) -> None:
        if settings == self._settings:
            return
        before, self._settings = self._settings, settings
        capacity = settings.default_capacity
        self.call("POST", f"configuration/{COMPONENT}",
                  {"detourMode": settings.detours, "reroute": settings.reroute, "scheme": settings.scheme,
                   "protect": settings.protect, "defaultCapacity": str(capacity or ""),
                   **self.timer_properties(settings)})

        def outdated() -> bool:
            rates = {link["capacity"] for link in self.rest.get("links")["links"] if link["id"] in self._unrated}
            stale = rates - {capacity} if capacity else rates & {before.default_capacity} - {None}
            return bool(stale) or self.rest.get("status")["detourMode"] != settings.detours

        if self._api_failure() is None:
            wait_until("ONOS to hand over the properties", outdated, interval=0.1)

    def freeze(self) -> None:
        self.freezes += 1
        for process in self.server.processes():
            process.freeze()

    def thaw(self) -> None:
        for process in self._server.processes() if self._server else ():
            process.thaw()

    def kill(self) -> None:
        self.server.kill()

    def inspect(self, command: str) -> str:
        return self.server.inspect(command)

    def restart(self) -> None:
        self.server.restart()
        wait_until("the app to answer", self._api_failure, timeout=120, interval=0.2)

    def stop(self) -> None:
        if self._server is None:
            return
        if not self._server.processes():
            self.close()
            return
        self.thaw()
        try:
            self.tune(Settings())
            self._forget_stored_state()
            self.deactivate()
            self._forget_network()
        except LabError:
            self.close()
            raise

    def close(self) -> None:
        if self._server:
            self._server.close()
        self._server = None
        self._configured.clear()
        self._settings = Settings()

    def log(self) -> str:
        return self._server.log() if self._server else ""

    @contextlib.contextmanager
    def published(self) -> Iterator[str]:
        if isinstance(self.server, RemoteServer):
            yield self.server.url
        else:
            with super().published() as url:
                yield url

    def call(self, method: str, path: str, body: object = None) -> Any:
        """Calls ONOS's own REST API."""
        return self.server.rest.request(method, f"/onos/v1/{path}", body)

    def activate(self) -> None:
        self.call("POST", f"applications/{APP}/active")
        wait_until("the app to answer", self._api_failure, timeout=90, interval=0.2)

    def deactivate(self) -> None:
        """Returns once the app has cleaned up and stopped."""
        self.call("DELETE", f"applications/{APP}/active")
        wait_until("the app to stop", self._app_is_loaded, timeout=90, interval=0.2)

    def install(self) -> None:
        """Installs the app, in place of any that ONOS has, and leaves it inactive."""
        # An app that is active only because another needs it would stop together with that one.
        self.call("POST", f"applications/{onos_server.OPENFLOW_APP}/active")
        if APP in self.server.apps():
            self.deactivate()
            self.call("DELETE", f"applications/{APP}")
            wait_until("the old app to go", lambda: APP in self.server.apps())
        self.call("POST", "applications", find_archive().read_bytes())

    def _start_server(self) -> Server:
        return onos_server.start()

    def _api_failure(self) -> RestError | None:
        try:
            self.rest.get("status")
        except RestError as error:
            return error
        return None

    def _app_is_loaded(self) -> bool:
        failure = self._api_failure()
        return failure is None or failure.status != 404 or COMPONENT in self.call("GET", "configuration")

    def _forget_stored_state(self) -> None:
        """LSPs, drains and the plan would outlive the app, and meet the next network."""
        if self._api_failure():
            return
        for drain in Drains(self).all():
            Drains(self).remove(drain["name"])
        if self.rest.get("lsps")["lsps"]:
            Lsps(self).apply([])
        if self.rest.get("plan")["origin"] in ("applied", "optimized"):
            self.rest.request("DELETE", "/onos/sidestep/plan")

    def _unconfigure(self) -> None:
        while self._configured:
            self.call("DELETE", f"network/configuration/{self._configured.pop()}")

    def _forget_network(self) -> None:
        def devices() -> Any:
            return self.call("GET", "devices")["devices"]

        wait_until("ONOS to notice that the switches have gone", lambda: [d["id"] for d in devices() if d["available"]],
                   timeout=60, interval=0.2)
        self._unconfigure()


def network_configuration(topology: Topology) -> dict[str, Any]:
    """The names, costs, capacities, delays and shared risks of a topology, as ONOS takes them."""
    links = {}
    for link in topology.links:
        shared: dict[str, Any] = {"id": link.id, "delay": link.delay, "srlgs": link.srlgs}
        links[link_key(link.source, link.target)] = {
            "sidestep": {**shared, "cost": link.cost, "capacity": link.capacity}}
        links[link_key(link.target, link.source)] = {
            "sidestep": {**shared, "cost": link.reverse_cost, "capacity": link.reverse_capacity}}
    return {"devices": {device_id(node.dpid): {"basic": {"name": node.id}} for node in topology.nodes}, "links": links}


def device_id(dpid: int) -> str:
    return f"of:{dpid:016x}"


def link_key(source: Port, target: Port) -> str:
    return f"{device_id(source.dpid)}/{source.number}-{device_id(target.dpid)}/{target.number}"


def find_archive() -> Path:
    archives = sorted((ROOT / "app" / "onos" / "target").glob("*.oar"), key=lambda path: path.stat().st_mtime)
    if not archives:
        raise LabError("the ONOS app has not been built; run `mvn -Dquick package`")
    return archives[-1]


def create() -> Controller:
    return OnosController()
