"""What the soak expects, from what it has done and what the controller has acknowledged."""

from typing import Any, Collection

from ..host import Host
from ..lab import Lab
from ..topology import Link, Node, Port


class Model:
    def __init__(self, lab: Lab) -> None:
        self._network = lab.network
        self.lsps: dict[str, dict[str, Any]] = {}
        """The members that were asked for, by name."""
        self.drains: set[str] = set()
        self.unreachable: list[Node] = []
        """The switches that forward without a control connection."""
        self.mtus: dict[Link, int] = {}
        """Those of the links that are too small for a full-size packet with labels."""
        self.loop: list[Port] = []
        """The edge ports that a bridge joins."""

    def working_links(self) -> list[Link]:
        return [link for link in self._network.topology.links if link not in self._network.cut_links]

    def ends(self, spec: dict[str, Any]) -> tuple[Host, Host]:
        hosts = {host.ipv4: host for host in self._network.hosts}
        return hosts[spec["from"]], hosts[spec["to"]]

    def joined(self, source: Host, destination: Host) -> bool:
        return destination.port.dpid in self.island(source.port.dpid)

    def fits(self, source: Host, destination: Host, size: int) -> bool:
        """Whether links that carry packets of this size, and that are not drained, are sure to join them."""
        small = [link for link, mtu in self.mtus.items() if mtu < size]
        return not small or (not self.drains and destination.port.dpid in self.island(source.port.dpid, small))

    def is_partitioned(self) -> bool:
        nodes = self._network.topology.nodes
        return len(self.island(nodes[0].dpid)) < len(nodes)

    def island(self, dpid: int, without: Collection[Link] = ()) -> set[int]:
        """The switches that working links join to one."""
        pairs = [{link.source.dpid, link.target.dpid} for link in self.working_links() if link not in without]
        reached = {dpid}
        while beyond := {end for pair in pairs if pair & reached for end in pair} - reached:
            reached |= beyond
        return reached
