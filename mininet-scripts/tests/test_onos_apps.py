"""ONOS's other applications beside Sidestep: packet requests, access control lists and hidden intents."""

import contextlib
import dataclasses
import os
import socket
import struct

import pytest

from sidestep_lab import crowd, frames
from sidestep_lab.lsps import between
from sidestep_lab.onos import device_id
from sidestep_lab.ovs import ofctl
from sidestep_lab.polling import wait_until
from sidestep_lab.rest import RestError
from traffic import Wiretap, deliveries, unreachable

pytestmark = [pytest.mark.onos_only, pytest.mark.topology("ring")]

IPV4 = 0x0800
DISCOVER, OFFER, REQUEST, ACK = 1, 2, 3, 5
DHCP_COOKIE = bytes([99, 130, 83, 99])
DHCP_SERVER = {
    "ip": "10.7.0.1", "mac": "02:dc:00:00:00:01", "subnet": "255.255.255.0", "broadcast": "10.7.0.255",
    "router": "10.7.0.1", "domain": "10.7.0.1", "ttl": "63", "lease": "300", "renew": "150", "rebind": "200",
    "delay": "2", "timeout": "150", "startip": "10.7.0.10", "endip": "10.7.0.99",
}


def call(lab, method, path, body=None):
    """Calls ONOS's own REST API, which is all of ONOS that the kernel's guest can reach."""
    return lab.controller.rest.request(method, f"/onos/v1/{path}", body)


def has_policy(lab):
    return ["table=2," in ofctl("dump-flows", node.bridge) for node in lab.topology.nodes]


@contextlib.contextmanager
def active(lab, app):
    """Afterwards nothing of what the application asked for is left in the switches."""
    if app not in [known["name"] for known in call(lab, "GET", "applications")["applications"]]:
        pytest.skip(f"this ONOS lacks {app}")
    call(lab, "POST", f"applications/{app}/active")
    try:
        yield
    finally:
        lab.controller.thaw()
        call(lab, "DELETE", f"applications/{app}/active")
    wait_until("the policy to go", lambda: any(has_policy(lab)))
    lab.converge()


def lacks(lab, path, member=None):
    """Whether an application does not answer yet, or has nothing in that member of its answer."""
    try:
        answer = lab.controller.rest.request("GET", path)
    except RestError as error:
        return error
    return member and not answer[member]


def datagram(source, destination, ports, payload, tags=()):
    """A UDP frame between two (MAC, IPv4) pairs."""
    udp = struct.pack("!4H", *ports, 8 + len(payload), 0) + payload
    addresses = socket.inet_aton(source[1]) + socket.inet_aton(destination[1])
    header = struct.pack("!BBHIBB", 0x45, 0, 20 + len(udp), 0, 64, socket.IPPROTO_UDP)
    checksum = -sum(struct.unpack("!9H", header + addresses)) % 0xFFFF
    packet = header + struct.pack("!H", checksum) + addresses + udp
    return frames.ethernet(source[0], destination[0], packet, tags, IPV4)


def dhcp_exchange(lab, client, source, destination, kind, options=b""):
    """Sends one message, and returns the type and address of the only answer. No host sees the message."""
    xid = os.urandom(4)
    bootp = struct.pack("!4B4sHH16s16s192s", 1, 1, 6, 0, xid, 0, 0, b"", frames.mac_bytes(source[0]), b"")
    message = bootp + DHCP_COOKIE + bytes([53, 1, kind]) + options + b"\xff"
    hosts = lab.network.hosts
    with Wiretap(hosts) as wiretap:
        client.send(datagram(source, destination, (68, 67), message))
        wait_until("the DHCP server's answer", lambda: not wiretap.frames(client, xid), timeout=10)
        wiretap.flush(client)
        heard = {host: got for host in hosts if (got := wiretap.frames(host, xid))}
    assert {host: len(got) for host, got in heard.items()} == {client: 1}
    answer = heard[client][0]
    return answer[answer.index(DHCP_COOKIE + bytes([53, 1])) + 6], socket.inet_ntoa(answer[58:62])


