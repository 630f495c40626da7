"""Sidestep's embedded controller: `sidestep serve`, on its default ports inside the lab's network."""

import contextlib
import dataclasses
import shutil
from typing import Iterator

from . import sandbox
from .controller import Controller, Settings, Timers
from .errors import LabError
from .polling import wait_until
from .processes import SIDESTEP, Daemon, run
from .relay import LOOPBACK
from .rest import RestClient
from .topology import Topology

_STATE = sandbox.SCRATCH / "state"


class EmbeddedController(Controller):
    reaction_seconds = 0.25

    def __init__(self) -> None:
        self.openflow = (LOOPBACK, 6653)
        self.rest = RestClient((LOOPBACK, 8181))
        self._daemon: Daemon | None = None
        self._runs: list[Daemon] = []
        self._topology: Topology | None = None
        self._settings = Settings()

    def start(self, topology: Topology | None) -> None:
        with self.starting(topology):
            pass

    @contextlib.contextmanager
    def starting(self, topology: Topology | None) -> Iterator[None]:
        self._topology = topology
        options = ["--state", str(_STATE), *(["--topology", str(topology.path)] if topology else [])]
        for name in ("reroute", "detours", "scheme", "protect"):
            if (value := getattr(self._settings, name)) != getattr(Settings, name):
                options += [f"--{name}", value]
        if self._settings.default_capacity:
            options += ["--default-capacity", str(self._settings.default_capacity)]
        for name, value in dataclasses.asdict(self._settings.timers or self.timers).items():
            if value != getattr(Timers, name):
                options += [f"--{name.replace('_', '-')}", value]
        if self._daemon is None:
            self._runs.clear()
        daemon = self._daemon = Daemon("sidestep-serve", [SIDESTEP, "serve", *options])
        self._runs.append(daemon)
        yield

        def silent() -> bool:
            daemon.require_running()
            return "listening openflow=" not in daemon.output()

        wait_until("the controller to listen", silent, timeout=60)

    def configure(self, topology: Topology) -> None:
        """`serve` reads its file once, so new costs take a restart."""
        self._started().stop()
        self.start(topology)

    def tune(self, settings: Settings) -> None:
        if settings != self._settings:
            self._settings = settings
            self._started().stop()
            self.start(self._topology)

    def freeze(self) -> None:
        self.freezes += 1
        self._started().freeze()

    def thaw(self) -> None:
        self._started().thaw()

    def kill(self) -> None:
        self._started().kill()

    def restart(self) -> None:
        self.kill()
        self.start(self._topology)

    def inspect(self, command: str) -> str:
        return run("jcmd", str(self._started().pid), command)

    def stop(self) -> None:
        self._settings = Settings()
        if self._daemon:
            self._daemon.stop()
        self._daemon = None
        shutil.rmtree(_STATE, ignore_errors=True)

    def log(self) -> str:
        """That of each process that has served the latest network."""
        return "".join(daemon.output() for daemon in self._runs)

    def _started(self) -> Daemon:
        if self._daemon is None:
            raise LabError("the controller has not been started")
        return self._daemon


def create() -> Controller:
    return EmbeddedController()
