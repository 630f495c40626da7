"""Building and reading Ethernet frames."""

import socket
import struct
from typing import NamedTuple, Sequence

BROADCAST = "ff:ff:ff:ff:ff:ff"
ARP = 0x0806
VLAN = 0x8100
MPLS = 0x8847
EXPERIMENTAL = 0x88B5

_SHORTEST_PAYLOAD = 46


class Tag(NamedTuple):
    """An 802.1Q tag."""

    vid: int
    pcp: int


def mac_bytes(mac: str) -> bytes:
    return bytes.fromhex(mac.replace(":", ""))


def ethernet(
    source: str, destination: str, payload: bytes = b"", tags: Sequence[Tag] = (), ethertype: int = EXPERIMENTAL
) -> bytes:
    """A frame with its tags outermost first."""
    header = mac_bytes(destination) + mac_bytes(source)
    header += b"".join(struct.pack("!HH", VLAN, tag.pcp << 13 | tag.vid) for tag in tags)
    return header + struct.pack("!H", ethertype) + payload.ljust(_SHORTEST_PAYLOAD, b"\0")


def gratuitous_arp(mac: str, ipv4: str) -> bytes:
    address = socket.inet_aton(ipv4)
    request = struct.pack("!HHBBH6s4s6s4s", 1, 0x0800, 6, 4, 1, mac_bytes(mac), address, bytes(6), address)
    return ethernet(mac, BROADCAST, request, ethertype=ARP)


def labels(frame: bytes) -> tuple[int, ...]:
    """The MPLS labels of an untagged frame, outermost first."""
    found: list[int] = []
    if frame[12:14] == struct.pack("!H", MPLS):
        for start in range(14, len(frame), 4):
            entry = int.from_bytes(frame[start:start + 4], "big")
            found.append(entry >> 12)
            if entry & 0x100:
                break
    return tuple(found)
