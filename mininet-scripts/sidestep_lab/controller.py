"""What the lab needs from a controller, whichever host Sidestep runs in."""

import abc
import contextlib
import importlib
from dataclasses import dataclass
from typing import Iterator

from . import relay
from .errors import LabError
from .relay import Address
from .rest import RestClient
from .topology import Topology

NAMES = ("embedded", "onos")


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


class Controller(abc.ABC):
    """Serves one network at a time, between `start` and `stop`, and may then serve another."""

    openflow: Address
    """Where the switches connect, as seen from inside the lab. Valid once started."""

    rest: RestClient
    """Its REST API, as seen from inside the lab. Valid once started."""

    freezes = 0
    """How often it has been frozen."""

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
        """Ends it as a crash would, and starts it again with what it has stored."""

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
    controller: Controller = importlib.import_module(f"{__package__}.{name}").create()
    return controller
