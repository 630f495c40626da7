"""Whether a controller's live heap stays flat."""

import re
from typing import Any, NamedTuple

from ..controller import Controller
from ..errors import LabError

SAMPLES = 9

_COMPARED = 3
_ALLOWED = {"all": (0.02, 256 << 10), "own": (0.10, 16 << 10)}
"""The growth that still counts as flat: a share of the earlier figure, plus some bytes."""


class Sample(NamedTuple):
    """The bytes that survive a full collection."""

    all: int
    own: int
    """In instances of Sidestep's classes, whose growth ONOS's own heap would hide."""


def histogram(controller: Controller) -> str:
    """The JVM collects all garbage before it counts."""
    return controller.inspect("GC.class_histogram")


def sample(text: str) -> Sample:
    rows = [(int(size), name) for size, name in re.findall(r"^ *\d+: +\d+ +(\d+) +(\S+)", text, re.MULTILINE)]
    own = sum(size for size, name in rows if "org.sidestep." in name)
    if not own:
        raise LabError(f"jcmd shows none of Sidestep's classes: {text[:200]}")
    return Sample(sum(size for size, _ in rows), own)


def judge(samples: list[Sample]) -> dict[str, Any]:
    """Compares the greatest of the first few samples with the least of the last few, all of one process.

    What is live varies with the LSPs and detours of the moment, and by a tenth in ONOS. A leak lifts every sample.
    """
    result: dict[str, Any] = {}
    for name, (share, slack) in _ALLOWED.items():
        series = [getattr(one, name) for one in samples]
        first, last = max(series[:_COMPARED]), min(series[-_COMPARED:])
        result[name] = {"first": first, "last": last, "limit": round(first * (1 + share) + slack), "samples": series}
    return {"flat": all(part["last"] <= part["limit"] for part in result.values()), **result}
