"""The least that a switch can lose: fast-failover groups, written by hand for given traffic and one cut."""

from collections import defaultdict
from typing import Iterable, Mapping, Sequence

from .rules import Rules
from .topology import Port
from .tracing import Path

_VID_PRESENT = 0x1000


def rules_for(primary: Path, detour: Path) -> dict[int, Rules]:
    """Rules, by datapath id, that follow `primary` and turn onto `detour` where the two part."""
    normal, failed = _exits(primary), _exits(detour)
    flows: dict[int, list[str]] = defaultdict(list)
    groups = _Groups()
    for arrival, port in {**failed, **normal}.items():
        action = groups.action(arrival, port, failed.get(arrival, port))
        flows[arrival.dpid].append(f"in_port={arrival.number},actions={action}")
    return groups.beside(flows)


def tagged_rules_for(
    primaries: Iterable[Path], detours: Iterable[Path], addresses: Mapping[Port, Sequence[str]]
) -> dict[int, Rules]:
    """Rules for traffic among many MAC `addresses`, which are given by their edge port.

    Each switch looks a packet up once. The first tags it by its destination, and no other looks at an address. Rules
    that matched the destination in every switch would be shorter to write, but cache twice as many flows.
    """
    def by_edge(paths: Iterable[Path]) -> dict[tuple[Port, Port], int]:
        return {(arrival, Port(path.hops[-1].arrival.dpid, path.hops[-1].outputs[0].port)): port
                for path in paths for arrival, port in _exits(path).items()}

    normal, failed = by_edge(primaries), by_edge(detours)
    tags = {edge: tag for tag, edge in enumerate(addresses, 1)}
    flows: dict[int, list[str]] = defaultdict(list)
    groups = _Groups()
    for (arrival, edge), port in {**failed, **normal}.items():
        action = groups.action(arrival, port, failed.get((arrival, edge), port))
        if arrival in addresses:
            push = f"push_vlan:0x8100,set_field:{_VID_PRESENT | tags[edge]}->vlan_vid"
            entries = [f"dl_dst={mac},actions={push},{action}" for mac in addresses[edge]]
        else:
            entries = [f"dl_vlan={tags[edge]},actions={'pop_vlan,' if arrival.dpid == edge.dpid else ''}{action}"]
        flows[arrival.dpid] += (f"in_port={arrival.number},{entry}" for entry in entries)
    return groups.beside(flows)


class _Groups:
    """The fast-failover groups of all switches."""

    def __init__(self) -> None:
        self._ids: dict[int, dict[str, int]] = defaultdict(dict)

    def action(self, arrival: Port, port: int, backup: int) -> str:
        """Sends by a port; through a group only if the backup is another."""
        if backup == port:
            return _output(arrival, port)
        ids = self._ids[arrival.dpid]
        buckets = ",".join(f"bucket=watch_port:{way},actions={_output(arrival, way)}" for way in (port, backup))
        return f"group:{ids.setdefault(buckets, len(ids) + 1)}"

    def beside(self, flows: Mapping[int, Sequence[str]]) -> dict[int, Rules]:
        return {dpid: Rules(tuple(entries), tuple(f"group_id={number},type=ff,{buckets}"
                                                  for buckets, number in self._ids[dpid].items()))
                for dpid, entries in flows.items()}


def _exits(path: Path) -> dict[Port, int]:
    return {hop.arrival: hop.outputs[0].port for hop in path.hops}


def _output(arrival: Port, port: int) -> str:
    return "in_port" if port == arrival.number else f"output:{port}"
