"""Runs `sidestep` outside the guest, for the script of that name beside this file."""

import contextlib
import json
import signal
import socket
import subprocess
import threading
from typing import Iterable

from .. import pace
from ..processes import GUEST_VARIABLE, SIDESTEP
from . import serving, wiring


def serve() -> None:
    serving.in_background(wiring.COMMAND_PORT, _run)


def _run(connection: socket.socket) -> None:
    """Reads a request, connects back once for each standard stream, and answers with the exit status."""
    with connection, connection.makefile("r") as lines:
        request = json.loads(lines.readline())
        environment = {name: value for name, value in request["environment"].items()
                       if name not in (GUEST_VARIABLE, pace.VARIABLE)}
        with contextlib.ExitStack() as stack:
            caller = connection.getpeername()[0], request["port"]
            stdin, stdout, stderr = (stack.enter_context(socket.create_connection(caller)).fileno() for _ in range(3))
            process = subprocess.Popen([SIDESTEP, *request["arguments"]], stdin=stdin, stdout=stdout, stderr=stderr,
                                       cwd=request["directory"], env=environment, start_new_session=True)
        signals = threading.Thread(target=_pass_signals, args=[lines, process], daemon=True)
        signals.start()
        status = process.wait()
        with contextlib.suppress(OSError):
            connection.sendall(f"{status if status >= 0 else 128 - status}\n".encode())
        signals.join()


def _pass_signals(numbers: Iterable[str], process: "subprocess.Popen[bytes]") -> None:
    """The end of the connection means that the caller is dead."""
    with contextlib.suppress(OSError):
        for number in numbers:
            process.send_signal(int(number))
    process.send_signal(signal.SIGKILL)
