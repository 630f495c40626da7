"""Whatever joins two edge ports, a broadcast arrives once, and the port that is shut for it is named."""

import contextlib
import os
import struct

import pytest

from sidestep_lab import frames
from sidestep_lab.edge_loop import EdgeLoop
from sidestep_lab.onos import device_id
from sidestep_lab.ovs import ofctl, vsctl
from sidestep_lab.polling import wait_until
from traffic import Wiretap, deliveries, unreachable

BDDP = struct.pack("!H", 0x8942)

pytestmark = pytest.mark.topology("ring")


def name(port):
    return f"{device_id(port.dpid)}/{port.number}"


def shut(lab):
    return sorted(problem.split()[0] for problem in lab.status()["problems"] if " is shut: it hears" in problem)


def is_open(lab, port):
    return bool(ofctl("dump-flows", lab.network.bridge(port.dpid), f"table=0,in_port={port.number}").count("actions="))


def wait_until_shut(lab, *ports):
    wait_until(f"just {ports} to be shut", lambda: shut(lab) != sorted(map(name, ports)) and lab.status(), timeout=15)
    wait_until("the controller to converge", lambda: lab.status()["state"] != "converged")


def assert_broadcast_arrives_once(lab, sender):
    mark = os.urandom(16)
    got = deliveries(lab.network.hosts, sender, [frames.ethernet(sender.mac, frames.BROADCAST, mark)], mark)
    assert {host: len(copies) for host, copies in got.items()} == {h: 1 for h in lab.network.hosts if h is not sender}


@contextlib.contextmanager
def behind(loop, lab, host):
    """Moves a host's cable from its switch to the bridge."""
    interface = lab.network.interface(host.port)
    vsctl("del-port", interface)
    loop.attach(interface)
    try:
        yield
    finally:
        loop.detach(interface)
        vsctl("add-port", lab.network.bridge(host.port.dpid), interface,
              "--", "set", "Interface", interface, f"ofport_request={host.port.number}")


def test_ports_that_come_up_on_one_bridge_stay_shut_but_for_one(lab):
    hosts, (first, _, third, *_) = lab.network.hosts, lab.topology.nodes
    loop = EdgeLoop(lab.network, [first, first, third])
    with Wiretap(hosts[1:2]) as wiretap, loop, behind(loop, lab, hosts[4]):
        mark = os.urandom(16)
        sent = []

        def broadcasting():
            sent.append(frames.ethernet(hosts[0].mac, frames.BROADCAST, mark + bytes([len(sent) % 256]) * 2))
            hosts[0].send(sent[-1])
            return sum(is_open(lab, port) for port in loop.ports) == 0 or len(shut(lab)) < 2

        wait_until("one port to open", broadcasting, timeout=12)
        closed = [port for port in loop.ports if not is_open(lab, port)]
        assert len(closed) == 2
        wait_until_shut(lab, *closed)
        kept, = set(loop.ports) - set(closed)
        assert all(f"from {name(kept)}," in problem for problem in lab.status()["problems"])
        for sender in (hosts[0], hosts[4]):
            assert_broadcast_arrives_once(lab, sender)
        assert wiretap.frames(hosts[1], mark) == sent
        assert unreachable(hosts) == []
    lab.converge()


def test_a_storm_is_stopped_its_hosts_are_put_right_and_the_port_reopens(lab):
    hosts, (first, _, third, *_) = lab.network.hosts, lab.topology.nodes
    silent = hosts[1]
    loop = EdgeLoop(lab.network, [first, third])
    loop.open(joined=False)
    with contextlib.closing(loop):
        wait_until("both ports to open", lambda: not all(is_open(lab, port) for port in loop.ports))
        with lab.controller.frozen():
            loop.join(*loop.ports)
            with Wiretap(hosts[3:4]) as wiretap:
                silent.announce()
                storm = frames.gratuitous_arp(silent.mac, silent.ipv4)
                wait_until("a storm", lambda: len(wiretap.frames(hosts[3], storm)) < 10)
        wait_until_shut(lab, loop.ports[1])
        mark = os.urandom(16)
        for sender in (hosts[0], hosts[3]):
            frame = frames.ethernet(sender.mac, silent.mac, mark)
            assert deliveries(hosts, sender, [frame], mark).get(silent) == [frame]
        assert_broadcast_arrives_once(lab, hosts[3])
        assert unreachable(hosts) == []

        loop.leave(loop.ports[1])
        wait_until_shut(lab)
        assert is_open(lab, loop.ports[1])
    lab.converge()


