"""One round of real packets: between all hosts, a broadcast from each, and one through each direction of each LSP.

Nothing is sent twice, so a packet that is lost counts.
"""

import contextlib
import os
import select
import socket
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Collection, Iterator, NamedTuple

from .. import frames, linux
from ..host import Host
from ..network import Network
from ..ovs import appctl
from ..topology import Port
from .model import Model

FULL_SIZE = 1500

_HEADERS = 20 + 8
_MARK = 12
_FABRIC_PORT = 4999
_EVERYONE = "10.255.255.255"
_PATIENCE_SECONDS = 2
_STRAGGLER_SECONDS = 0.02
_PAUSE_SECONDS = 0.001


class Probe(NamedTuple):
    source: Host
    destination: Host | None
    """None for a broadcast."""
    lsp: str = ""
    direction: int = 0
    port: int = _FABRIC_PORT
    """The UDP port at both ends."""
    size: int = 0
    """That of the IP packet, unless it is as short as can be."""

    def __str__(self) -> str:
        kind = f"packet of LSP {self.lsp}" if self.lsp else "packet" if self.destination else "broadcast"
        kind = f"{self.size}-byte {kind}" if self.size else kind
        return f"the {kind} from {self.source}" + (f" to {self.destination}" if self.destination else "")


@dataclass
class Round:
    expected: dict[Probe, Counter[Host]]
    arrived: dict[Probe, Counter[Host]] = field(default_factory=lambda: defaultdict(Counter))
    exits: dict[Probe, list[tuple[Port, int]]] = field(default_factory=lambda: defaultdict(list))
    """The ports that a packet left by while it had labels, each with the innermost label."""

    def lost(self) -> list[Probe]:
        """Those that missed a host, and reached none that they should not have."""
        return [probe for probe, hosts in self.expected.items() if self.arrived[probe] < hosts]

    def violations(self, excused: Collection[Probe] = ()) -> Iterator[str]:
        for probe, hosts in self.expected.items():
            if self.arrived[probe] != hosts and probe not in excused:
                yield f"{probe} reached {_names(self.arrived[probe])}, and should have reached {_names(hosts)}"


def unicasts(network: Network) -> list[Probe]:
    return [Probe(a, b) for a in network.hosts for b in network.hosts if a is not b]


def broadcasts(network: Network) -> list[Probe]:
    return [Probe(host, None) for host in network.hosts]


def through_lsps(model: Model) -> list[Probe]:
    probes = []
    for name, spec in model.lsps.items():
        source, destination = model.ends(spec)
        probes.append(Probe(source, destination, name, 0, spec["destinationPort"]))
        if spec.get("twoWay"):
            probes.append(Probe(destination, source, name, 1, spec["destinationPort"]))
    return probes


def send(network: Network, model: Model, probes: list[Probe]) -> Round:
    result = Round({probe: Counter(host for host in ([probe.destination] if probe.destination else network.hosts)
                                   if host is not probe.source and model.joined(probe.source, host))
                    for probe in probes})
    mark = os.urandom(8)
    by_payload = {mark + number.to_bytes(4, "big"): probe for number, probe in enumerate(probes)}
    # The datapath's cache lags a little behind the rules that the switch has confirmed.
    appctl("revalidator/purge")
    with contextlib.ExitStack() as stack:
        ends = {(host, _FABRIC_PORT) for host in network.hosts}
        ends |= {(host, probe.port) for probe in probes for host in (probe.source, probe.destination) if host}
        sockets = {end: stack.enter_context(_bound(*end)) for end in ends}
        tap = stack.enter_context(socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(linux.ETH_P_ALL)))
        tap.setsockopt(socket.SOL_SOCKET, linux.SO_RCVBUFFORCE, 64 << 20)
        for payload, probe in by_payload.items():
            address = probe.destination.ipv4 if probe.destination else _EVERYONE
            sockets[probe.source, probe.port].sendto(payload.ljust(probe.size - _HEADERS, b"\0"), (address, probe.port))
            time.sleep(_PAUSE_SECONDS)  # A detour's queue holds only a few packets.
        _receive({endpoint: host for (host, _), endpoint in sockets.items()}, by_payload, result)
        _read_labels(network, tap, by_payload, result)
    return result


def _bound(host: Host, port: int) -> socket.socket:
    endpoint = host.open_socket(socket.AF_INET, socket.SOCK_DGRAM)
    endpoint.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    endpoint.bind(("", port))
    return endpoint


def _receive(hosts: dict[socket.socket, Host], by_payload: dict[bytes, Probe], result: Round) -> None:
    """Until all that is expected has arrived and a copy too many has had its time, or patience ends."""
    missing = {(probe, host) for probe, expected in result.expected.items() for host in expected}
    with contextlib.closing(select.epoll()) as poll:
        by_descriptor = {endpoint.fileno(): endpoint for endpoint in hosts}
        for descriptor in by_descriptor:
            poll.register(descriptor, select.EPOLLIN)
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while time.monotonic() < deadline:
            ready = poll.poll(_STRAGGLER_SECONDS)
            if not ready and not missing:
                return
            for descriptor, _ in ready:
                endpoint = by_descriptor[descriptor]
                probe, host = by_payload.get(endpoint.recv(_MARK)), hosts[endpoint]
                if probe and host is not probe.source:  # Linux hands a host its own broadcast.
                    result.arrived[probe][host] += 1
                    missing.discard((probe, host))


def _read_labels(network: Network, tap: socket.socket, by_payload: dict[bytes, Probe], result: Round) -> None:
    ports = {network.interface(end): end for link in network.topology.links for end in link.ends}
    deadline = time.monotonic() + _PATIENCE_SECONDS  # A storm must not keep this from returning.
    with contextlib.suppress(BlockingIOError):
        while time.monotonic() < deadline:
            frame, (interface, _, kind, *_) = tap.recvfrom(2000, socket.MSG_DONTWAIT)
            if kind == socket.PACKET_OUTGOING and interface in ports and (labels := frames.labels(frame)):
                start = 14 + 4 * len(labels) + _HEADERS
                if probe := by_payload.get(frame[start:start + _MARK]):
                    result.exits[probe].append((ports[interface], labels[-1]))


def _names(hosts: Counter[Host]) -> str:
    return " ".join(sorted(host.name for host in hosts.elements())) or "nobody"
