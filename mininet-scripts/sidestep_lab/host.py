"""An end host: a network namespace with one interface."""

import socket
from dataclasses import dataclass

from . import frames, linux
from .processes import run
from .topology import Port


@dataclass(eq=False)
class Host:
    name: str
    pid: int
    mac: str
    ipv4: str
    ipv6: str
    port: Port
    """The switch port that it is plugged into."""

    def __repr__(self) -> str:
        return self.name

    @property
    def interface(self) -> str:
        return f"{self.name}-eth0"

    def address(self, family: socket.AddressFamily) -> str:
        return self.ipv6 if family == socket.AF_INET6 else self.ipv4

    def open_socket(self, family: socket.AddressFamily, kind: socket.SocketKind, protocol: int = 0) -> socket.socket:
        with linux.network_namespace(f"/proc/{self.pid}/ns/net"):
            return socket.socket(family, kind, protocol)

    def run(self, *command: str, stdin: str = "") -> str:
        with linux.network_namespace(f"/proc/{self.pid}/ns/net"):
            return run(*command, stdin=stdin)

    def send(self, *raw_frames: bytes) -> None:
        """Puts Ethernet frames on its wire exactly as given."""
        with self.open_socket(socket.AF_PACKET, socket.SOCK_RAW) as wire:
            wire.bind((self.interface, 0))
            for frame in raw_frames:
                wire.send(frame)

    def announce(self) -> None:
        """Sends a gratuitous ARP request, as a host does when it is plugged in."""
        self.send(frames.gratuitous_arp(self.mac, self.ipv4))

    def stop_soliciting_routers(self) -> None:
        """Linux asks for an IPv6 router at doubling intervals for ever, and each request is flooded."""
        self.run("sh", "-c", f"echo 0 >/proc/sys/net/ipv6/conf/{self.interface}/accept_ra")

    def finish_checksums_itself(self) -> None:
        """The userspace datapath forwards an offloaded checksum unfinished, which breaks TCP and UDP."""
        self.run("ethtool", "--offload", self.interface, "tx", "off")
