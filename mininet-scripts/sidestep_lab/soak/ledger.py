"""Recounts the reservations from the LSPs' paths alone, and compares them with what `links` shows."""

from collections import Counter, defaultdict
from typing import Any, Iterator

Arc = tuple[str, str]
"""A link's id, and the switch that sends."""

_ROUNDING = 1  # bit/s


def violations(lsps: list[Any], links: list[Any]) -> Iterator[str]:
    groups = {link["id"]: link["srlgs"] for link in links}
    primaries: Counter[Arc] = Counter()
    activated: dict[Arc, Counter[tuple[str, str]]] = defaultdict(Counter)
    for lsp in lsps:
        for leg in lsp["directions"]:
            primary, backup = _rates(leg["primary"]), _rates(leg["backup"])
            if lsp["state"] in ("protected", "unprotected") and lsp["bandwidth"]:
                for path in (leg["primary"], leg["backup"], *leg["partialPaths"]):
                    if path and min(path["reserved"], default=0) < lsp["bandwidth"]:
                        yield f"LSP {lsp['name']} is {lsp['state']}, but reserves only {path['reserved']}"
            for path in (leg["primary"], *leg["partialPaths"]):
                primaries.update(_rates(path))
            for failure in _risks(leg["primary"], groups) - _risks(leg["backup"], groups):
                for arc, rate in backup.items():
                    activated[arc][failure] += max(0, rate - primary.get(arc, 0))
    for link in links:
        for node, held, capacity in ((link["source"], link["reserved"], link["capacity"]),
                                     (link["target"], link["reverseReserved"], link["reverseCapacity"])):
            arc = link["id"], node
            counted = {"primary": primaries.pop(arc, 0), "backup": max(activated.pop(arc, {}).values(), default=0)}
            if any(abs(held[role] - rate) > _ROUNDING for role, rate in counted.items()):
                yield f"link {link['id']} from {node} shows {held}, but the LSPs' paths add up to {counted}"
            if capacity is not None and sum(counted.values()) > capacity + _ROUNDING:
                yield f"link {link['id']} from {node} is booked with {counted}, beyond its {capacity} bit/s"
    for link_id, node in sorted({*primaries, *activated}):
        yield f"bandwidth is reserved on link {link_id} from {node}, which `links` does not show"


def _rates(path: Any) -> dict[Arc, int]:
    return dict(zip(zip(path["links"], path["nodes"]), path["reserved"])) if path else {}


def _risks(path: Any, groups: dict[str, list[str]]) -> set[tuple[str, str]]:
    """The single failures that break a path."""
    if not path:
        return set()
    return {*(("link", link) for link in path["links"]), *(("switch", node) for node in path["nodes"][1:-1]),
            *(("group", group) for link in path["links"] for group in groups.get(link, ()))}
