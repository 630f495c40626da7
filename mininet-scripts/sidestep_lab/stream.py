"""Numbered UDP streams, and the count of what a fault costs them."""

import contextlib
import mmap
import multiprocessing
import os
import selectors
import socket
import struct
import time
from dataclasses import dataclass
from typing import Callable, Sequence, TypeVar

from . import linux, pace
from .errors import LabError
from .host import Host
from .polling import wait_until

RATE = round(pace.rate(1000))

_NUMBER = struct.Struct("=Q")
_LONGEST_SECONDS = 3600
_STEADY_SECONDS = 0.2
_LONGEST_CATCH_UP_SECONDS = 0.02
_Self = TypeVar("_Self", bound="Stream")


@dataclass(frozen=True)
class Loss:
    """What one event cost a stream."""

    by_pair: tuple[int, ...]
    recovered: bool
    """Whether every pair came to flow again. If not, the counts are those when the wait ended."""

    @property
    def packets(self) -> int:
        return sum(self.by_pair)


class Stream:
    """Sends `rate` numbered packets a second from the first host of each pair to the second, for an hour at most.

    The pairs take turns, evenly spaced. A process of its own sends and receives, and ticks off each number in
    memory that this one shares.
    """

    def __init__(self, pairs: Sequence[tuple[Host, Host]], rate: float = RATE, ports: Sequence[int] = ()) -> None:
        """`ports` gives each pair's destination port; by default any is taken."""
        self._pairs = pairs
        self.rate = rate
        self._payload_bytes = _NUMBER.size
        self._ports = [end for port in ports or [0] * len(pairs) for end in (0, port)]
        self._numbers = round(rate * _LONGEST_SECONDS)
        self._steady_packets = max(3, round(rate * pace.patience(_STEADY_SECONDS)))
        self._sent = mmap.mmap(-1, _NUMBER.size)
        self._arrived = [mmap.mmap(-1, self._numbers) for _ in pairs]
        self._process = multiprocessing.get_context("fork").Process(target=self._run, daemon=True)

    def __enter__(self: _Self) -> _Self:
        self._process.start()
        try:
            self._wait_until_flowing()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.join()

    @property
    def sent(self) -> int:
        """How many packets each pair has sent, which is also the next number."""
        if not self._process.is_alive():
            raise LabError("the stream has ended")
        count: int = _NUMBER.unpack_from(self._sent)[0]
        return count

    def measure(self, event: Callable[[], object], timeout: float = 5) -> Loss:
        """Counts the packets lost from just before `event` until, after it, 0.2 s of them arrive without a gap."""
        first = self.sent
        event()
        after = self.sent
        deadline = time.monotonic() + pace.patience(timeout)
        while (end := self._steady_end(after)) is None and time.monotonic() < deadline:
            time.sleep(0.01)
        return Loss(self.lost(first, self.sent if end is None else end), recovered=end is not None)

    def lost(self, first: int, last: int) -> tuple[int, ...]:
        """For each pair, how many of the numbers from `first` to just before `last` have not arrived."""
        return tuple(arrived[first:last].count(0) for arrived in self._arrived)

    def wait_until_sent(self, count: int) -> None:
        wait_until("the stream to be sent", lambda: self.sent < count, (count - self.sent) / self.rate + 30, 0.02)

    def _wait_until_flowing(self) -> None:
        wait_until("the stream to arrive", lambda: self._steady_end(0) is None, timeout=15, interval=0.02)

    def _steady_end(self, start: int) -> int | None:
        """The end of the newest packets that all pairs have received, if these are an unbroken run after `start`."""
        sent = self.sent
        end = min(arrived.rfind(b"\1", start, sent) for arrived in self._arrived) + 1
        begin = end - self._steady_packets
        if begin < start or sent - end > self._steady_packets:
            return None
        return end if all(arrived.find(b"\0", begin, end) < 0 for arrived in self._arrived) else None

    def _run(self) -> None:
        os.setsid()
        linux.hurry(os.getpid())
        receivers = selectors.DefaultSelector()
        senders = []
        ports = iter(self._ports)
        for (source, destination), arrived in zip(self._pairs, self._arrived):
            sender, receiver = (host.open_socket(socket.AF_INET, socket.SOCK_DGRAM) for host in (source, destination))
            for endpoint, host in ((sender, source), (receiver, destination)):
                endpoint.bind((host.ipv4, next(ports)))
                endpoint.setblocking(False)
            self._prepare(receiver)
            receivers.register(receiver, selectors.EVENT_READ, (receiver, arrived))
            senders.append((sender, receiver.getsockname()))
        start = time.monotonic()
        for number in range(self._numbers):
            for turn, (sender, address) in enumerate(senders):
                early = start + (number + turn / len(senders)) / self.rate - time.monotonic()
                if early > 0:
                    time.sleep(early)
                elif pace.SLOWDOWN > 1 and -early > _LONGEST_CATCH_UP_SECONDS:
                    start -= early  # A slow lab stalls often, and catching up in a burst would overflow the queues.
                with contextlib.suppress(OSError):  # A packet that the host cannot send is a lost packet.
                    sender.sendto(self._payload(number).ljust(self._payload_bytes, b"\0"), address)
            self._sent[:] = _NUMBER.pack(number + 1)
            for ready, _ in receivers.select(0):
                receiver, arrived = ready.data
                with contextlib.suppress(BlockingIOError):
                    while True:
                        arrived[self._receive(receiver)] = 1

    def _prepare(self, receiver: socket.socket) -> None:
        receiver.setsockopt(socket.SOL_SOCKET, linux.SO_RCVBUFFORCE, 4 << 20)

    def _payload(self, number: int) -> bytes:
        return _NUMBER.pack(number)

    def _receive(self, receiver: socket.socket) -> int:
        """Reads a packet, and returns its number."""
        number: int = _NUMBER.unpack(receiver.recv(_NUMBER.size))[0]
        return number
