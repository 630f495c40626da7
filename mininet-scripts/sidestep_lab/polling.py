"""Waiting for a state."""

import time
from typing import Callable

from . import pace
from .errors import LabError


def wait_until(goal: str, obstacle: Callable[[], object], timeout: float = 30, interval: float = 0.05) -> None:
    """Polls until `obstacle` returns something false; on a timeout, the error quotes its last answer."""
    timeout = pace.patience(timeout)
    deadline = time.monotonic() + timeout
    while remaining := obstacle():
        if time.monotonic() > deadline:
            detail = "" if remaining is True else f": {remaining}"
            raise LabError(f"waited {timeout:g} s in vain for {goal}{detail}")
        time.sleep(interval)