@pytest.mark.embedded_only
def test_the_same_port_stays_shut_through_a_restart(lab):
    first, _, third, *_ = lab.topology.nodes
    loop = EdgeLoop(lab.network, [first, third])
    loop.open(joined=False)
    with contextlib.closing(loop):
        loop.unplug(loop.ports[0])
        loop.join(*loop.ports)
        wait_until("the higher port to open", lambda: not is_open(lab, loop.ports[1]) or is_open(lab, loop.ports[0]))
        loop.plug(loop.ports[0])
        wait_until_shut(lab, loop.ports[0])

        logged = len(lab.controller.log())
        lab.controller.restart()

        wait_until_shut(lab, loop.ports[0])
        assert "stands by" not in lab.controller.log()[logged:]
        assert [is_open(lab, port) for port in loop.ports] == [False, True]
        assert_broadcast_arrives_once(lab, lab.network.hosts[1])
    lab.converge()


def test_a_host_can_shut_no_port_but_its_own(lab):
    sender, *others = lab.network.hosts[::-1]
    with Wiretap([sender]) as wiretap:

        def reflecting():
            for probe in [frame for frame in wiretap.frames(sender) if frame[12:14] == BDDP][-1:]:
                for other in others:
                    addressed = frames.mac_bytes(other.mac) + frames.mac_bytes(sender.mac)
                    sender.send(probe, *(addressed + b"\x81\x00\x00\x05" * tags + probe[12:] for tags in range(3)))
            return not shut(lab)

        wait_until("its port to be shut", reflecting, timeout=10)
    wait_until_shut(lab, sender.port)
    assert unreachable(others) == []
    # A port that goes down starts afresh, which is quicker than waiting for the probes to be missed.
    sender.run("ip", "link", "set", "dev", sender.interface, "down")
    wait_until_shut(lab)
    sender.run("ip", "-batch", "-", stdin=f"link set dev {sender.interface} up\n"
                                          f"address replace {sender.ipv6}/64 dev {sender.interface} nodad\n")
    lab.converge()


@pytest.mark.onos_only
def test_a_link_on_which_onos_does_not_discover_makes_no_storm(lab, server):
    link = lab.topology.links[0]
    logged = len(lab.controller.log())
    paths = [f"network/configuration/ports/{name(end).replace('/', '%2F')}/linkDiscovery" for end in link.ends]
    for path in paths:
        lab.controller.call("POST", path, {"enabled": False})
    try:
        with lab.network.without(link):
            lab.converge()
        wait_until("one end to be shut", lambda: len(set(shut(lab)) & set(map(name, link.ends))) != 1)
        wait_until("the controller to converge", lambda: lab.status()["state"] != "converged")
        for sender in lab.network.hosts:
            assert_broadcast_arrives_once(lab, sender)
        assert unreachable(lab.network.hosts) == []
        assert len(lab.controller.call("GET", "links")["links"]) == 2 * len(lab.topology.links) - 2
        assert [line for line in lab.controller.log()[logged:].splitlines()
                if "ERROR" in line or ("WARN" in line and "LinkDiscovery" in line)] == []
    finally:
        for path in paths:
            lab.controller.call("DELETE", path)
    with lab.network.without(link):
        lab.converge()
    lab.converge()
