"""Sidestep in a part of a network, and taking a running one over from other applications and handing it back."""

import contextlib
import json
import os
import re
import time

import pytest

from sidestep_lab import frames, rules
from sidestep_lab.onos import APP, device_id
from sidestep_lab.ovs import ofctl
from sidestep_lab.polling import wait_until
from sidestep_lab.rest import RestError
from sidestep_lab.stream import Stream
from sidestep_lab.topology import Topology
from traffic import Wiretap, deliveries, unreachable

pytestmark = pytest.mark.topology("ring")

FWD = "org.onosproject.fwd"
SCOPE = f"network/configuration/apps/{APP}/scope"
INTENT_OWNER = "org.onosproject.core"
ARP_TARGET = 32
"""Where a request has the target's MAC address, which is free for a mark. ONOS drops what follows the request."""


@pytest.fixture
def set_scope(lab):
    def post(scope):
        return lab.controller.call("POST", "network/configuration", {"apps": {APP: {"scope": scope}}})

    yield post
    lab.controller.activate()
    lab.controller.call("DELETE", SCOPE)
    lab.converge()


@contextlib.contextmanager
def fwd(lab, _=None):
    """Its flows outlast the test, as those of a busy network outlast a short trial of Sidestep."""
    component = f"{FWD}.ReactiveForwarding"
    settings = f"configuration/{component}"
    lab.controller.call("POST", f"applications/{FWD}/active")
    try:
        wait_until("fwd to start", lambda: component not in lab.controller.call("GET", "configuration"))
        lab.controller.call("POST", settings, {"flowTimeout": "600"})
        yield
    finally:
        lab.controller.call("DELETE", settings, {"flowTimeout": ""})
        lab.controller.call("DELETE", f"applications/{FWD}/active")
        wait_until("fwd's flows to go", lambda: flows_of(lab, FWD), 60, 0.3)


@contextlib.contextmanager
def intent(lab, pair):
    """Nothing carries ARP beside an intent, so the two hosts are told of each other."""
    for host, other in (pair, pair[::-1]):
        host.run("ip", "neighbour", "replace", other.ipv4, "lladdr", other.mac, "dev", host.interface)
    lab.controller.call("POST", "intents", {"type": "HostToHostIntent", "appId": INTENT_OWNER, "priority": 100,
                                            "key": "pair", "one": f"{pair[0].mac}/None", "two": f"{pair[1].mac}/None"})
    try:
        yield
    finally:
        lab.controller.call("DELETE", f"intents/{INTENT_OWNER}/pair")
        wait_until("the intent's flows to go", lambda: flows_of(lab, "org.onosproject.net.intent"), 60, 0.3)
        for host, other in (pair, pair[::-1]):
            host.run("ip", "neighbour", "del", other.ipv4, "dev", host.interface)


def flows_of(lab, app):
    return sum(flow["appId"] == app for flow in lab.controller.call("GET", "flows")["flows"])


def programmed(lab):
    """The switches that hold a group, a meter, or a flow that is neither ONOS's nor that of fwd or an intent."""
    return [bridge for bridge, (held, meters) in rules.everywhere(lab.topology).items()
            if held.groups or meters or any(re.search(r"table=|priority=(45|50)000\b", flow) for flow in held.flows)]


def await_taken(lab, *switches):
    def obstacle():
        try:
            status = lab.status()
        except RestError as error:
            return error
        taken = tuple(switch["id"] for switch in status["switches"])
        return (status["state"], taken) != ("converged", switches) and (status["state"], taken, status["problems"])

    wait_until(f"Sidestep to have taken just {switches}", obstacle, 60)


def tagged_packets(lab):
    """How many packets Sidestep's flows have sent into the fabric."""
    dumps = "".join(ofctl("dump-flows", node.bridge, "table=20") for node in lab.topology.nodes)
    return sum(int(count) for count in re.findall(r"n_packets=(\d+).*push_vlan", dumps))


def await_carrying(lab):
    lab.converge()
    before = tagged_packets(lab)
    wait_until("Sidestep to carry the stream", lambda: tagged_packets(lab) < before + 200)


def assert_lossless(stream, what, event):
    began, first = time.monotonic(), stream.sent
    loss = stream.measure(event)
    print(f"{what}: {loss.packets} of {2 * (stream.sent - first)} lost in {time.monotonic() - began:.1f} s")
    assert (what, loss.packets, loss.recovered) == (what, 0, True)


def both_ways(one, other):
    return Stream([(one, other), (other, one)])


def link_packets(lab):
    """How many packets have entered any link."""
    return sum(int(re.search(r"tx pkts=(\d+)", ofctl("dump-ports", lab.network.bridge(end.dpid), str(end.number)))[1])
               for link in lab.topology.links for end in link.ends)


def arp_copies(lab, sender, listeners):
    """How often each host gets a broadcast ARP request, counted once later ones have reached the listeners."""
    request = frames.gratuitous_arp(sender.mac, sender.ipv4)
    with Wiretap(lab.network.hosts) as wiretap:
        marks = [os.urandom(6) for _ in range(4)]
        for mark in marks:
            sender.send(request[:ARP_TARGET] + mark + request[ARP_TARGET + len(mark):])
            wait_until("the request to arrive", lambda: [h for h in listeners if not wiretap.frames(h, mark)], 10)
        return {host: len(got) for host in lab.network.hosts if (got := wiretap.frames(host, marks[0]))}


