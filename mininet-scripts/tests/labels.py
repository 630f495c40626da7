"""What the tests of LSPs share: their paths, and their labels on the wire."""

import contextlib
import socket

from sidestep_lab import frames, linux, rules
from sidestep_lab.polling import wait_until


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
    return rules.everywhere(lab.topology)


class Capture(contextlib.ExitStack):
    """Notes the labelled frames that leave by a port."""

    def __init__(self, lab, port):
        super().__init__()
        self._longest = {}
        self._tap = self.enter_context(socket.socket(socket.AF_PACKET, socket.SOCK_RAW))
        self._tap.setsockopt(socket.SOL_SOCKET, linux.SO_RCVBUFFORCE, 64 << 20)
        self._tap.bind((lab.network.interface(port), linux.ETH_P_ALL))
        self._tap.setblocking(False)

    def stacks(self):
        """For each stack of labels, outermost first, the size of the longest packet beneath it."""
        with contextlib.suppress(BlockingIOError):
            while True:
                frame, address = self._tap.recvfrom(2000)
                if address[2] == socket.PACKET_OUTGOING and (stack := frames.labels(frame)):
                    self._longest[stack] = max(self._longest.get(stack, 0), len(frame) - 14 - 4 * len(stack))
        return self._longest


def labelled_links(lab, count=30):
    """The ids of the links that the next so many labelled frames cross."""
    ids = {lab.network.interface(end): link.id for link in lab.topology.links for end in link.ends}
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(linux.ETH_P_ALL)) as tap:
        crossed = []

        def too_few():
            with contextlib.suppress(BlockingIOError):
                while len(crossed) < count:
                    frame, (interface, _, kind, *_) = tap.recvfrom(2000, socket.MSG_DONTWAIT)
                    if kind == socket.PACKET_OUTGOING and frames.labels(frame):
                        crossed.append(ids[interface])
            return len(crossed) < count

        wait_until("labelled frames", too_few, timeout=5, interval=0.005)
    return set(crossed)
