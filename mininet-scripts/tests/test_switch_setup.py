"""Switches that are set up otherwise than the lab's: with in-band control, or with a tunnel for a link."""

import os
import re
import shlex

import pytest

from sidestep_lab import frames
from sidestep_lab.onos import device_id
from sidestep_lab.ovs import appctl, ip_batch, ofctl, vsctl
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import ROOT
from traffic import Wiretap, deliveries, unreachable

TUNNEL_PORT = 800
TUNNEL_END = "fd01::1"


def in_band(lab):
    return [problem.split()[0] for problem in lab.status()["problems"] if "disable-in-band=true" in problem]


def set_up_commands(*pages):
    return [line.strip() for page in pages
            for line in page.read_text().splitlines() if re.match(r"\s*ovs-vsctl set bridge .*fail_mode", line)]


def assert_arrives_once(lab, sender, frame):
    hosts = lab.network.hosts
    assert deliveries(hosts, sender, [frame], frame) == {host: [frame] for host in hosts if host is not sender}


def test_every_documented_set_up_turns_in_band_control_off():
    commands = set_up_commands(ROOT / "README.md", *(ROOT / "docs").rglob("*.md"))
    assert commands and [command for command in commands if "other-config:disable-in-band=true" not in command] == []


@pytest.mark.topology("ring")
def test_in_band_control_is_named_and_the_documented_set_up_turns_it_off(lab):
    nodes = lab.topology.nodes
    command, = set_up_commands(ROOT / "docs" / "operate" / "embedded.md")
    with Wiretap(lab.network.hosts) as wiretap:
        vsctl(*(word for node in nodes[1:]
                for word in ("--", "remove", "Bridge", node.bridge, "other_config", "disable-in-band")))
        wait_until("the switches to be named", lambda: in_band(lab) != [device_id(node.dpid) for node in nodes[1:]])
        check = frames.mac_bytes("01:80:c2:00:00:0e")
        assert [frame for host in lab.network.hosts for frame in wiretap.frames(host, check)
                if frame[12:14] == b"\x08\x06"] == []

    for node in nodes:
        vsctl(*shlex.split(command.split(" -- ")[0].replace(" s1 ", f" {node.bridge} "))[1:])
    wait_until("the warnings to end", lambda: in_band(lab))
    # The hidden flows would flood this, as it has the controller's address for its sender.
    sender = lab.network.hosts[0]
    assert_arrives_once(lab, sender, frames.gratuitous_arp(sender.mac, lab.controller.openflow[0]))
    lab.converge()


@pytest.mark.topology("ring", spoils=True)
def test_an_ipv6_vxlan_tunnel_is_a_link(lab):
    first, third = lab.topology.nodes[0], lab.topology.nodes[2]
    userspace = lab.network.switchd.datapath != "kernel"
    mac = "02:01:00:00:00:01"
    vsctl("add-br", "underlay", "--", "set", "Bridge", "underlay", f"other-config:hwaddr={mac}", "fail_mode=secure",
          f"datapath_type={'netdev' if userspace else 'system'}")
    ip_batch([f"address add {TUNNEL_END}/64 dev underlay nodad", "link set dev underlay up"])
    if userspace:
        ofctl("add-flow", "underlay", "udp6,actions=in_port")
        appctl("tnl/neigh/set", "underlay", TUNNEL_END, mac)
    vsctl(*(word for node, far in ((first, third), (third, first)) for word in (
        "--", "add-port", node.bridge, f"vx{node.dpid}", "--", "set", "Interface", f"vx{node.dpid}", "type=vxlan",
        f"options:remote_ip={TUNNEL_END}", f"options:in_key={node.dpid}", f"options:out_key={far.dpid}",
        f"ofport_request={TUNNEL_PORT}")))

    def not_yet_a_link():
        status = lab.status()
        return (status["links"]["up"] != len(lab.topology.links) + 1 or status["state"] != "converged") and status

    wait_until("the tunnel to be a link", not_yet_a_link, timeout=20)
    for sender in lab.network.hosts:
        assert_arrives_once(lab, sender, frames.ethernet(sender.mac, frames.BROADCAST, os.urandom(16)))
    lab.network.cut(*lab.topology.links_of(first))
    assert unreachable(lab.network.hosts) == []
