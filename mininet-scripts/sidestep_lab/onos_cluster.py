"""Sidestep in a cluster: copies of ONOS_HOME, which keep their state in one node of ATOMIX_HOME.

The nodes of a cluster must all take switches on the same port. So each has a network of its own, with nothing
but loopback, and relays carry its connections. All these run ahead of other work, since a node that waits a few
seconds for the processor loses its roles.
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
        self.peers: list[str] = []
        """The networks of the other nodes."""
        self._relays: list[Relay] = []
        self.openflow = (LOOPBACK, OPENFLOW_PORT + number)
        self.rest = RestClient((LOOPBACK, REST_PORT + number), self.rest.credentials)
        (self._home / "config").mkdir(exist_ok=True)
        (self._home / "config" / "cluster.json").write_text(json.dumps({
            "name": "lab", "clusterSecret": secret,
            "node": {"id": self.id, "ip": LOOPBACK, "port": self.cluster_port},
            "storage": [{"id": "atomix", "ip": LOOPBACK, "port": _ATOMIX_PORT}]}))

    def launch(self) -> None:
        self._carry(self.network, _ATOMIX_PORT, _LAB_NETWORK, _ATOMIX_PORT)
        self._carry(_LAB_NETWORK, self.openflow[1], self.network, OPENFLOW_PORT)
        self._carry(_LAB_NETWORK, self.rest.address[1], self.network, REST_PORT)
        with self._inside():
            super().launch()
        for process in self.processes():
            linux.hurry(process.pid)

    def admit_peers(self) -> None:
        """Waits until it listens for them. Atomix hangs for ever on a relay that accepts and then gives up."""
        def deaf() -> bool:
            for process in self.processes():
                process.require_running()
            with self._inside():
                return not run("ss", "-Hltn", "sport", f":{self.cluster_port}")

        wait_until(f"{self.id} to listen", deaf, timeout=300, interval=0.3)
        for source in [_LAB_NETWORK, *self.peers]:
            self._carry(source, self.cluster_port, self.network, self.cluster_port)

    def kill(self) -> None:
        for process in self.processes():
            process.freeze()  # So that it does not outlive its connections.
        while self._relays:
            self._relays.pop().kill()
        super().kill()

    def close(self) -> None:
        self.kill()
        super().close()

    def shell(self, *commands: str) -> str:
        with self._inside():
            return super().shell(*commands)

    def last_term(self) -> int:
        """The last term that Sidestep has begun here, or 0."""
        return max(map(int, _TERM.findall(self.log())), default=0)

    def _start_again(self) -> None:
        self.launch()
        self.admit_peers()
        self.wait_until_started()

    def _carry(self, source: str, port: int, target: str, target_port: int) -> None:
        with linux.network_namespace(source):
            listener = socket.create_server((LOOPBACK, port), backlog=socket.SOMAXCONN)
        with linux.network_namespace(target):
            self._relays.append(Relay(listener, (LOOPBACK, target_port)))
        linux.hurry(self._relays[-1].pid)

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
            linux.hurry(self._atomix.pid)
            for number in range(1, size + 1):
                node = ClusterNode(onos, number, secret)
                stack.callback(node.close)
                run("ip", "netns", "add", node.id)
                stack.callback(run, "ip", "netns", "delete", node.id)
                run("ip", "-netns", node.id, "link", "set", "lo", "up")
                self.nodes.append(node)
            wait_until("Atomix to start", self._atomix_starting, timeout=120, interval=0.2)
            # Nodes that start at the same moment may never learn of each other.
            for node in self.nodes:
                node.peers = [other.network for other in self.nodes if other is not node]
                node.launch()
                node.admit_peers()
                node.wait_until_started()
            # A node can fetch an app only from a node that it knows of.
            wait_until("the nodes to know each other", self._strangers, timeout=60, interval=0.3)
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

    def _strangers(self) -> list[str]:
        return [node.id for node in self.nodes
                if len(node.rest.request("GET", "/onos/v1/cluster")["nodes"]) < len(self.nodes)]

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
        def roles(switch: Node) -> list[str]:
            """The master, and then the nodes that could take its place."""
            known = self.call("GET", f"mastership/{device_id(switch.dpid)}/role")
            return [known.get("master"), *known.get("backups", ())]

        def misplaced() -> list[Node]:
            return [switch for switch, node in masters.items() if roles(switch)[0] != node.id]

        def unconnected() -> list[Node]:
            return [switch for switch in masters if len(roles(switch)) < len(self.nodes)]

        wait_until("the switches to connect to every node", unconnected, timeout=90, interval=0.2)
        for switch in misplaced():
            self.call("PUT", "mastership",
                      {"deviceId": device_id(switch.dpid), "nodeId": masters[switch].id, "role": "MASTER"})
        wait_until("the switches to change their masters", misplaced, interval=0.2)
        # ONOS drops a connection over which Open vSwitch tells it that it is no longer the master.
        wait_until("the switches to connect again", unconnected, interval=0.2)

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
