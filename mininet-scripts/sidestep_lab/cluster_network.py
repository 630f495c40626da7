"""The network between the nodes of a cluster, which can be partitioned.

The nodes must all take switches on the same port, so each has a network namespace of its own. It has two
interfaces: one to the lab and its switches, and one to the other nodes. All addresses are loopback addresses.
"""

import contextlib
from pathlib import Path
from typing import Collection, ContextManager

from . import linux
from .errors import LabError
from .processes import run

_LAB, _MAJORITY, _MINORITY = "cluster-lab", "cluster-most", "cluster-rest"
_LAB_SUBNET, _PEER_SUBNET = "127.1.0", "127.2.0"


class Member:
    """One node's place in the network."""

    def __init__(self, name: str, number: int) -> None:
        self.name = name
        self.address = f"{_LAB_SUBNET}.{number}"
        """Where the lab and its switches reach it."""
        self.peer_address = f"{_PEER_SUBNET}.{number}"
        """Where the other nodes reach it."""

    def inside(self) -> ContextManager[None]:
        """Sockets and processes made in this block are the node's."""
        return linux.network_namespace(f"/run/netns/{self.name}")


class ClusterNetwork:
    def __init__(self) -> None:
        self._members: list[Member] = []
        with contextlib.ExitStack() as stack:
            for bridge in (_LAB, _MAJORITY, _MINORITY):
                run("ip", "link", "add", bridge, "up", "type", "bridge")
                stack.callback(_delete, bridge)
            _assign(_LAB, f"{_LAB_SUBNET}.254")
            self._cleanup = stack.pop_all()

    def join(self, name: str) -> Member:
        member = Member(name, len(self._members) + 1)
        run("ip", "netns", "add", name)
        self._cleanup.callback(run, "ip", "netns", "delete", name)
        for interface, bridge, address in (("lab", _LAB, member.address), ("peers", _MAJORITY, member.peer_address)):
            port = f"{name}-{interface}"
            run("ip", "link", "add", port, "up", "master", bridge, "type", "veth", "peer", interface, "netns", name)
            self._cleanup.callback(_delete, port)
            with member.inside():
                _assign(interface, address)
        run("ip", "-netns", name, "link", "set", "lo", "up")
        self._members.append(member)
        return member

    def partition(self, minority: Collection[Member]) -> None:
        """Silently drops all that passes between these nodes and the others. With none, heals the network."""
        for member in self._members:
            run("ip", "link", "set", f"{member.name}-peers", "master", _MINORITY if member in minority else _MAJORITY)

    def close(self) -> None:
        self._cleanup.close()


def _delete(interface: str) -> None:
    with contextlib.suppress(LabError):  # A network of switches that has ended has taken every interface with it.
        run("ip", "link", "delete", interface)


def _assign(interface: str, address: str) -> None:
    Path(f"/proc/sys/net/ipv4/conf/{interface}/route_localnet").write_text("1")
    run("ip", "link", "set", interface, "up")
    run("ip", "address", "add", f"{address}/32", "dev", interface, "scope", "global")
    # The table `local` comes first, and would give all of 127.0.0.0/8 to `lo`.
    run("ip", "route", "add", f"{address.rpartition('.')[0]}.0/24", "dev", interface, "src", address, "table", "local")
