"""Accepting the guest's connections, outside it."""

import socket
import threading
from typing import Callable

from . import wiring


def in_background(port: int, handle: Callable[[socket.socket], None]) -> None:
    """Hands each connection to `handle` in a thread of its own, for as long as this process lives."""
    listener = socket.create_server((wiring.OUTSIDE, port))

    def accept() -> None:
        while True:
            threading.Thread(target=handle, args=[listener.accept()[0]], daemon=True).start()

    threading.Thread(target=accept, daemon=True).start()
