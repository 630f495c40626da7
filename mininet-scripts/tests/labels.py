"""What the tests of LSPs share: their paths, and their labels on the wire."""

import contextlib
import socket

from sidestep_lab import linux, rules
from traffic import ALL_PROTOCOLS

MPLS = b"\x88\x47"


def host(lab, node_id):
    return lab.network.host(lab.topology.node(node_id))


def leg(lab, name):
    return lab.lsps.show(name)["directions"][0]


def hops(lab, path):
    """The port that each hop of a path leaves by."""
    links = (lab.topology.link(link) for link in path["links"])
    return [link.source if link.source.dpid == lab.topology.node(node).dpid else link.target
            for link, node in zip(links, path["nodes"])]


def all_rules(lab):
    return {node.bridge: (rules.read(node.bridge), rules.meters(node.bridge)) for node in lab.topology.nodes}


class Capture(contextlib.ExitStack):
    """Notes the labelled frames that leave by a port."""

    def __init__(self, lab, port):
        super().__init__()
        self._longest = {}
        self._tap = self.enter_context(socket.socket(socket.AF_PACKET, socket.SOCK_RAW))
        self._tap.setsockopt(socket.SOL_SOCKET, linux.SO_RCVBUFFORCE, 64 << 20)
        self._tap.bind((lab.network.interface(port), ALL_PROTOCOLS))
        self._tap.setblocking(False)

    def stacks(self):
        """For each stack of labels, outermost first, the size of the longest packet beneath it."""
        with contextlib.suppress(BlockingIOError):
            while True:
                frame, address = self._tap.recvfrom(2000)
                if address[2] == socket.PACKET_OUTGOING and frame[12:14] == MPLS:
                    stack = _labels(frame[14:])
                    self._longest[stack] = max(self._longest.get(stack, 0), len(frame) - 14 - 4 * len(stack))
        return self._longest


def _labels(packet):
    entry = int.from_bytes(packet[:4], "big")
    return (entry >> 12,) if entry & 0x100 else (entry >> 12, *_labels(packet[4:]))
