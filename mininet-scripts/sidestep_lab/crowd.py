"""Hundreds of hosts, as MAC addresses behind the lab's edge ports, and one stream among thousands of their pairs."""

import contextlib
import ipaddress
import itertools
import os
import random
import selectors
import socket
import struct
import time
from typing import NamedTuple, Sequence

from . import frames, linux
from .errors import LabError
from .host import Host
from .lab import Lab
from .polling import wait_until
from .stream import RATE, Stream

ROUND_SECONDS = 4
"""Each pair sends this often at least. Open vSwitch drops a cached flow that has been idle for 10 s."""
MOST_PER_PORT = 1000
MOST_PAIRS = 200_000

_IPV4 = 0x0800
_FIRST_ADDRESS = ipaddress.IPv4Address("10.128.0.1")
_UDP_PORT = 5009
_NUMBER = struct.Struct("=Q")
_MARK = b"crowd"
_TICK_SECONDS = 0.001


class Station(NamedTuple):
    """One host of the crowd."""

    mac: str
    ipv4: str
    behind: Host
    """The lab's host whose wire it shares."""


Pair = tuple[Station, Station]


def stations(hosts: Sequence[Host], count: int) -> list[Station]:
    """Spreads stations evenly over the hosts' ports. Their addresses are random, and so tell nothing of the place."""
    if count > MOST_PER_PORT * len(hosts):
        raise LabError(f"{len(hosts)} edge ports take {MOST_PER_PORT * len(hosts)} hosts at most, not {count}")
    numbers = random.Random(count).sample(range(1 << 32), count)
    return [Station("02:01:" + number.to_bytes(4, "big").hex(":"), str(_FIRST_ADDRESS + index), host)
            for index, (number, host) in enumerate(zip(numbers, itertools.cycle(hosts)))]


def pairs(crowd: Sequence[Station], count: int) -> list[Pair]:
    """Distinct ordered pairs of stations at different ports, drawn at random."""
    apart = len(crowd) ** 2 - sum(sum(station.behind is host for station in crowd) ** 2
                                  for host in {station.behind for station in crowd})
    if count > (most := min(apart, MOST_PAIRS)):
        raise LabError(f"{len(crowd)} hosts on this network can make {most} pairs at most, not {count}")
    draw = random.Random(count)
    chosen: dict[Pair, None] = {}
    while len(chosen) < count:
        source, destination = draw.choice(crowd), draw.choice(crowd)
        if source.behind is not destination.behind:
            chosen[source, destination] = None
    return list(chosen)


def introduce(lab: Lab, crowd: Sequence[Station]) -> None:
    """Lets the stations announce themselves, and returns once the switches have rules for all of them."""
    def unknown() -> int:
        known = {host["mac"].lower() for host in lab.status()["hosts"]}
        missing = [station for station in crowd if station.mac not in known]
        for station in missing:
            station.behind.send(frames.gratuitous_arp(station.mac, station.ipv4))
        return len(missing)

    wait_until("the controller to learn the hosts", unknown, timeout=60, interval=0.5)
    lab.settle()


def datagram(source: Station, destination: Station, payload: bytes) -> bytes:
    """The frame of a UDP datagram, without checksums: no IP stack reads it."""
    udp = struct.pack("!HHHH", _UDP_PORT, _UDP_PORT, 8 + len(payload), 0) + payload
    ip = struct.pack("!BxH4xBB2x4s4s", 0x45, 20 + len(udp), 64, socket.IPPROTO_UDP,
                     socket.inet_aton(source.ipv4), socket.inet_aton(destination.ipv4))
    return frames.ethernet(source.mac, destination.mac, ip + udp, ethertype=_IPV4)


class CrowdStream(Stream):
    """One numbered stream, whose packets belong to each of the pairs in turn."""

    def __init__(self, among: Sequence[Pair]) -> None:
        source, destination = among[0]
        super().__init__([(source.behind, destination.behind)], max(RATE, len(among) / ROUND_SECONDS))
        self._among = among

    def wait_for_a_round(self) -> None:
        """Returns once every pair has sent another packet."""
        self.wait_until_sent(self.sent + len(self._among))

    def _run(self) -> None:
        os.setsid()
        linux.hurry(os.getpid())
        receivers = selectors.DefaultSelector()
        wires = {}
        for host in {station.behind for pair in self._among for station in pair}:
            wire = wires[host] = host.open_socket(socket.AF_PACKET, socket.SOCK_RAW)
            wire.bind((host.interface, _IPV4))
            wire.setblocking(False)
            self._prepare(wire)
            receivers.register(wire, selectors.EVENT_READ, wire)
        # The payload fills the shortest frame, and ends with the mark and the number.
        payload = _MARK.rjust(18 - _NUMBER.size) + bytes(_NUMBER.size)
        turns = [(wires[source.behind], datagram(source, destination, payload)[:-_NUMBER.size],
                  wires[destination.behind]) for source, destination in self._among]
        start, sent = time.monotonic(), 0
        while sent < self._numbers:
            time.sleep(_TICK_SECONDS)
            # After a stall it does not catch up, as the burst would overflow the switches' buffers.
            start = max(start, time.monotonic() - sent / self.rate - 10 * _TICK_SECONDS)
            due = min(self._numbers, round((time.monotonic() - start) * self.rate))
            for number in range(sent, due):
                sender, head, _ = turns[number % len(turns)]
                with contextlib.suppress(OSError):  # A packet that the host cannot send is a lost packet.
                    sender.send(head + _NUMBER.pack(number))
            sent = due
            self._sent[:] = _NUMBER.pack(sent)
            for ready, _ in receivers.select(0):
                with contextlib.suppress(BlockingIOError):
                    while True:
                        frame = ready.data.recv(100)
                        if frame[:-_NUMBER.size].endswith(_MARK):
                            (number,) = _NUMBER.unpack(frame[-_NUMBER.size:])
                            self._arrived[0][number] |= ready.data is turns[number % len(turns)][2]
