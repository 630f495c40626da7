"""Carries TCP connections between the lab's loopback and the caller's."""

import socket
import sys
from pathlib import Path

from . import sandbox
from .processes import Daemon

Address = tuple[str, int]
LOOPBACK = "127.0.0.1"


class Relay(Daemon):
    """A process that accepts on `address` and connects onward. Freezing it makes its target look frozen."""

    def __init__(self, listener: socket.socket, target: Address) -> None:
        with listener:
            self.address: Address = listener.getsockname()
            program = str(Path(__file__).with_name("relay_process.py"))
            command = [sys.executable, "-I", program, str(listener.fileno()), target[0], str(target[1])]
            super().__init__("relay", command, pass_fds=[listener.fileno()])


def to_caller(target: Address) -> Relay:
    """Lets the lab reach `target` in the caller's network: at the same port of its own loopback, if that is free."""
    listener = _listen(target[1])
    with sandbox.caller_network():
        return Relay(listener, target)


def from_caller(target: Address) -> Relay:
    """Lets the caller reach `target` in the lab: at the same port of the caller's loopback, if that is free."""
    with sandbox.caller_network():
        listener = _listen(target[1])
    return Relay(listener, target)


def _listen(preferred_port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, preferred_port), backlog=socket.SOMAXCONN)
    except OSError:
        return socket.create_server((LOOPBACK, 0), backlog=socket.SOMAXCONN)
