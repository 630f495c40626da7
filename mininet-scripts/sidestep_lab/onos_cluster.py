"""Sidestep in a cluster: copies of ONOS_HOME, which keep their state in one node of ATOMIX_HOME.

The nodes of a cluster must all take switches on the same port. So each has a network of its own, with nothing
but loopback, and relays carry its connections.
"""

import contextlib
import json
import os
import re
import secrets
import socket
import tempfile
from pathlib import Path
from typing import ContextManager

from . import linux
from .errors import LabError
from .network import Network
from .onos import OnosController, device_id
from .onos_server import OPENFLOW_PORT, REST_PORT, PrivateServer, Server
from .ovs import vsctl
from .polling import wait_until
from .processes import Daemon, run
from .relay import LOOPBACK, Address, Relay
from .rest import RestClient
from .topology import Node

_ATOMIX_PORT = 5679
_CLUSTER_PORT = 9876
_LAB_NETWORK = "/proc/1/ns/net"
_TERM = re.compile(r"This node is in charge of the switches, in term (\d+)")


class ClusterNode(PrivateServer):
    """One ONOS of a cluster. The lab reaches it on ports that are higher than its own by its `number`."""

    def __init__(self, home: Path, number: int, secret: str) -> None:
        super().__init__(home)
        self.id = f"onos{number}"
        self.network = f"/run/netns/{self.id}"
        self.cluster_port = _CLUSTER_PORT + number
        self.openflow = (LOOPBACK, OPENFLOW_PORT + number)
        self.rest = RestClient((LOOPBACK, REST_PORT + number), self.rest.credentials)
        (self._home / "config").mkdir(exist_ok=True)
        (self._home / "config" / "cluster.json").write_text(json.dumps({
            "name": "lab", "clusterSecret": secret,
            "node": {"id": self.id, "ip": LOOPBACK, "port": self.cluster_port},
            "storage": [{"id": "atomix", "ip": LOOPBACK, "port": _ATOMIX_PORT}]}))

    def launch(self) -> None:
        with self._inside():
            super().launch()

    def shell(self, *commands: str) -> str:
        with self._inside():
            return super().shell(*commands)

    def last_term(self) -> int:
        """The last term that Sidestep has begun here, or 0."""
        return max(map(int, _TERM.findall(self.log())), default=0)

    def _inside(self) -> ContextManager[None]:
        return linux.network_namespace(self.network)


class Cluster(Server):
    """Its own addresses are those of the first node."""

    def __init__(self, onos: Path, atomix: Path, size: int) -> None:
        secret = secrets.token_hex()
        self.nodes: list[ClusterNode] = []
        with contextlib.ExitStack() as stack:
            directory = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="atomix-")))
            self._atomix = _start_atomix(atomix, directory)
            stack.callback(self._atomix.kill)
            for number in range(1, size + 1):
                node = ClusterNode(onos, number, secret)
                stack.callback(node.close)
                run("ip", "netns", "add", node.id)
                stack.callback(run, "ip", "netns", "delete", node.id)
                run("ip", "-netns", node.id, "link", "set", "lo", "up")
                self.nodes.append(node)
            for node in self.nodes:
                self._join(node, stack)
            wait_until("Atomix to start", self._atomix_starting, timeout=120, interval=0.2)
            for node in self.nodes:
                node.launch()
            for node in self.nodes:
                node.wait_until_started()
            self._cleanup = stack.pop_all()
        self.openflow, self.rest = self.nodes[0].openflow, self.nodes[0].rest

    def processes(self) -> list[Daemon]:
        return [process for node in self.nodes for process in node.processes()]

    def close(self) -> None:
        self._cleanup.close()

    def log(self) -> str:
        """The nodes' logs, in the order of time."""
        return "\n".join(sorted(f"{line} [{node.id}]" for node in self.nodes for line in node.log().splitlines()
                                if line[:1].isdigit()))

    def _join(self, node: ClusterNode, stack: contextlib.ExitStack) -> None:
        def carry(source: str, port: int, target: str, target_port: int) -> None:
            with linux.network_namespace(source):
                listener = socket.create_server((LOOPBACK, port), backlog=socket.SOMAXCONN)
            with linux.network_namespace(target):
                stack.callback(Relay(listener, (LOOPBACK, target_port)).kill)

        carry(_LAB_NETWORK, node.openflow[1], node.network, OPENFLOW_PORT)
        carry(_LAB_NETWORK, node.rest.address[1], node.network, REST_PORT)
        carry(node.network, _ATOMIX_PORT, _LAB_NETWORK, _ATOMIX_PORT)
        for source in [_LAB_NETWORK, *(other.network for other in self.nodes if other is not node)]:
            carry(source, node.cluster_port, node.network, node.cluster_port)

    def _atomix_starting(self) -> bool:
        self._atomix.require_running()
        return "Atomix listening at" not in self._atomix.output()


