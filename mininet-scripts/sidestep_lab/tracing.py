"""Asks the switches, not the controller, what they would do with a frame: `ofproto/trace`, hop by hop."""

import re
from collections import deque
from dataclasses import dataclass
from typing import Iterator, NamedTuple, Sequence

from . import frames
from .errors import LabError
from .frames import Tag
from .host import Host
from .network import Network
from .ovs import appctl
from .topology import Link, Node, Port

Tags = tuple[Tag, ...]


class Output(NamedTuple):
    port: int
    tags: Tags


class Hop(NamedTuple):
    """One visit of a frame to a switch. Copies to the controller are not outputs."""

    arrival: Port
    tags: Tags
    outputs: tuple[Output, ...]


@dataclass(frozen=True)
class Path:
    """The way that a unicast frame takes, as far as it gets."""

    hops: tuple[Hop, ...]
    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    delivered: bool


def path(network: Network, source: Host, destination: Host) -> Path:
    hops = trace(network, source, destination.mac)
    exits = [Port(hop.arrival.dpid, output.port) for hop in hops for output in hop.outputs]
    return Path(
        hops=tuple(hops),
        nodes=tuple(network.topology.node_at(hop.arrival.dpid) for hop in hops),
        links=tuple(link for hop in hops if (link := network.topology.link_at(hop.arrival))),
        delivered=destination.port in exits,
    )


def trace(network: Network, source: Host, destination_mac: str, tags: Sequence[Tag] = ()) -> list[Hop]:
    """Follows every copy of a frame, breadth first. Raises if a copy comes back to where it has been."""
    ports = _datapath_ports()
    hops = []
    waiting: deque[tuple[Port, Tags, frozenset[tuple[Port, Tags]]]] = deque([(source.port, tuple(tags), frozenset())])
    while waiting:
        arrival, stack, visited = waiting.popleft()
        bridge = network.bridge(arrival.dpid)
        if (arrival, stack) in visited:
            raise LabError(f"a frame from {source} to {destination_mac} loops through {bridge}")
        frame = frames.ethernet(source.mac, destination_mac, tags=stack)
        report = appctl("ofproto/trace", bridge, f"in_port={arrival.number}", frame.hex())
        actions = re.findall(r"^Datapath actions: (.*)$", report, re.MULTILINE)[-1]
        outputs = tuple(Output(ports[port], after) for port, after in run_actions(actions, stack))
        hops.append(Hop(arrival, stack, outputs))
        for output in outputs:
            near = Port(arrival.dpid, output.port)
            link = network.topology.link_at(near)
            if link and link not in network.cut_links:
                (far,) = link.ends - {near}
                waiting.append((far, output.tags, visited | {(arrival, stack)}))
    return hops


def run_actions(actions: str, tags: Tags) -> Iterator[tuple[int, Tags]]:
    """Applies datapath actions to a tag stack, and yields each output's datapath port and tags."""
    for action in _split(actions):
        name, _, arguments = action.removesuffix(")").partition("(")
        if name.isdigit():
            yield int(name), tags
        elif name == "push_vlan":
            fields = dict(field.split("=") for field in arguments.split(","))
            tags = (Tag(int(fields["vid"]), int(fields["pcp"])), *tags)
        elif name == "pop_vlan":
            tags = tags[1:]
        elif name == "clone":
            yield from run_actions(arguments, tags)
        elif name not in ("drop", "userspace", "meter", "sample") and not action.startswith("set(skb_priority"):
            raise LabError(f"cannot follow the datapath action {action}")


def _split(actions: str) -> Iterator[str]:
    """Splits at the commas that are outside all brackets."""
    depth = start = 0
    for index, character in enumerate(actions + ","):
        depth += (character == "(") - (character == ")")
        if character == "," and depth == 0:
            yield actions[start:index]
            start = index + 1


def _datapath_ports() -> dict[int, int]:
    """OpenFlow port numbers by datapath port number; all bridges share one datapath."""
    rows = re.findall(r"^\s+\S+ (\d+)/(\d+):", appctl("dpif/show"), re.MULTILINE)
    return {int(datapath): int(openflow) for openflow, datapath in rows}
