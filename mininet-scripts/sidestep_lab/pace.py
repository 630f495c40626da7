"""How much slower than a real machine the lab is, and what that does to its timeouts and its packet rates."""

import os

VARIABLE = "SIDESTEP_SLOWDOWN"
SLOWDOWN = float(os.environ.get(VARIABLE, 1))


def patience(seconds: float) -> float:
    """How long to wait for something that a real machine does within `seconds`."""
    return seconds * SLOWDOWN


def rate(per_second: float) -> float:
    """A rate that this lab can keep up, for one that a real machine can."""
    return per_second / SLOWDOWN
