"""Lets a lab in the guest command a controller that runs outside."""

import contextlib
import pickle
import socket
from typing import Any, Iterator

from .. import controller
from ..controller import Controller, Settings
from ..errors import LabError
from ..topology import Topology
from . import serving, wiring

_MIRRORED = ("openflow", "rest", "reaction_seconds", "freezes")


class OutsideController(Controller):
    """Stands in the guest for a controller of that name. Any file that it is given must be one that both sides see."""

    def __init__(self, name: str) -> None:
        with socket.create_connection((wiring.OUTSIDE, wiring.CONTROLLER_PORT)) as connection:
            self._wire = connection.makefile("rwb")
        _send(self._wire, name)
        self._answer()

    def start(self, topology: Topology | None) -> None:
        self._call("start", topology)

    @contextlib.contextmanager
    def starting(self, topology: Topology | None) -> Iterator[None]:
        self._ask("start", topology)
        try:
            yield
        finally:
            self._answer()

    def configure(self, topology: Topology) -> None:
        self._call("configure", topology)

    def tune(self, settings: Settings) -> None:
        self._call("tune", settings)

    def freeze(self) -> None:
        self._call("freeze")

    def thaw(self) -> None:
        self._call("thaw")

    def kill(self) -> None:
        self._call("kill")

    def restart(self) -> None:
        self._call("restart")

    def stop(self) -> None:
        self._call("stop")

    def close(self) -> None:
        self._call("close")

    def inspect(self, command: str) -> str:
        return str(self._call("inspect", command))

    def log(self) -> str:
        return str(self._call("log"))

    def _call(self, method: str, *arguments: object) -> object:
        self._ask(method, *arguments)
        return self._answer()

    def _ask(self, method: str, *arguments: object) -> None:
        _send(self._wire, (method, arguments, self.timers))

    def _answer(self) -> object:
        result, failure, attributes = pickle.load(self._wire)
        vars(self).update(attributes)
        if failure:
            raise LabError(failure)
        return result


def serve() -> None:
    """Outside the guest: keeps a real controller for each `OutsideController`."""
    serving.in_background(wiring.CONTROLLER_PORT, _obey)


def _obey(connection: socket.socket) -> None:
    with connection, connection.makefile("rwb") as wire, contextlib.suppress(EOFError, ConnectionError):
        with contextlib.closing(controller.create(pickle.load(wire))) as real, contextlib.ExitStack() as stack:
            stack.callback(real.stop)
            result = failure = None
            while True:
                _send(wire, (result, failure, {name: getattr(real, name) for name in _MIRRORED if hasattr(real, name)}))
                method, arguments, real.timers = pickle.load(wire)
                try:
                    result, failure = getattr(real, method)(*arguments), None
                except LabError as error:
                    result, failure = None, str(error)


def _send(wire: Any, message: object) -> None:
    wire.write(pickle.dumps(message))
    wire.flush()
