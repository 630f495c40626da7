"""Real packets for the live tests: datagrams between all hosts, bulk TCP, and raw frames."""

import contextlib
import itertools
import os
import socket
import struct
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from sidestep_lab import frames, linux, pace
from sidestep_lab.polling import wait_until

SOL_PACKET = 263
PACKET_AUXDATA = 8
TAG_WAS_STRIPPED = 0x10
FULL_SIZE_SEGMENT = 1448  # 1500 bytes less the IPv4 and TCP headers and TCP timestamps


def unreachable(hosts, family=socket.AF_INET, timeout=5, retry=True):
    """The ordered pairs of hosts between which no datagram passes in time. Without `retry`, each sends one."""
    missing = set(itertools.permutations(hosts, 2))
    with contextlib.ExitStack() as stack:
        sockets = {host: stack.enter_context(host.open_socket(family, socket.SOCK_DGRAM)) for host in hosts}
        for host, endpoint in sockets.items():
            endpoint.bind((host.address(family), 0))
            endpoint.setblocking(False)
        by_name = {host.name.encode(): host for host in hosts}
        deadline = time.monotonic() + pace.patience(timeout)
        due = 0
        while missing and time.monotonic() < deadline:
            if time.monotonic() >= due:
                for source, destination in missing:
                    with contextlib.suppress(OSError):
                        sockets[source].sendto(source.name.encode(), sockets[destination].getsockname())
                due = time.monotonic() + pace.patience(0.05) if retry else deadline
            time.sleep(0.005)
            for destination, endpoint in sockets.items():
                with contextlib.suppress(BlockingIOError):
                    while True:
                        missing.discard((by_name[endpoint.recv(100)], destination))
    return sorted((source.name, destination.name) for source, destination in missing)


def assert_bulk_tcp(source, destination, family=socket.AF_INET, size=200_000):
    """Sends `size` bytes there and back in segments that fill a 1500-byte MTU."""
    data = os.urandom(size)
    with destination.open_socket(family, socket.SOCK_STREAM) as listener, \
            source.open_socket(family, socket.SOCK_STREAM) as client:
        listener.bind((destination.address(family), 0))
        listener.listen()
        for endpoint in (listener, client):
            endpoint.settimeout(pace.patience(10))
        client.connect(listener.getsockname())
        with listener.accept()[0] as server, ThreadPoolExecutor(1) as pool:
            server.settimeout(pace.patience(10))
            for sender, receiver in ((client, server), (server, client)):
                sending = pool.submit(sender.sendall, data)
                with receiver.makefile("rb") as incoming:
                    assert incoming.read(size) == data
                sending.result()
        segment = client.getsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG)
        assert segment == FULL_SIZE_SEGMENT - (20 if family == socket.AF_INET6 else 0)


class Transfer(contextlib.ExitStack):
    """A TCP connection that sends full-size segments for as long as it is open, at most at a given rate."""

    def __init__(self, source, destination, bits_per_second):
        super().__init__()
        self.received = 0
        listener = self.enter_context(destination.open_socket(socket.AF_INET, socket.SOCK_STREAM))
        listener.bind((destination.ipv4, 0))
        listener.listen()
        client = self.enter_context(source.open_socket(socket.AF_INET, socket.SOCK_STREAM))
        client.setsockopt(socket.SOL_SOCKET, linux.SO_MAX_PACING_RATE, round(bits_per_second / 8))
        client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        client.settimeout(pace.patience(30))
        client.connect(listener.getsockname())
        server = self.enter_context(listener.accept()[0])
        for work, endpoint in ((self._send, client), (self._receive, server)):
            thread = threading.Thread(target=work, args=[endpoint], daemon=True)
            thread.start()
            self.callback(thread.join)
            self.callback(self._shut, endpoint)

    def assert_goes_on(self):
        goal = self.received + 50_000
        wait_until("TCP to go on", lambda: self.received < goal, timeout=10)

    @staticmethod
    def _shut(endpoint):
        with contextlib.suppress(OSError):  # The other end may have reset the connection.
            endpoint.shutdown(socket.SHUT_RDWR)

    @staticmethod
    def _send(client):
        with contextlib.suppress(OSError):
            while True:
                client.sendall(bytes(65536))

    def _receive(self, server):
        with contextlib.suppress(OSError):
            while data := server.recv(1 << 20):
                self.received += len(data)


def assert_survives_each_cut(lab):
    """With the controller frozen, all hosts reach each other whichever one link is down."""
    with lab.controller.frozen():
        for link in lab.topology.links:
            with lab.network.without(link):
                assert unreachable(lab.network.hosts) == [], f"without link {link.id}"


class Wiretap(contextlib.ExitStack):
    """Records the frames that arrive at some hosts, byte for byte as they were on the wire."""

    def __init__(self, hosts):
        super().__init__()
        self._frames = {host: [] for host in hosts}
        self._sockets = {}
        for host in hosts:
            tap = self._sockets[host] = self.enter_context(host.open_socket(socket.AF_PACKET, socket.SOCK_RAW))
            tap.setsockopt(SOL_PACKET, PACKET_AUXDATA, 1)
            tap.setsockopt(socket.SOL_SOCKET, linux.SO_RCVBUFFORCE, 4 << 20)
            tap.bind((host.interface, linux.ETH_P_ALL))
            tap.setblocking(False)

    def frames(self, host, containing=b""):
        with contextlib.suppress(BlockingIOError):
            for _ in range(10_000):  # A storm must not keep this from returning.
                frame, ((_, _, details),), _, address = self._sockets[host].recvmsg(2000, 100)
                status, _, _, _, _, tci, tpid = struct.unpack("=IIIHHHH", details)
                if status & TAG_WAS_STRIPPED:
                    frame = frame[:12] + struct.pack("!HH", tpid, tci) + frame[12:]
                if address[2] != socket.PACKET_OUTGOING:
                    self._frames[host].append(frame)
        return [frame for frame in self._frames[host] if containing in frame]

    def flush(self, sender):
        """Returns once earlier frames have had time to cross the network three times over."""
        for _ in range(3):
            marker = os.urandom(16)
            sender.send(frames.ethernet(sender.mac, frames.BROADCAST, marker))
            wait_until(
                "a broadcast to reach every host",
                lambda: [host for host in self._frames if host is not sender and not self.frames(host, marker)],
                timeout=5, interval=0.005,
            )


def deliveries(hosts, sender, sent, mark):
    """Sends frames and returns, for each host that got any, the frames that hold `mark`."""
    with Wiretap(hosts) as wiretap:
        sender.send(*sent)
        wiretap.flush(sender)
        return {host: got for host in hosts if (got := wiretap.frames(host, mark))}
