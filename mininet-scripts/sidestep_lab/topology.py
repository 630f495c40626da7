"""A topology file as the lab wires it. `sidestep plan` reads the file, so the lab takes every format that it does."""

import json
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Mapping, NamedTuple

from .errors import LabError, ReportedError
from .processes import ROOT, SIDESTEP

HOST_PORT = 1


class Port(NamedTuple):
    dpid: int
    number: int


@dataclass(frozen=True)
class Node:
    id: str
    dpid: int
    position: int
    """Its place in the file, from 1."""

    @property
    def bridge(self) -> str:
        return f"s{self.position}"


@dataclass(frozen=True)
class Link:
    id: str
    source: Port
    target: Port
    cost: float
    reverse_cost: float
    capacity: float | None
    reverse_capacity: float | None
    delay: float | None
    srlgs: tuple[str, ...]
    protected: bool

    @property
    def ends(self) -> frozenset[Port]:
        return frozenset((self.source, self.target))


class Topology:
    """Nodes and links, with the datapath ids and port numbers that the plan gives them."""

    def __init__(self, path: Path, plan: dict[str, Any]) -> None:
        self.path = path
        self.nodes = [Node(n["id"], int(n["dpid"], 16), position) for position, n in enumerate(plan["nodes"], 1)]
        self._nodes_by_id = {node.id: node for node in self.nodes}
        self._nodes_by_dpid = {node.dpid: node for node in self.nodes}
        self._set_links([self._read_link(link) for link in plan["links"]])
        self._primaries = {(r["node"], r["destination"]): r["primary"] for r in plan["routes"]}

    @staticmethod
    def load(name: str | Path) -> "Topology":
        """Reads a file, or the one of that name in topologies/. Builds Sidestep first if it needs building."""
        shipped = ROOT / "topologies" / f"{name}.json"
        path = shipped if not Path(name).is_file() and shipped.is_file() else Path(name).absolute()
        result = subprocess.run([SIDESTEP, "plan", str(path), "--json"], stdout=subprocess.PIPE, text=True)
        if result.returncode != 0:
            raise ReportedError(f"cannot plan {path}")
        return Topology(path, json.loads(result.stdout))

    def node(self, node_id: str) -> Node:
        return self._nodes_by_id[node_id]

    def node_at(self, dpid: int) -> Node:
        return self._nodes_by_dpid[dpid]

    def link(self, link_id: str) -> Link:
        return self._links_by_id[link_id]

    def link_at(self, port: Port) -> Link | None:
        return self._links_by_port.get(port)

    def links_of(self, node: Node) -> list[Link]:
        return [link for link in self.links if node.dpid in (link.source.dpid, link.target.dpid)]

    def planned_path(self, source: Node, destination: Node) -> list[Link]:
        """The primary links from one node to another; empty if there is no way."""
        path = []
        while source != destination and (link_id := self._primaries.get((source.id, destination.id))):
            link = self.link(link_id)
            path.append(link)
            source = self.node_at(link.target.dpid if link.source.dpid == source.dpid else link.source.dpid)
        return path

    def farthest_pair(self) -> tuple[Node, Node]:
        """The ends of the longest planned path, preferring one on which every link is protected."""

        def merit(pair: tuple[Node, Node]) -> tuple[bool, int]:
            path = self.planned_path(*pair)
            return all(link.protected for link in path), len(path)

        pairs = [(self.node(a), self.node(b)) for (a, b), primary in self._primaries.items() if primary]
        if not pairs:
            raise LabError(f"{self.path}: no two nodes are connected, so there is no link to cut")
        return max(pairs, key=merit)

    def renumber(self, moves: Mapping[Port, Port]) -> None:
        """Replaces the links by ones with the new numbers of their ports."""
        self._set_links([replace(link, source=moves.get(link.source, link.source),
                                 target=moves.get(link.target, link.target)) for link in self.links])

    def _set_links(self, links: list[Link]) -> None:
        self.links = links
        self._links_by_id = {link.id: link for link in links}
        self._links_by_port = {port: link for link in links for port in link.ends}

    def _read_link(self, link: dict[str, Any]) -> Link:
        return Link(
            id=link["id"],
            source=Port(self.node(link["source"]).dpid, link["sourcePort"]),
            target=Port(self.node(link["target"]).dpid, link["targetPort"]),
            cost=link["cost"],
            reverse_cost=link["reverseCost"],
            capacity=link["capacity"],
            reverse_capacity=link["reverseCapacity"],
            delay=link["delay"],
            srlgs=tuple(link["srlgs"]),
            protected=link["protected"],
        )
