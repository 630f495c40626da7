"""Numbered UDP streams, and the count of what a fault costs them."""

import contextlib
import mmap
import multiprocessing
import selectors
import signal
import socket
import struct
import time
from dataclasses import dataclass
from typing import Callable, Sequence

from . import linux
from .errors import LabError
from .host import Host
from .polling import wait_until

RATE = 1000

_NUMBER = struct.Struct("=Q")
_LONGEST_SECONDS = 3600
_STEADY_SECONDS = 0.2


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

    A process of its own sends and receives, and ticks off each number in memory that this one shares.
    """

    def __init__(self, pairs: Sequence[tuple[Host, Host]], rate: int = RATE) -> None:
        self._pairs = pairs
        self._rate = rate
        self._steady_packets = max(3, round(rate * _STEADY_SECONDS))
        self._sent = mmap.mmap(-1, _NUMBER.size)
        self._arrived = [mmap.mmap(-1, rate * _LONGEST_SECONDS) for _ in pairs]
        self._process = multiprocessing.get_context("fork").Process(target=self._run, daemon=True)

    def __enter__(self) -> "Stream":
        self._process.start()
        try:
            wait_until("the stream to arrive", lambda: self._steady_end(0) is None, timeout=15, interval=0.02)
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
        count: int = _NUMBER.unpack_from(self._sent)[0]
        return count

    def measure(self, event: Callable[[], object], timeout: float = 5) -> Loss:
        """Counts the packets lost from just before `event` until, after it, 0.2 s of them arrive without a gap."""
        first = self.sent
        event()
        after = self.sent
        deadline = time.monotonic() + timeout
        while (end := self._steady_end(after)) is None and time.monotonic() < deadline:
            time.sleep(0.05)
        last = self.sent if end is None else end
        return Loss(tuple(arrived[first:last].count(0) for arrived in self._arrived), recovered=end is not None)

    def _steady_end(self, start: int) -> int | None:
        """The end of the newest packets that all pairs have received, if these are an unbroken run after `start`."""
        if not self._process.is_alive():
            raise LabError("the stream has ended")
        sent = self.sent
        end = min(arrived.rfind(b"\1", start, sent) for arrived in self._arrived) + 1
        begin = end - self._steady_packets
        if begin < start or sent - end > self._steady_packets:
            return None
        return end if all(arrived.find(b"\0", begin, end) < 0 for arrived in self._arrived) else None

    def _run(self) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        receivers = selectors.DefaultSelector()
        senders = []
        for (source, destination), arrived in zip(self._pairs, self._arrived):
            receiver = destination.open_socket(socket.AF_INET, socket.SOCK_DGRAM)
            receiver.setsockopt(socket.SOL_SOCKET, linux.SO_RCVBUFFORCE, 4 << 20)
            receiver.bind((destination.ipv4, 0))
            receiver.setblocking(False)
            receivers.register(receiver, selectors.EVENT_READ, (receiver, arrived))
            senders.append((source.open_socket(socket.AF_INET, socket.SOCK_DGRAM), receiver.getsockname()))
        start = time.monotonic()
        for number in range(self._rate * _LONGEST_SECONDS):
            time.sleep(max(0, start + number / self._rate - time.monotonic()))
            for sender, address in senders:
                with contextlib.suppress(OSError):  # A packet that the host cannot send is a lost packet.
                    sender.sendto(_NUMBER.pack(number), socket.MSG_DONTWAIT, address)
            self._sent[:] = _NUMBER.pack(number + 1)
            for ready, _ in receivers.select(0):
                receiver, arrived = ready.data
                with contextlib.suppress(BlockingIOError):
                    while True:
                        arrived[_NUMBER.unpack(receiver.recv(_NUMBER.size))[0]] = 1
