"""What the lab needs from a controller, whichever host Sidestep runs in."""

import abc
import contextlib
import importlib
from dataclasses import dataclass
from typing import Iterator

from . import relay
from .errors import LabError
from .processes import IN_GUEST
from .relay import Address
from .rest import RestClient
from .topology import Topology

NAMES = ("embedded", "onos")


@dataclass(frozen=True)
class Timers:
    """How long Sidestep waits before traffic goes back to a link, with its defaults."""

    hold_down: str = "3s"
    lsp_hold_down: str = "5s"
    flap_hold: str = "10s"


@dataclass(frozen=True)
class Settings:
    """The settings that the lab varies, with Sidestep's defaults."""

    detours: str = "always"
    default_capacity: int | None = None
    """In bit/s."""
    reroute: str = "2"
    """DEPR's method, or "off"."""
    scheme: str = "sbr"
    protect: str = "link"
    timers: Timers | None = None
    """In place of the controller's own `timers`."""


class Controller(abc.ABC):
    """Serves one network at a time, between `start` and `stop`, and may then serve another."""

    openflow: Address
    """Where the switches connect, as seen from inside the lab. Valid once started."""

    rest: RestClient
    """Its REST API, as seen from inside the lab. Valid once started."""

    freezes = 0
    """How often it has been frozen."""

    reaction_seconds = 0.4
    """By when it has begun to act on what the switches have told it."""

    timers = Timers()
    """For every network that it serves. Set them before `start`."""

    @abc.abstractmethod
    def start(self, topology: Topology | None) -> None:
        """Returns once switches may connect. With no topology, it gets no configuration at all."""

    @abc.abstractmethod
    def configure(self, topology: Topology) -> None:
        """Hands it new costs for the network that it serves."""

    @abc.abstractmethod
    def freeze(self) -> None:
        """Makes it stop answering, with its connections left open."""

    @abc.abstractmethod
    def thaw(self) -> None:
        """Undoes `freeze`; does nothing if it is not frozen."""

    @abc.abstractmethod
    def stop(self) -> None:
        """Forgets the network, whose switches have gone. Safe when frozen, and after a failed `start`."""

    @abc.abstractmethod
    def restart(self) -> None:
        """Kills it if it is running, and starts it again with what it has stored."""

    def kill(self) -> None:
        """Ends it with SIGKILL. It stays dead until `restart`."""
        raise LabError("the lab cannot kill this controller")

    def inspect(self, command: str) -> str:
        """Runs a diagnostic command of `jcmd` in its JVM."""
        raise LabError("the lab cannot look into this controller's JVM")

    def timer_properties(self, settings: Settings) -> dict[str, str]:
        """The timers that hold under some settings, by their names in ONOS."""
        timers = settings.timers or self.timers
        return {"holdDown": timers.hold_down, "lspHoldDown": timers.lsp_hold_down, "flapHold": timers.flap_hold}

    @contextlib.contextmanager
    def starting(self, topology: Topology | None) -> Iterator[None]:
        """Does what `start` does by the end of a block, which may meanwhile build the network."""
        self.start(topology)
        yield

    def tune(self, settings: Settings) -> None:
        """Gives it other settings, which last until `stop`."""
        if settings != Settings():
            raise LabError("the lab cannot change this controller's settings")

    def close(self) -> None:
        """Releases whatever it keeps from one network to the next. A later `start` begins afresh."""

    def log(self) -> str:
        """Its log, to explain a failure."""
        return ""

    @contextlib.contextmanager
    def published(self) -> Iterator[str]:
        """Makes the REST API reachable from the caller's other terminals, and yields its URL there."""
        bridge = relay.from_caller(self.rest.address)
        try:
            yield RestClient(bridge.address).url
        finally:
            bridge.kill()

    @contextlib.contextmanager
    def frozen(self) -> Iterator[None]:
        self.freeze()
        try:
            yield
        finally:
            self.thaw()


def create(name: str) -> Controller:
    """Makes the controller that the module of that name offers through its own `create()`."""
    if IN_GUEST:
        from .guest.controllers import OutsideController
        return OutsideController(name)
    controller: Controller = importlib.import_module(f"{__package__}.{name}").create()
    return controller
