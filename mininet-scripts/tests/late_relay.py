"""Stands between switches and their controller, and makes the controller late in reading their packet-ins."""

import collections
import contextlib
import struct
import threading
import time

from refusing_relay import RefusingRelay

PACKET_IN = 10


class LateRelay(RefusingRelay):
    """Holds each packet-in for `delay` seconds, which may be changed at any time. Other messages overtake them."""

    def __init__(self, controller):
        self.delay = 0
        super().__init__(controller)

    def _copy(self, source, sink):
        waiting, lock, ended = collections.deque(), threading.Lock(), threading.Event()

        def release():
            with contextlib.suppress(OSError):
                while not ended.wait(0.01):
                    while waiting and time.monotonic() - waiting[0][0] >= self.delay:
                        with lock:
                            sink.sendall(waiting.popleft()[1])

        threading.Thread(target=release, daemon=True).start()
        with contextlib.suppress(OSError), source.makefile("rb") as incoming:
            while len(header := incoming.read(8)) == 8:
                message = header + incoming.read(struct.unpack_from("!H", header, 2)[0] - 8)
                if header[1] == PACKET_IN:
                    waiting.append((time.monotonic(), message))
                else:
                    with lock:
                        sink.sendall(message)
        ended.set()
        self._shut(sink)
