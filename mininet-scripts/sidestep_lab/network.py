"""The emulated network: a Mininet on the lab's own Open vSwitch, and the faults that can befall it."""

import contextlib
import ipaddress
import re
import resource
from pathlib import Path
from typing import Any, Iterable, Iterator, Sequence

from mininet.net import Mininet
from mininet.node import OVSSwitch

from . import datapath, shaping
from .host import Host
from .ovs import OpenVSwitch, ip_batch, ofctl, remake_bridge, vsctl
from .polling import wait_until
from .processes import run
from .relay import Address
from .shaping import Queues
from .topology import HOST_PORT, Link, Node, Port, Topology

LINK_MTU = 1600
BFD_MILLISECONDS = 50

_IPV4_BASE = ipaddress.IPv4Address("10.0.0.0")
_IPV6_BASE = ipaddress.IPv6Address("fd00::")


class Network:
    """A switch and a host for each node. It has no controller and no rules until it is given some.

    Links are `shaped` to their capacity, with `queues` or with none that the switch knows of. Open vSwitch
    takes some milliseconds longer to notice a cut when it has queues to look after.
    """

    def __init__(self, topology: Topology, shaped: bool = True, queues: Queues | None = Queues()) -> None:
        self.topology = topology
        self._shaped = shaped
        self._queues = queues
        self.hosts: list[Host] = []
        self.cut_links: set[Link] = set()
        """Those that carry nothing, with or without a carrier."""
        self._silenced: set[Link] = set()
        self.state_changes = 0
        """How often links have been cut or restored."""
        self.switchd = OpenVSwitch()
        self.mininet: Any = None
        self._interfaces: dict[Port, str] = {}
        self._cleanup = contextlib.ExitStack()

    def __enter__(self) -> "Network":
        with contextlib.ExitStack() as stack:
            stack.enter_context(self.switchd)
            stack.callback(self._end_shells)
            self._build()
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def host(self, node: Node) -> Host:
        """The host that the node started with."""
        return self.hosts[node.position - 1]

    def bridge(self, dpid: int) -> str:
        return self.topology.node_at(dpid).bridge

    def interface(self, port: Port) -> str:
        return self._interfaces[port]

    def connect(self, controller: Address, nodes: Iterable[Node] | None = None) -> None:
        """Points switches, by default all, at a controller. A switch that had none empties its tables."""
        self._set_controller(f"tcp:{controller[0]}:{controller[1]}", nodes or self.topology.nodes)

    def disconnect(self, node: Node) -> None:
        """Takes a switch off its controller. It keeps its rules, as it still has one to wait for."""
        self._set_controller("unix:nobody-listens", [node])

    def connections(self, controller: Address) -> set[str]:
        """The local ends of the switches' present connections to a controller."""
        rows = run("ss", "-Htn", "state", "established", "dport", f":{controller[1]}").splitlines()
        return {row.split()[2] for row in rows}

    def cut(self, *links: Link) -> None:
        """Takes links down at both ends, as Mininet's `link ... down` does."""
        self.cut_links.update(links)
        self._set_state(links, "down")

    def silence(self, *links: Link) -> None:
        """Makes links drop every frame, both ways, while their carrier stays up."""
        interfaces = self._interfaces_of(set(links) - self._silenced)
        self.cut_links.update(links)
        self._silenced.update(links)
        self.state_changes += 1
        shaping.drop_everything(interfaces)

    def restore(self, *links: Link) -> None:
        """Undoes `cut` and `silence`."""
        shaping.stop_dropping(self._interfaces_of(self._silenced.intersection(links)))
        self._silenced.difference_update(links)
        self._set_state(links, "up")
        self.cut_links.difference_update(links)

    def set_bfd(self, enabled: bool) -> None:
        """Turns BFD on or off on every link, and returns once all that work are live."""
        settings = (f"bfd:enable={str(enabled).lower()}",
                    f"bfd:min_tx={BFD_MILLISECONDS}", f"bfd:min_rx={BFD_MILLISECONDS}")
        self.state_changes += 1
        vsctl(*(word for interface in self._interfaces_of(self.topology.links)
                for word in ("--", "set", "Interface", interface, *settings)))
        self.wait_until_noticed(self.topology.links)

    @contextlib.contextmanager
    def without(self, *links: Link) -> Iterator[None]:
        """Cuts links for the length of a block. On entry and after exit, the switches have noticed."""
        self.cut(*links)
        try:
            self.wait_until_noticed(links)
            yield
        finally:
            self.restore(*links)
        self.wait_until_noticed(links)

    def wait_until_noticed(self, links: Sequence[Link]) -> None:
        """Waits until the switches take these links for live if they work, and for dead if not."""
        def is_live(port: Port) -> bool:
            description = ofctl("dump-ports-desc", self.bridge(port.dpid))
            return bool(re.search(rf"^ {port.number}\(.*\n.*config:.*\n.*state:.*LIVE", description, re.MULTILINE))

        wait_until(
            "the switches to notice a link's state",
            lambda: [end for link in links for end in link.ends if is_live(end) == (link in self.cut_links)],
            interval=0.01,
        )

    def set_mtu(self, link: Link, mtu: int) -> None:
        ip_batch([f"link set dev {self.interface(end)} mtu {mtu}" for end in link.ends])

    def set_host_mtu(self, host: Host, mtu: int) -> None:
        """Sets both ends of its cable."""
        run("ip", "link", "set", "dev", self.interface(host.port), "mtu", str(mtu))
        host.run("ip", "link", "set", "dev", host.interface, "mtu", str(mtu))

    def shape_links(self) -> None:
        """Holds each link to its capacity, in a network that was not `shaped` from the start."""
        rates = {self.interface(port): rate for link in self.topology.links
                 for port, rate in ((link.source, link.capacity), (link.target, link.reverse_capacity)) if rate}
        if rates and self._queues:
            shaping.with_queues(rates, self._queues, self.switchd.datapath)
        elif rates:
            shaping.without_queues(rates)

    def introduce_hosts(self) -> None:
        """Gives each host every other's address for good, so that no packet waits for ARP."""
        for host in self.hosts:
            host.run("ip", "-batch", "-", stdin="".join(
                f"neighbour replace {other.ipv4} lladdr {other.mac} dev {host.interface}\n"
                for other in self.hosts if other is not host))

    def add_hosts(self, nodes: Iterable[Node]) -> list[Host]:
        """Plugs one more host into each of the given switches; a node may be repeated."""
        hosts = [self._create_host(self._free_port(node)) for node in nodes]
        self._attach(hosts)
        return hosts

    def move_host(self, host: Host, port: Port | Node) -> None:
        """Unplugs a host and plugs it into a given port, or into a new port of a given switch."""
        interface = self._interfaces.pop(host.port)
        vsctl("del-port", interface)
        host.port = port if isinstance(port, Port) else self._free_port(port)
        self._interfaces[host.port] = interface
        self._attach([host])

    def swap_numbers(self, first: Port, second: Port, controller: Address | None = None) -> None:
        """Gives two ports of one switch each other's number, while both keep their carrier.

        With a `controller`, the switch is deleted and made again at once, and connects to it without any rule.
        """
        moves = {first: second, second: first}
        self.state_changes += 1
        self.topology.renumber(moves)
        self.cut_links = {self.topology.link(link.id) for link in self.cut_links}
        self._interfaces = {moves.get(port, port): name for port, name in self._interfaces.items()}
        for host in self.hosts:
            host.port = moves.get(host.port, host.port)
        node = self.topology.node_at(first.dpid)
        numbers = {name: port.number for port, name in self._interfaces.items() if port.dpid == node.dpid}
        if controller:
            remake_bridge(node.bridge, numbers)
            self.connect(controller, [node])
        else:
            vsctl(*(word for name, number in numbers.items()
                    for word in ("--", "set", "Interface", name, f"ofport_request={number}")))
        self._enlarge_buffers()

    def _build(self) -> None:
        # Mininet's own set-up would raise machine-wide sysctls and never put them back.
        Mininet.inited = True
        _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
        self.mininet = Mininet(controller=None, build=False)
        for node in self.topology.nodes:
            self.mininet.addSwitch(node.bridge, cls=OVSSwitch, dpid=f"{node.dpid:016x}", batch=True,
                                   datapath=self.switchd.datapath, protocols="OpenFlow13")
            self._create_host(Port(node.dpid, HOST_PORT))
        for link in self.topology.links:
            self._create_link(link)
        self.mininet.built = True
        self.mininet.start()
        datapath.check(node.bridge for node in self.topology.nodes)
        if self._shaped:
            self.shape_links()
        self._enlarge_buffers()

    def _create_host(self, port: Port) -> Host:
        number = len(self.hosts) + 1
        mac = "02:00:" + number.to_bytes(4, "big").hex(":")
        ipv4, ipv6 = str(_IPV4_BASE + number), str(_IPV6_BASE + number)
        shell = self.mininet.addHost(f"h{number}")
        wire = self.mininet.addLink(shell, self.bridge(port.dpid), port2=port.number, addr1=mac)
        self._adopt(port, wire.intf2.name)
        shell.setIP(ipv4, 8)
        host = Host(shell.name, shell.pid, mac, ipv4, ipv6, port)
        host.run("ip", "-batch", "-", stdin=f"link set lo up\naddress add {ipv6}/64 dev {host.interface} nodad\n")
        if self.switchd.datapath == "user":
            host.finish_checksums_itself()
        self.hosts.append(host)
        return host

    def _create_link(self, link: Link) -> None:
        wire = self.mininet.addLink(self.bridge(link.source.dpid), self.bridge(link.target.dpid),
                                    port1=link.source.number, port2=link.target.number)
        self._adopt(link.source, wire.intf1.name)
        self._adopt(link.target, wire.intf2.name)
        self.set_mtu(link, LINK_MTU)
        if self.switchd.datapath == "kernel":  # Unlike a wire, a veth would carry a host's unsegmented packets whole.
            for end in link.ends:
                run("ethtool", "--offload", self.interface(end), "tx", "off")

    def _adopt(self, port: Port, interface: str) -> None:
        """Records a switch port, and stops Linux from speaking IPv6 on it as if it were a host's."""
        self._interfaces[port] = interface
        Path(f"/proc/sys/net/ipv6/conf/{interface}/disable_ipv6").write_text("1")

    def _attach(self, hosts: list[Host]) -> None:
        commands = []
        for host in hosts:
            interface = self.interface(host.port)
            commands += ["--", "add-port", self.bridge(host.port.dpid), interface,
                         "--", "set", "Interface", interface, f"ofport_request={host.port.number}"]
        vsctl(*commands)
        self._enlarge_buffers()

    def _enlarge_buffers(self) -> None:
        port = self.hosts[0].port
        self.switchd.enlarge_buffers(self.bridge(port.dpid), port.number)

    def _free_port(self, node: Node) -> Port:
        used = [port.number for port in self._interfaces if port.dpid == node.dpid]
        return Port(node.dpid, max(used, default=0) + 1)

    def _set_controller(self, target: str, nodes: Iterable[Node]) -> None:
        commands = []
        for node in nodes:
            commands += ["--", f"--id=@{node.bridge}", "create", "Controller", f'target="{target}"', "max_backoff=1000",
                         "--", "set", "Bridge", node.bridge, f"controller=@{node.bridge}"]
        vsctl(*commands)

    def _set_state(self, links: Iterable[Link], state: str) -> None:
        if interfaces := self._interfaces_of(links):
            self.state_changes += 1
            ip_batch([f"link set dev {interface} {state}" for interface in interfaces])

    def _interfaces_of(self, links: Iterable[Link]) -> list[str]:
        return [self.interface(end) for link in links for end in (link.source, link.target)]

    def _end_shells(self) -> None:
        for shell in self.mininet.values() if self.mininet else ():
            shell.terminate()
