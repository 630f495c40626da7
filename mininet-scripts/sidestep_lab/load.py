"""Traffic that fills links: many paced UDP flows, or parallel bulk TCP."""

import contextlib
import mmap
import random
import selectors
import socket
import struct
import time

from . import linux, pace
from .host import Host
from .stream import Stream

FRAME_BYTES = 1250

_HEADER_BYTES = 14 + 20 + 8
_LONGEST_TRANSIT_SECONDS = pace.patience(0.3)
_STAMPED = struct.Struct("=QQ")
_TIMESPEC = struct.Struct("ll")
_CHUNK = bytes(65536)


class UdpLoad(Stream):
    """Equal flows between one pair of hosts that add up to a rate, counted in whole Ethernet frames.

    The flows' ports are random, and the same for the same hosts and seed.
    """

    def __init__(
        self, source: Host, destination: Host, bits_per_second: float, flows: int = 24, seed: int = 0, port: int = 0
    ) -> None:
        """`port` is the port at both ends of the first flow."""
        super().__init__([(source, destination)] * flows, bits_per_second / (8 * FRAME_BYTES * flows))
        self._payload_bytes = FRAME_BYTES - _HEADER_BYTES
        self._ports = random.Random(f"{source}-{destination}-{seed}").sample(range(10_000, 32_000), 2 * flows)
        if port:
            self._ports[:2] = port, port

    def delivered(self, seconds: float) -> float:
        """The share that arrives of what is sent in the next so many seconds."""
        first = self.sent
        return self.delivered_between(first, first + round(seconds * self.rate))

    def delivered_lately(self, seconds: float) -> float:
        """The same of the last so many seconds whose packets have had time to arrive."""
        count = round(seconds * self.rate)
        first = max(0, self.sent - count - round(_LONGEST_TRANSIT_SECONDS * self.rate))
        return self.delivered_between(first, first + count)

    def delivered_between(self, first: int, last: int) -> float:
        """The share of these numbers that arrived, once the last has had time to."""
        self.wait_until_sent(last + round(_LONGEST_TRANSIT_SECONDS * self.rate))
        lost = self.lost(first, last)
        return 1 - sum(lost) / (len(lost) * (last - first))

    def _wait_until_flowing(self) -> None:
        """It may never flow without gaps."""
        self.wait_until_sent(1)


class TimedLoad(UdpLoad):
    """One such flow, which also measures each packet's delay: all hosts have the same clock."""

    def __init__(self, source: Host, destination: Host, bits_per_second: float) -> None:
        super().__init__(source, destination, bits_per_second, flows=1)
        self._nanoseconds = memoryview(mmap.mmap(-1, 8 * self._numbers)).cast("Q")

    def delays(self, first: int, last: int) -> list[float]:
        """In seconds, for those of these numbers that have arrived."""
        return [delay / 1e9 for delay in self._nanoseconds[first:last] if delay]

    def _prepare(self, receiver: socket.socket) -> None:
        super()._prepare(receiver)
        receiver.setsockopt(socket.SOL_SOCKET, linux.SO_TIMESTAMPNS, 1)

    def _payload(self, number: int) -> bytes:
        return _STAMPED.pack(number, time.time_ns())

    def _receive(self, receiver: socket.socket) -> int:
        payload, ((_, _, arrival),), _, _ = receiver.recvmsg(_STAMPED.size, socket.CMSG_SPACE(_TIMESPEC.size))
        number, sent = _STAMPED.unpack(payload)
        seconds, nanoseconds = _TIMESPEC.unpack(arrival)
        self._nanoseconds[number] = max(1, seconds * 10**9 + nanoseconds - sent)
        return int(number)


def tcp_goodput(source: Host, destination: Host, flows: int, warm_up: float, seconds: float) -> float:
    """Runs bulk TCP flows side by side; returns the bits a second that they deliver in all after the warm-up."""
    with contextlib.ExitStack() as stack:
        events = stack.enter_context(selectors.DefaultSelector())
        listener = stack.enter_context(destination.open_socket(socket.AF_INET, socket.SOCK_STREAM))
        listener.bind((destination.ipv4, 0))
        listener.listen(flows)
        for _ in range(flows):
            sender = stack.enter_context(source.open_socket(socket.AF_INET, socket.SOCK_STREAM))
            sender.settimeout(pace.patience(10))
            sender.connect(listener.getsockname())
            receiver = stack.enter_context(listener.accept()[0])
            events.register(sender, selectors.EVENT_WRITE, sender)
            events.register(receiver, selectors.EVENT_READ, receiver)

        def pump(duration: float) -> float:
            received, start = 0, time.monotonic()
            while (elapsed := time.monotonic() - start) < duration:
                for key, ready in events.select(0.1):
                    if ready == selectors.EVENT_READ:
                        received += len(key.data.recv(1 << 20))
                    else:
                        key.data.send(_CHUNK)
            return 8 * received / elapsed

        pump(warm_up)
        goodput = pump(seconds)
    return goodput