class OnosCluster(OnosController):
    """Serves one network, and is then closed. It asks the first node until it is told to `ask` another."""

    def __init__(self, size: int = 2) -> None:
        super().__init__()
        self._size = size
        self.nodes: list[ClusterNode] = []

    def ask(self, node: ClusterNode) -> None:
        self.rest = self.server.rest = node.rest

    def leader(self) -> ClusterNode:
        """The node that has last been in charge."""
        return max(self.nodes, key=ClusterNode.last_term)

    def connect_to_all(self, network: Network) -> None:
        """Adds the other nodes to the controllers of switches that have only the first."""
        for node in self.nodes[1:]:
            _add_controller(network, node.openflow)

    def set_masters(self, masters: dict[Node, ClusterNode]) -> None:
        """Returns once ONOS has handed these switches over."""
        def role(switch: Node) -> set[str]:
            roles = self.call("GET", f"mastership/{device_id(switch.dpid)}/role")
            return {roles.get("master"), *roles.get("backups", ())}

        def misplaced() -> list[str]:
            return [switch.id for switch, node in masters.items()
                    if self.call("GET", f"mastership/{device_id(switch.dpid)}/master")["nodeId"] != node.id]

        wait_until("the switches to connect", lambda: [s.id for s, node in masters.items() if node.id not in role(s)],
                   timeout=90, interval=0.2)
        for switch, node in masters.items():
            self.call("PUT", "mastership", {"deviceId": device_id(switch.dpid), "nodeId": node.id, "role": "MASTER"})
        wait_until("the switches to change their masters", misplaced, interval=0.2)

    def stop(self) -> None:
        self.close()

    def _start_server(self) -> Server:
        cluster = Cluster(_directory("ONOS_HOME"), _directory("ATOMIX_HOME"), self._size)
        self.nodes = cluster.nodes
        return cluster


def _directory(variable: str) -> Path:
    if not os.environ.get(variable):
        raise LabError(f"a cluster needs {variable}")
    return Path(os.environ[variable]).expanduser().resolve()


def _start_atomix(home: Path, directory: Path) -> Daemon:
    agent = home / "bin" / "atomix-agent"
    if not agent.is_file():
        raise LabError(f"ATOMIX_HOME: {home} is not an Atomix directory, as it has no bin/atomix-agent")
    node = {"id": "atomix", "address": f"{LOOPBACK}:{_ATOMIX_PORT}"}
    group = {"type": "raft", "partitions": 1, "partitionSize": 1, "members": ["atomix"]}
    config = directory / "atomix.json"
    config.write_text(json.dumps({
        "cluster": {"clusterId": "lab", "node": node, "discovery": {"type": "bootstrap", "nodes": [node]}},
        "managementGroup": group, "partitionGroups": {"raft": group}}))
    command = [str(agent), "--config", str(config), "--data-dir", str(directory / "data"),
               "--log-dir", str(directory), "--log-level", "INFO", "--http-host", LOOPBACK]
    # The agent's script names a collector that newer JVMs lack.
    return Daemon("atomix", command, {"JAVA_OPTS": "-XX:+IgnoreUnrecognizedVMOptions -XX:TieredStopAtLevel=1"})


def _add_controller(network: Network, controller: Address) -> None:
    target = f'target="tcp:{controller[0]}:{controller[1]}"'
    vsctl(*(word for node in network.topology.nodes
            for word in ("--", f"--id=@{node.bridge}", "create", "Controller", target, "max_backoff=1000",
                         "--", "add", "Bridge", node.bridge, "controller", f"@{node.bridge}")))
