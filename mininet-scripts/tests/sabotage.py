"""Ways to break a switch's rules without the controller being told."""

import re

from sidestep_lab import rules
from sidestep_lab.ovs import ofctl


def remove_the_backup_buckets(bridge):
    for group in rules.read(bridge).groups:
        if "type=ff" in group:
            ofctl("mod-group", bridge, ",bucket=".join(group.split(",bucket=")[:2]))


def make_a_route_drop(bridge):
    route = next(flow for flow in rules.read(bridge).flows if "table=30" in flow and "write_metadata" in flow)
    match = re.search(r"priority=\S+", route).group()
    ofctl("--strict", "mod-flows", bridge, f"table=30,{match},actions=drop")
