"""What discovery makes of late probes, of addresses that move, and of what ONOS knew before it."""

import dataclasses
import time
from datetime import datetime

import pytest

from labels import Capture, hops, leg
from late_relay import LateRelay
from sidestep_lab import frames, pace
from sidestep_lab.lsps import between
from sidestep_lab.onos import device_id
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import run
from sidestep_lab.stream import Stream
from traffic import unreachable

pytestmark = pytest.mark.topology("triangle")

LONGER_THAN_ANY_TEST = 600
ONOS_PORT_HOLD = 4


def events(lab):
    return lab.controller.rest.get("events", {"limit": 1000})["events"]


def links_lost(lab, earlier):
    return [event["message"] for event in events(lab) if " is down: " in event["message"] and event not in earlier]


def test_a_controller_that_is_behind_drops_only_the_link_that_is_really_silent(lab):
    dead = lab.topology.link("s1-s2")
    first, _, third = lab.network.hosts
    with LateRelay(lab.controller.openflow) as relay:
        lab.network.connect(relay.address)
        wait_until("the switches to use the relay", lambda: len(lab.network.connections(relay.address)) < 3)
        lab.settle()
        earlier = events(lab)

        with Stream([(first, third)], rate=pace.rate(200)) as stream:
            start = stream.sent
            relay.delay = LONGER_THAN_ANY_TEST
            lab.network.silence(dead)
            wait_until("status to say that the controller is behind",
                       lambda: not any("is behind" in line for line in lab.status()["problems"]), timeout=40)
            assert lab.status()["state"] == "converging"
            assert links_lost(lab, earlier) == []

            relay.delay = 0
            lab.converge()
            assert stream.measure(lambda: None).recovered
            assert stream.lost(start, stream.sent - round(stream.rate / 10)) == (0,)
        assert links_lost(lab, earlier) == [f"link {lab.live_link_id(dead)} is down: probes do not cross it both ways"]
        assert unreachable(lab.network.hosts) == []
        lab.network.restore(dead)
        lab.network.connect(lab.controller.openflow)
    lab.settle()


@pytest.mark.onos_only
def test_links_whose_lldp_onos_refuses_as_late_stay_up_and_a_new_link_waits(lab):
    new = lab.topology.link("s1-s2")
    with LateRelay(lab.controller.openflow) as relay:
        lab.network.connect(relay.address)
        wait_until("the switches to use the relay", lambda: len(lab.network.connections(relay.address)) < 3)
        lab.network.cut(new)
        lab.settle()
        earlier, updates = events(lab), lab.status()["updates"]

        relay.delay = 2
        lab.network.restore(new)
        wait_until("ONOS to drop all its links", lambda: lab.controller.call("GET", "links")["links"], timeout=40)
        assert unreachable(lab.network.hosts) == []
        status = lab.status()
        assert (status["state"], status["links"]["up"], status["updates"]) == ("converging", 2, updates)

        relay.delay = 0
        lab.converge()
        assert links_lost(lab, earlier) == []
        lab.network.connect(lab.controller.openflow)
    lab.settle()


@pytest.mark.onos_only
def test_a_link_of_which_onos_has_lost_one_direction_returns_after_a_cut(lab):
    link = lab.topology.link("s1-s2")
    end = min(link.ends)
    path = f"network/configuration/ports/{device_id(end.dpid)}%2F{end.number}/linkDiscovery"
    lab.controller.call("POST", path, {"enabled": False})
    try:
        with lab.network.without(link):
            lab.converge()
        lab.settle()
        assert len(lab.controller.call("GET", "links")["links"]) == 2 * len(lab.topology.links) - 1
        with lab.network.without(lab.topology.link("s1-s3")):
            lab.converge()
            assert unreachable(lab.network.hosts) == []
    finally:
        lab.controller.call("DELETE", path)
    lab.settle()


def test_an_address_that_moves_counts_at_its_newest_host_and_an_lsp_follows_it(lab):
    old, new, client = lab.network.hosts
    address = old.ipv4.rsplit(".", 1)[0] + ".200"

    def claim(member):
        def misplaced():
            member.send(frames.gratuitous_arp(member.mac, address))
            owners = [host["mac"].lower() for host in lab.status()["hosts"] if address in host["addresses"]]
            return owners != [member.mac] and [owners]

        wait_until(f"the address to be at {member} only", misplaced, timeout=10)

    def assert_carried_to(member):
        node = next(node.id for node in lab.topology.nodes if node.dpid == member.port.dpid)
        wait_until("the LSP to follow", lambda: leg(lab, "service")["primary"]["nodes"][-1] != node)
        lab.converge()
        path = leg(lab, "service")["primary"]
        with Capture(lab, hops(lab, path)[-1]) as capture:
            client.run("ip", "neighbour", "replace", address, "lladdr", member.mac, "dev", client.interface)
            member.run("ip", "address", "add", f"{address}/32", "dev", member.interface)
            try:
                with Stream([(client, dataclasses.replace(member, ipv4=address))], rate=pace.rate(200)):
                    assert list(capture.stacks()) == [(path["label"],)]
            finally:
                member.run("ip", "address", "delete", f"{address}/32", "dev", member.interface)
                client.run("ip", "neighbour", "delete", address, "dev", client.interface)

    claim(old)
    claim(new)
    lab.lsps.add({**between("service", client, new, bestEffort=True, protection="link"), "to": address})
    assert_carried_to(new)
    claim(old)
    assert_carried_to(old)


@pytest.mark.onos_only
def test_in_a_running_onos_only_a_port_that_comes_up_is_held(lab):
    lab.controller.deactivate()
    lab.controller.activate()
    lab.converge()
    times = {}
    for event in events(lab):
        times.setdefault(event["message"].split()[0], datetime.fromisoformat(event["time"].replace("Z", "+00:00")))
    waited = (times["host"] - times["switch"]).total_seconds()
    print(f"the first edge port opened after {waited} s")
    assert waited < ONOS_PORT_HOLD - 1
    assert unreachable(lab.network.hosts) == []

    interface = lab.network.interface(lab.network.hosts[0].port)
    run("ip", "link", "set", interface, "down")
    wait_until("the host to go", lambda: len(lab.status()["hosts"]) == len(lab.network.hosts))
    start = time.monotonic()
    run("ip", "link", "set", interface, "up")
    lab.converge()
    assert time.monotonic() - start >= ONOS_PORT_HOLD - 0.2
