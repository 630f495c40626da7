"""Sidestep in a cluster: copies of ONOS_HOME, which keep their state in as many nodes of ATOMIX_HOME.

They all run ahead of other work, since a node that waits a few seconds for the processor loses its roles.
"""

import contextlib
import itertools
import json
import os
import re
import secrets
import tempfile
from pathlib import Path
from typing import Sequence

from . import linux
from .cluster_network import ClusterNetwork, Member
from .errors import LabError
from .onos import OnosController, device_id
from .onos_server import OPENFLOW_PORT, REST_PORT, PrivateServer, Server
from .ovs import vsctl
from .polling import wait_until
from .processes import Daemon
from .relay import LOOPBACK, Address
from .rest import RestClient
from .topology import Node

_ATOMIX_PORT = 5679
_CLUSTER_PORT = 9876
# The agent's script may name a collector that newer JVMs lack.
_ATOMIX_OPTIONS = "-XX:+IgnoreUnrecognizedVMOptions -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xms128m -Xmx512m"
_TERM = re.compile(r"This node is in charge of the switches, in term (\d+)")


class AtomixNode:
    """One of the nodes that hold the cluster's state. They form one Raft group, which needs a majority of them."""

    def __init__(self, home: Path, directory: Path, member: Member, group: Sequence[Member]) -> None:
        agent = home / "bin" / "atomix-agent"
        if not agent.is_file():
            raise LabError(f"ATOMIX_HOME: {home} is not an Atomix directory, as it has no bin/atomix-agent")
        self.member = member
        self.process: Daemon | None = None
        nodes = {each: {"id": each.name, "address": f"{each.peer_address}:{_ATOMIX_PORT}"} for each in group}
        raft = {"type": "raft", "partitions": 1, "partitionSize": len(group), "members": [m.name for m in group]}
        directory.mkdir()
        config = directory / "atomix.json"
        config.write_text(json.dumps({
            "cluster": {"clusterId": "lab", "node": nodes[member],
                        "discovery": {"type": "bootstrap", "nodes": list(nodes.values())}},
            "managementGroup": raft, "partitionGroups": {"raft": raft}}))
        self._command = [str(agent), "--config", str(config), "--data-dir", str(directory / "data"),
                         "--log-dir", str(directory), "--log-level", "INFO", "--http-host", LOOPBACK]

    def launch(self) -> None:
        """Starts it on the data that it has, and returns at once."""
        with self.member.inside():
            self.process = Daemon(self.member.name, self._command, {"JAVA_OPTS": _ATOMIX_OPTIONS})
        linux.hurry(self.process.pid)

    def wait_until_started(self) -> None:
        def starting() -> object:
            if not self.process:
                raise LabError(f"{self.member.name} has not been launched")
            self.process.require_running()
            return "Atomix listening at" not in self.log() and f"its last words are {self.log().splitlines()[-3:]}"

        wait_until(f"{self.member.name} to start", starting, timeout=120, interval=0.2)

    def kill(self) -> None:
        if self.process:
            self.process.kill()
        self.process = None

    def log(self) -> str:
        return self.process.output() if self.process else ""


class ClusterNode(PrivateServer):
    """One ONOS of a cluster."""

    def __init__(self, home: Path, member: Member, storage: Sequence[Member], secret: str) -> None:
        super().__init__(home)
        self.id = member.name
        self.member = member
        self.openflow = (member.address, OPENFLOW_PORT)
        self.rest = RestClient((member.address, REST_PORT), self.rest.credentials)
        web = self._karaf / "etc" / "org.ops4j.pax.web.cfg"
        web.write_text(f"{web.read_text()}\norg.ops4j.pax.web.listening.addresses={member.address}\n")
        (self._home / "config").mkdir(exist_ok=True)
        (self._home / "config" / "cluster.json").write_text(json.dumps({
            "name": "lab", "clusterSecret": secret,
            "node": {"id": self.id, "ip": member.peer_address, "port": _CLUSTER_PORT},
            "storage": [{"id": each.name, "ip": each.peer_address, "port": _ATOMIX_PORT} for each in storage]}))

    def launch(self) -> None:
        with self.member.inside():
            super().launch()
        for process in self.processes():
            linux.hurry(process.pid)

    def shell(self, *commands: str) -> str:
        with self.member.inside():
            return super().shell(*commands)

    def last_term(self) -> int:
        """The last term that Sidestep has begun here, or 0."""
        return max(map(int, _TERM.findall(self.log())), default=0)


class Cluster(Server):
    """Its own addresses are those of the first node."""

    def __init__(self, onos: Path, atomix: Path, size: int) -> None:
        secret = secrets.token_hex()
        self.nodes: list[ClusterNode] = []
        with contextlib.ExitStack() as stack:
            directory = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="atomix-")))
            self.network = stack.enter_context(contextlib.closing(ClusterNetwork()))
            storage = [self.network.join(f"atomix{number + 1}") for number in range(size)]
            self.atomix = [AtomixNode(atomix, directory / member.name, member, storage) for member in storage]
            for store in self.atomix:
                stack.callback(store.kill)
                store.launch()
            for number in range(size):
                self.nodes.append(ClusterNode(onos, self.network.join(f"onos{number + 1}"), storage, secret))
                stack.callback(self.nodes[-1].close)
            for store in self.atomix:
                store.wait_until_started()
            # Nodes that start at the same moment may never learn of each other.
            for node in self.nodes:
                node.launch()
                node.wait_until_started()
            # A node can fetch an app only from a node that it knows of.
            wait_until("the nodes to know each other", self.strangers, timeout=60, interval=0.3)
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

    def strangers(self) -> list[str]:
        """The nodes that do not see all the others at work."""
        def seen(node: ClusterNode) -> int:
            return [other["status"] for other in node.rest.request("GET", "/onos/v1/cluster")["nodes"]].count("READY")

        return [node.id for node in self.nodes if seen(node) < len(self.nodes)]


class OnosCluster(OnosController):
    """Serves one network, and is then closed. It asks the first node until it is told to `ask` another."""

    def __init__(self, size: int = 3) -> None:
        super().__init__()
        self._size = size
        self.nodes: list[ClusterNode] = []

    def ask(self, node: ClusterNode) -> None:
        self.rest = self.server.rest = node.rest

    def leader(self) -> ClusterNode:
        """The node that has last been in charge."""
        return max(self.nodes, key=ClusterNode.last_term)

    def connect_to_all(self, switches: Sequence[Node]) -> None:
        """Adds the other nodes to the controllers of switches that have only the first."""
        for node in self.nodes[1:]:
            _add_controller(switches, node.openflow)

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

        try:
            wait_until("the switches to connect to every node", unconnected, timeout=8, interval=0.2)
        except LabError:
            # A node that has been away may be connected and have no role, which it notices only once a minute.
            for switch, node in itertools.product(unconnected(), self.nodes):
                node.rest.request("GET", f"/onos/v1/mastership/{device_id(switch.dpid)}/request")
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


def _add_controller(switches: Sequence[Node], controller: Address) -> None:
    target = f'target="tcp:{controller[0]}:{controller[1]}"'
    vsctl(*(word for node in switches
            for word in ("--", f"--id=@{node.bridge}", "create", "Controller", target, "max_backoff=1000",
                         "--", "add", "Bridge", node.bridge, "controller", f"@{node.bridge}")))
