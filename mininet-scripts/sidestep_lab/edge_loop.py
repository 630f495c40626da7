"""A loop outside the fabric: a plain Linux bridge, without spanning tree, on several edge ports."""

import contextlib
import itertools
from pathlib import Path
from typing import Sequence

from .network import Network
from .ovs import ip_batch, vsctl
from .processes import run
from .topology import Node, Port

_FIRST_PORT = 900
_numbers = itertools.count(1)


class EdgeLoop(contextlib.AbstractContextManager["EdgeLoop"]):
    """Between `open` and `close`, each of `nodes` has a new port on the bridge. A node may be repeated."""

    def __init__(self, network: Network, nodes: Sequence[Node]) -> None:
        number = next(_numbers)
        self._network = network
        self.bridge = f"loop{number}"
        self.ports = [Port(node.dpid, _FIRST_PORT + 10 * number + i) for i, node in enumerate(nodes)]

    def __enter__(self) -> "EdgeLoop":
        self.open()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self, joined: bool = True) -> None:
        """Plugs the cables in. Unless they are `joined`, each has a carrier but leads nowhere until `join`."""
        ends = [name for port in self.ports for name in (self._near(port), self._far(port))]
        ip_batch([f"link add {self.bridge} type bridge stp_state 0 mcast_snooping 0",
                  *(f"link add {self._near(port)} type veth peer name {self._far(port)}" for port in self.ports)])
        for name in (self.bridge, *ends):
            Path(f"/proc/sys/net/ipv6/conf/{name}/disable_ipv6").write_text("1")
        ip_batch([f"link set dev {name} up" for name in (self.bridge, *ends)])
        if joined:
            self.join(*self.ports)
        self._network.state_changes += 1
        vsctl(*(word for port in self.ports for word in (
            "--", "add-port", self._network.bridge(port.dpid), self._near(port),
            "--", "set", "Interface", self._near(port), f"ofport_request={port.number}")))

    def close(self) -> None:
        """Removes the bridge and its ports."""
        self._network.state_changes += 1
        vsctl(*(word for port in self.ports for word in ("--", "del-port", self._near(port))))
        ip_batch([f"link delete {name}" for name in (self.bridge, *map(self._near, self.ports))])

    def join(self, *ports: Port) -> None:
        """Makes the bridge forward for these ports."""
        ip_batch([f"link set dev {self._far(port)} master {self.bridge}" for port in ports])

    def leave(self, *ports: Port) -> None:
        """Undoes `join`. The switch ports keep their carrier."""
        ip_batch([f"link set dev {self._far(port)} nomaster" for port in ports])

    def unplug(self, port: Port) -> None:
        """Takes the carrier from one switch port."""
        run("ip", "link", "set", "dev", self._far(port), "down")

    def plug(self, port: Port) -> None:
        run("ip", "link", "set", "dev", self._far(port), "up")

    def attach(self, interface: str) -> None:
        """Puts a further interface on the bridge, such as a host's."""
        run("ip", "link", "set", "dev", interface, "master", self.bridge)

    def detach(self, interface: str) -> None:
        run("ip", "link", "set", "dev", interface, "nomaster")

    def _near(self, port: Port) -> str:
        return f"{self.bridge}-s{self.ports.index(port)}"

    def _far(self, port: Port) -> str:
        return f"{self.bridge}-b{self.ports.index(port)}"