def lease(lab, client, mac):
    ends = (mac, "0.0.0.0"), (frames.BROADCAST, "255.255.255.255")
    kind, address = dhcp_exchange(lab, client, *ends, DISCOVER)
    assert kind == OFFER and address.startswith("10.7.0.")
    assert dhcp_exchange(lab, client, *ends, REQUEST, bytes([50, 4]) + socket.inet_aton(address)) == (ACK, address)
    return address


def verified(lab):
    """The outcomes of a verification that has passed."""
    lab.converge()
    result = lab.controller.rest.get("verify")
    assert result["ok"], result
    return result["outcomes"]


def traced(lab, source, destination, port):
    query = {"from": source.ipv4, "to": destination.ipv4, "protocol": "udp", "sourcePort": 68, "destinationPort": port}
    return lab.controller.rest.get("trace", query)["outcome"]


@pytest.mark.kernel
@pytest.mark.topology("ring", spoils=True)
def test_known_and_new_hosts_get_leases_also_across_a_cut(lab):
    first, second, third = lab.network.hosts[:3]
    config = "network/configuration/apps/org.onosproject.dhcp"
    with active(lab, "org.onosproject.dhcp"), contextlib.ExitStack() as undo:
        wait_until("every switch to trap DHCP", lambda: not all(has_policy(lab)))
        undo.callback(call, lab, "DELETE", config)
        call(lab, "POST", config, {"dhcp": DHCP_SERVER})
        wait_until("the pool", lambda: lacks(lab, "/onos/dhcp/dhcp/available", "availableIP"))
        lab.lsps.add(between("voice", first, third, bandwidth="1M"))
        crowd.introduce(lab, [crowd.Station(f"02:ee:00:00:00:0{n}", f"10.9.9.{n}", second) for n in range(1, 6)])
        lab.converge()

        addresses = [lease(lab, host, host.mac) for host in (first, second)]
        addresses.append(lease(lab, third, "02:ee:00:00:01:01"))
        on_the_lsp = (first.mac, first.ipv4), (third.mac, third.ipv4)
        assert dhcp_exchange(lab, first, *on_the_lsp, DISCOVER) == (OFFER, addresses[0])
        assert verified(lab)["trapped"] > 0
        assert (traced(lab, first, third, 67), traced(lab, first, third, 69)) == ("trapped", "delivered")

        with lab.network.without(lab.topology.links[0]):
            assert lease(lab, first, first.mac) == addresses[0]
            addresses.append(lease(lab, first, "02:ee:00:00:01:02"))
            lab.converge()
            addresses.append(lease(lab, second, "02:ee:00:00:01:03"))
        assert len(set(addresses)) == len(addresses)

        lab.settle()
        with lab.controller.frozen():
            for host in lab.network.hosts:
                host.run("ip", "neigh", "flush", "all")
            assert unreachable(lab.network.hosts) == unreachable(lab.network.hosts, socket.AF_INET6) == []


def acl(lab, method, path="", rule=None):
    return call(lab, method, f"acl/rules{path}", rule)


def arriving(lab, source, destination, ports=(7, 9), tags=()):
    """Those of the UDP ports on which a datagram gets from one host to the other."""
    mark = os.urandom(16)
    sent = {port: datagram((source.mac, source.ipv4), (destination.mac, destination.ipv4), (68, port), mark, tags)
            for port in ports}
    got = deliveries(lab.network.hosts, source, sent.values(), mark).get(destination, [])
    return [port for port, frame in sent.items() if frame in got]


