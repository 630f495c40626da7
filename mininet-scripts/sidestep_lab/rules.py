"""Reading and writing a switch's rules directly, behind any controller's back."""

from dataclasses import dataclass

from .ovs import ofctl
from .topology import Topology


@dataclass(frozen=True)
class Rules:
    """A switch's flows and groups in `ovs-ofctl` syntax, sorted and without counters."""

    flows: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()


def read(bridge: str) -> Rules:
    flows = ofctl("--no-stats", "dump-flows", bridge).splitlines()
    groups = [line for line in ofctl("dump-groups", bridge).splitlines() if "group_id=" in line]
    return Rules(tuple(sorted(map(str.strip, flows))), tuple(sorted(map(str.strip, groups))))


def meters(bridge: str) -> list[str]:
    return sorted(" ".join(meter.split()) for meter in ofctl("dump-meters", bridge).split("meter=")[1:])


def everywhere(topology: Topology) -> dict[str, tuple[Rules, list[str]]]:
    """The rules and the meters of each switch."""
    return {node.bridge: (read(node.bridge), meters(node.bridge)) for node in topology.nodes}


def wipe(bridge: str) -> None:
    """Leaves the switch as empty as it is after a restart."""
    replace(bridge, Rules())
    ofctl("del-meters", bridge)


def replace(bridge: str, rules: Rules) -> None:
    """Leaves the switch with exactly these rules, in one atomic step."""
    chained_last = sorted(rules.groups, key=lambda group: "group:" in group)
    changes = ["flow delete", "group delete group_id=all",
               *(f"group add {group}" for group in chained_last), *(f"flow add {flow}" for flow in rules.flows)]
    ofctl("bundle", bridge, "-", stdin="\n".join(changes))