@pytest.mark.onos_only
@pytest.mark.parametrize("other", [fwd, intent])
def test_a_stream_loses_nothing_when_it_is_taken_over_and_handed_back(lab, set_scope, other):
    onos, pair = lab.controller, (lab.network.hosts[0], lab.network.hosts[2])
    onos.deactivate()
    with other(lab, pair), both_ways(*pair) as stream:
        assert_lossless(stream, "takeover by activation", lambda: (onos.activate(), await_carrying(lab)))
        assert_lossless(stream, "hand-back by deactivation", onos.deactivate)
        assert programmed(lab) == []

        set_scope({"take": []})
        assert_lossless(stream, "activation with nothing taken", lambda: (onos.activate(), await_taken(lab)))
        wait_until("the switches to be seen", lambda: len(lab.status()["leftOut"]["switches"]) < 5)
        wait_until("the others' rules to be read", lambda: onos.rest.get("preview")["problems"])
        preview = onos.rest.get("preview")
        assert [len(preview[part]) for part in ("switches", "links", "hosts")] == [5, 5, 5]
        assert preview["unprotected"] == []
        assert any("is hidden in s1, s3" in conflict for conflict in preview["conflicts"])
        assert onos.rest.get("preview", {"leave": "s5"})["unprotected"] == ["s1-s2", "s2-s3", "s3-s4"]
        assert programmed(lab) == []

        assert_lossless(stream, "takeover by scope", lambda: (set_scope({}), await_carrying(lab)))
        assert_lossless(stream, "hand-back by scope", lambda: (set_scope({"take": []}), await_taken(lab)))
        assert programmed(lab) == []


@pytest.mark.onos_only
def test_half_of_a_network_runs_under_sidestep_and_the_rest_under_fwd(lab, set_scope):
    h1, h2, h3, h4, h5 = lab.network.hosts
    s1, s2, s3, _, _ = (device_id(node.dpid) for node in lab.topology.nodes)
    with fwd(lab), both_ways(h1, h3) as ours:
        scope = {"take": [s1, s2, s3], "leave": [f"{s2}/1"]}
        assert_lossless(ours, "narrowing", lambda: (set_scope(scope), await_taken(lab, "s1", "s2", "s3")))
        assert programmed(lab) == ["s1", "s2", "s3"]
        left = lab.status()["leftOut"]
        assert [switch["id"] for switch in left["switches"]] == ["s4", "s5"]
        assert [tuple(port.values()) for port in left["ports"]] == [
            ("s1", 3, "s5/3"), ("s2", 1, None), ("s3", 3, "s4/2")]
        assert unreachable([h2, h4, h5], timeout=15) == []
        assert arp_copies(lab, h1, [h3]) == {h3: 1}
        for sender, listeners in ((h2, [h4, h5]), (h4, [h2, h5])):
            copies = arp_copies(lab, sender, listeners)
            assert set(copies.values()) == {1} and sender not in copies
        assert lab.controller.rest.get("verify")["ok"]
        assert lab.status()["problems"] == []

        with both_ways(h2, h4) as theirs:
            def restart():
                lab.controller.deactivate()
                lab.controller.activate()
                await_taken(lab, "s1", "s2", "s3")

            assert_lossless(theirs, "a restart, to fwd's half", restart)
            assert programmed(lab) == ["s1", "s2", "s3"]
            assert_lossless(ours, "fwd's floods, to Sidestep's half", lambda: arp_copies(lab, h5, [h2, h4]))
    before, began = link_packets(lab), time.monotonic()
    assert unreachable([h1, h3]) == []
    assert link_packets(lab) - before < 50 + 50 * (time.monotonic() - began)


@pytest.mark.onos_only
def test_an_invalid_scope_takes_nothing(lab, set_scope):
    assert "no switch is called 's1'" in str(set_scope({"take": ["s1"]}))
    assert len(lab.status()["switches"]) == 5

    for scope, cause in (({"tkae": []}, "unknown member 'tkae'"), ([], "give an object")):
        lab.controller.deactivate()
        set_scope(scope)
        lab.controller.activate()
        wait_until("the switches to be seen", lambda: len(lab.status()["leftOut"]["switches"]) < 5)
        status = lab.status()
        assert (status["state"], status["switches"], programmed(lab)) == ("stalled", [], [])
        assert [cause in problem for problem in status["problems"]] == [True]


@pytest.mark.embedded_only
def test_what_the_topology_file_leaves_out_is_handed_back_and_gets_no_flood(lab, tmp_path):
    whole = lab.topology
    file = tmp_path / "part.json"
    scope = {"leave": ["s5", "s4/3", "s1/3", "s2/1"]}
    file.write_text(json.dumps({**json.loads(whole.path.read_text()), "scope": scope}))
    part = Topology(file, {"nodes": [], "links": [], "routes": []})
    h1, _, h3, h4, _ = lab.network.hosts
    try:
        lab.controller.configure(part)
        await_taken(lab, "s1", "s2", "s3", "s4")
        assert rules.read("s5") == rules.Rules()
        assert [switch["edgePorts"] for switch in lab.status()["switches"]] == [[1], [], [1], [1]]
        with Wiretap(lab.network.hosts) as wiretap:
            assert deliveries([h1, h3, h4], h1, [frames.ethernet(h1.mac, frames.BROADCAST, b"mark")], b"mark")
            assert [host for host in lab.network.hosts if wiretap.frames(host, b"mark")] == [h3, h4]
    finally:
        lab.controller.configure(whole)
    lab.converge()
