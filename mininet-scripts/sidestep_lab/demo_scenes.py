"""What the demo shows after its cuts: an LSP that outlives a cut, and a detour round a full link."""

import contextlib
from typing import Any

from .errors import LabError
from .host import Host
from .lab import Lab
from .load import UdpLoad
from .lsps import between
from .polling import wait_until
from .rest import RestError
from .stream import Stream
from .topology import Link, Node

LSP_NAME = "voice"
LSP_RATE = 2e6
LSP_PORT = 5004
OVERLOAD = 1.4

_FASTEST_FILLED = 2e7
"""In bit/s. An emulated host cannot be relied on to overload a faster link."""
_REFUSED = 409
_ENOUGH = 0.97
_PATIENCE_SECONDS = 10


class Skipped(Exception):
    """This network cannot show a scene; the message says why."""


def protect_a_stream(lab: Lab, source: Host, destination: Host) -> dict[str, Any]:
    """Reserves an LSP for a stream, and cuts the last link of its path with the controller frozen."""
    spec = between(LSP_NAME, source, destination, bandwidth=LSP_RATE, protection="link",
                   protocol="udp", destinationPort=LSP_PORT)
    try:
        (paths,) = lab.lsps.add(spec)["directions"]
    except RestError as error:
        if error.status != _REFUSED:
            raise
        raise Skipped(f"there is no room for {LSP_RATE / 1e6:g} Mb/s with a backup between these hosts") from None
    link = next(link for link in lab.topology.links if lab.live_link_id(link) == paths["primary"]["links"][-1])
    with Stream([(source, destination)], ports=[LSP_PORT]) as stream:
        wait_until("the LSP to carry the stream", lambda: not lab.lsps.show(LSP_NAME)["directions"][0]["rate"])
        with lab.controller.frozen():
            loss = stream.measure(lambda: lab.network.cut(link))
            stream.measure(lambda: lab.network.restore(link))
    return {"name": LSP_NAME, "bandwidth": LSP_RATE, "primary": paths["primary"]["nodes"],
            "backup": paths["backup"]["nodes"], "link": link.id, "lost": loss.packets, "recovered": loss.recovered}


def overload_a_link(lab: Lab) -> dict[str, Any]:
    """Offers a shaped link more than it can carry, and measures what arrives once flows are detoured."""
    link, capacity, source, destination = _link_to_fill(lab)
    hosts = lab.network.host(source), lab.network.host(destination)
    with UdpLoad(*hosts, OVERLOAD * capacity) as load:
        delivered = 0.0

        def falls_short() -> bool:
            nonlocal delivered
            delivered = load.delivered(1)
            return delivered < _ENOUGH

        with contextlib.suppress(LabError):  # Running out of patience leaves a result too.
            wait_until("relief", falls_short, _PATIENCE_SECONDS)
        detours = lab.controller.rest.get("page/paths", {"from": hosts[0].mac, "to": hosts[1].mac})["detours"]
        return {"link": link.id, "from": source.id, "to": destination.id, "capacity": capacity,
                "offered": OVERLOAD * capacity, "path": detours[0]["nodes"] if detours else None,
                "delivered": round(delivered, 3)}


def _link_to_fill(lab: Lab) -> tuple[Link, float, Node, Node]:
    topology = lab.topology
    for link in topology.links:
        source, destination = topology.node_at(link.source.dpid), topology.node_at(link.target.dpid)
        if (link.protected and link.capacity and link.capacity <= _FASTEST_FILLED
                and topology.planned_path(source, destination) == [link]):
            return link, link.capacity, source, destination
    raise Skipped(f"no link with a way round it has a capacity of {_FASTEST_FILLED / 1e6:g} Mb/s or less")
