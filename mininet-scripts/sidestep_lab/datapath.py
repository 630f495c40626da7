"""Whether Open vSwitch's kernel datapath can be had, and the check that a run which demands it has it."""

import os
import re
import shutil
from typing import Iterable

from .errors import LabError
from .processes import run

_VARIABLE = "SIDESTEP_DATAPATH"


def module_loads() -> bool:
    """Asking loads the module, and needs no root."""
    genl = shutil.which("genl", path=f"{os.environ['PATH']}:/usr/sbin:/sbin") or "genl"
    try:
        return "ovs_datapath" in run(genl, "ctrl", "get", "name", "ovs_datapath")
    except LabError:
        return False


def demand_kernel() -> None:
    """From now on, a network that this process or its children build on any other datapath is an error."""
    os.environ[_VARIABLE] = "kernel"


def check(bridges: Iterable[str]) -> None:
    """Raises if the kernel datapath is demanded and Open vSwitch has any of these bridges elsewhere."""
    if os.environ.get(_VARIABLE) != "kernel":
        return
    listing = run("ovs-appctl", "dpif/show")
    in_kernel = re.search(r"^system@.*\n(?:[ \t].*\n)*", listing, re.MULTILINE)
    found = re.findall(r"^\s+(\S+):$", in_kernel[0] if in_kernel else "", re.MULTILINE)
    if elsewhere := [bridge for bridge in bridges if bridge not in found]:
        raise LabError(f"the kernel datapath is demanded, but these switches are not on it: {', '.join(elsewhere)}")