@pytest.mark.kernel
def test_a_denial_by_acl_holds_and_is_no_violation(lab):
    first, second, third, fourth = lab.network.hosts[:4]
    pair = {"srcIp": f"{first.ipv4}/32", "dstIp": f"{third.ipv4}/32"}

    def passing():
        return (arriving(lab, first, third), arriving(lab, first, second), arriving(lab, second, fourth),
                arriving(lab, second, fourth, tags=[frames.Tag(7, 0)]))

    def ipv6_in_onos():
        return [ip for host in call(lab, "GET", "hosts")["hosts"] for ip in host["ipAddresses"] if ":" in ip]

    def unknown(address):
        return not any(address in host["addresses"] for host in lab.status()["hosts"])

    first.run("ip", "neigh", "flush", "all")
    assert unreachable([first, third], socket.AF_INET6) == []
    wait_until("ONOS to learn an IPv6 address", lambda: first.ipv6 not in ipv6_in_onos())
    with active(lab, "org.onosproject.acl"), contextlib.ExitStack() as undo:
        wait_until("acl to answer", lambda: lacks(lab, "/onos/v1/acl/rules"))
        wait_until("ONOS to forget the addresses on which acl fails", ipv6_in_onos)
        second.run("ip", "address", "add", "fd00::ac1/64", "dev", second.interface, "nodad")
        undo.callback(second.run, "ip", "address", "delete", "fd00::ac1/64", "dev", second.interface)
        assert unreachable([first, dataclasses.replace(second, ipv6="fd00::ac1")], socket.AF_INET6) == []
        wait_until("Sidestep to learn a new IPv6 address", lambda: unknown("fd00::ac1"))
        assert not unknown(first.ipv6) and ipv6_in_onos() == []

        lab.lsps.add(between("voice", first, third, bandwidth="1M"))
        assert passing() == ([7, 9],) * 4
        acl(lab, "POST", rule={**pair, "ipProto": "UDP", "dstTpPort": 7, "action": "allow"})
        acl(lab, "POST", rule=pair)
        # With no source, acl writes to the destination's switch alone.
        acl(lab, "POST", rule={"dstIp": f"{fourth.ipv4}/32", "ipProto": "UDP", "dstTpPort": 9})
        enforced = [7], [7, 9], [7], [7]
        wait_until("the denials", lambda: passing() != enforced)

        assert verified(lab)["denied"] > 0
        assert (traced(lab, first, third, 7), traced(lab, first, third, 9)) == ("delivered", "denied")
        assert lab.status()["problems"] == []
        with lab.controller.frozen():
            for link in lab.topology.links[:3]:
                with lab.network.without(link):
                    assert passing() == enforced, f"without link {link.id}"
        lab.settle()

        denial, = (rule for rule in acl(lab, "GET")["aclRules"] if "srcIp" in rule and rule["action"] == "DENY")
        acl(lab, "DELETE", f"/{denial['id']}")
        wait_until("one denial to go", lambda: passing() != ([7, 9], [7, 9], [7], [7]))
        assert verified(lab)["denied"] > 0
    assert passing() == ([7, 9],) * 4
    assert "denied" not in verified(lab)


def test_a_hidden_intent_or_flow_is_named_while_it_is_there(lab):
    first, _, third = lab.network.hosts[:3]
    owner = "org.onosproject.cli"

    def hidden():
        return sorted(problem.split(" is hidden in ")[0] for problem in lab.status()["problems"])

    def add_flow(app, port):
        flow = {"deviceId": device_id(first.port.dpid), "priority": 100, "isPermanent": True,
                "treatment": {"instructions": []}, "selector": {"criteria": [{"type": "IN_PORT", "port": port}]}}
        undo.callback(call, lab, "DELETE", "flows", call(lab, "POST", f"flows?appId={app}", {"flows": [flow]}))

    with contextlib.ExitStack() as undo:
        add_flow("org.example.elsewhere", 99)
        add_flow("org.example.edge", first.port.number)
        undo.callback(call, lab, "DELETE", f"intents/{owner}/backup")
        intent = {"type": "HostToHostIntent", "appId": owner, "key": "backup", "priority": 100,
                  "one": f"{first.mac}/None", "two": f"{third.mac}/None"}
        call(lab, "POST", "intents", intent)
        wait_until("just these to be named", lambda: {f"intent backup of {owner}", "org.example.edge"} ^ set(hidden()))
        wait_until("the intent", lambda: call(lab, "GET", f"intents/{owner}/backup")["state"] != "INSTALLED")
        assert unreachable(lab.network.hosts) == []
    wait_until("both to go", hidden)
