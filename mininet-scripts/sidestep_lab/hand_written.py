"""The least that a switch can lose: one fast-failover group, written by hand for one stream and one cut."""

from collections import defaultdict

from .rules import Rules
from .topology import Port
from .tracing import Path


def rules_for(primary: Path, detour: Path) -> dict[int, Rules]:
    """Rules, by datapath id, that follow `primary` and turn onto `detour` where the two part."""
    normal, failed = _exits(primary), _exits(detour)
    flows: dict[int, list[str]] = defaultdict(list)
    groups = {}
    for arrival, port in {**failed, **normal}.items():
        backup = failed.get(arrival, port)
        action = _output(arrival, port)
        if backup != port:
            buckets = (f"bucket=watch_port:{way},actions={_output(arrival, way)}" for way in (port, backup))
            groups[arrival.dpid] = (f"group_id=1,type=ff,{','.join(buckets)}",)
            action = "group:1"
        flows[arrival.dpid].append(f"in_port={arrival.number},actions={action}")
    return {dpid: Rules(tuple(entries), groups.get(dpid, ())) for dpid, entries in flows.items()}


def _exits(path: Path) -> dict[Port, int]:
    return {hop.arrival: hop.outputs[0].port for hop in path.hops}


def _output(arrival: Port, port: int) -> str:
    return "in_port" if port == arrival.number else f"output:{port}"
