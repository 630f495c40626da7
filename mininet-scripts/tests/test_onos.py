"""Sidestep as a citizen of ONOS: its stores, its log, its shell, its configuration and its life cycle."""

import contextlib
import json
import os
import pty
import re
import select
import subprocess
import termios
import time

import pytest

from sidestep_lab import rules
from sidestep_lab.onos import APP, COMPONENT, device_id, link_key
from sidestep_lab.ovs import ofctl
from sidestep_lab.polling import wait_until
from sidestep_lab.rest import RestClient, RestError
from sidestep_lab.rules import Rules
from sidestep_lab.stream import Loss, Stream
from traffic import assert_survives_each_cut, unreachable

pytestmark = [pytest.mark.onos_only, pytest.mark.topology("ring")]

COMMANDS = ["status", "links", "detours", "routes", "trace", "events", "verify", "preview"]
FLOW_MANAGER = "org.onosproject.net.flow.impl.FlowRuleManager"


@pytest.fixture
def set_property(lab):
    changed = set()

    def set_to(name, value):
        changed.add(name)
        lab.controller.call("POST", f"configuration/{COMPONENT}", {name: value})

    yield set_to
    lab.controller.call("DELETE", f"configuration/{COMPONENT}", dict.fromkeys(changed, ""))


def stored(lab, kind):
    return [rule for rule in lab.controller.call("GET", kind)[kind] if rule["appId"] == APP]


def all_rules(lab):
    return {node.bridge: rules.read(node.bridge) for node in lab.topology.nodes}


def ages(lab, leaving_out=None):
    """How long ago each flow, group and meter was last written, by the switches' own count."""
    found = {}
    for node in lab.topology.nodes:
        dumps = (ofctl(dump, node.bridge) for dump in ("dump-flows", "dump-group-stats", "meter-stats"))
        for line in "".join(dumps).splitlines():
            age = re.search(r"(cookie=\w+|group_id=\d+|meter:\d+).*?duration[=:]([\d.]+)s", line)
            if age and not (leaving_out and leaving_out in line):
                found[node.bridge, age[1]] = float(age[2])
    return found


@contextlib.contextmanager
def untouched(lab):
    """Fails if a rule is added, removed or sent again during the block. ONOS may send its packet requests again."""
    before, began = ages(lab, leaving_out="priority=40000,"), time.monotonic()
    yield
    watched, after = time.monotonic() - began, ages(lab, leaving_out="priority=40000,")
    assert after.keys() == before.keys()
    assert [rule for rule, age in after.items() if age < before[rule] + watched - 0.1] == []


def spares_unknown_flows(lab):
    return lab.controller.call("GET", f"configuration/{FLOW_MANAGER}")[FLOW_MANAGER]["allowExtraneousRules"] == "true"


def complaints(log):
    return [line for line in log.splitlines() if re.search(r"\| (WARN|ERROR) +\|", line)]


def problems_naming(lab, text):
    return [problem for problem in lab.status()["problems"] if text in problem]


def assert_all_added(lab):
    def pending():
        return [rule for kind in ("flows", "groups") for rule in stored(lab, kind) if rule["state"] != "ADDED"]

    def miscounted():
        switches = lab.status()["switches"]
        return [kind for kind in ("flows", "groups")
                if not len(stored(lab, kind)) == sum(switch[kind] or 0 for switch in switches) > 0]

    wait_until("every rule to be ADDED", lambda: miscounted() or pending(), interval=0.5)


def test_from_activation_on_every_rule_is_added_none_is_sent_again_and_onos_does_not_complain(lab, server):
    lab.controller.deactivate()
    start = len(server.log())
    lab.controller.activate()
    lab.converge()
    with lab.network.without(lab.topology.links[0]):
        lab.converge()
    lab.converge()
    assert APP in server.active_apps()
    assert_all_added(lab)

    before, began = ages(lab), time.monotonic()
    assert len(before) > len(stored(lab, "flows")) + len(stored(lab, "groups"))
    while (watched := time.monotonic() - began) < 60:
        assert unreachable(lab.network.hosts) == []
        after = ages(lab)
        assert after.keys() == before.keys()
        assert [rule for rule, age in after.items() if age < before[rule] + watched - 0.1] == []
        time.sleep(2)
    assert_all_added(lab)
    lab.controller.deactivate()
    assert complaints(server.log()[start:]) == []
    lab.controller.activate()


def test_every_command_answers_in_text_and_json_and_has_help(lab, server):
    arguments = {"trace": "--fail s1-s2 --protocol tcp --source-port 80 s1 10.0.0.3",
                 "routes": "--node s1 --destination s2", "events": "--limit 1", "verify": "--failures 2",
                 "preview": "--leave s5"}
    lines = [f"sidestep-{name}{option} {arguments.get(name, '')}" for name in COMMANDS for option in ("", " -j")]
    output = server.shell(*lines, *(f"sidestep-{name} --help" for name in COMMANDS), "sidestep-trace nobody s1")

    answers = dict(zip(COMMANDS, (json.loads(line) for line in output.splitlines() if line.startswith("{"))))
    assert list(answers) == COMMANDS
    assert answers["status"]["links"] == {"up": 5, "down": 0}
    assert {link["id"] for link in answers["links"]["links"]} == {link.id for link in lab.topology.links}
    assert answers["detours"] == {"mode": "always", "detours": []}
    assert [route["primary"] for route in answers["routes"]["routes"]] == ["s1-s2"]
    assert answers["trace"]["path"] == ["s1", "s5", "s4", "s3"]
    assert len(answers["events"]["events"]) == 1
    assert (answers["verify"]["ok"], answers["verify"]["failures"]) == (True, 2)
    assert answers["preview"]["unprotected"] == ["s1-s2", "s2-s3", "s3-s4"]
    for text in ("5 up, 0 down", "s1 > s5 > s4 > s3", "no violation", "'nobody'"):
        assert text in output
    for name in COMMANDS:
        assert f"onos:sidestep-{name} [options]" in output


def test_tab_completes_commands_links_switches_and_hosts(lab, server):
    terminal, client_end = pty.openpty()
    termios.tcsetwinsize(terminal, (40, 200))

    def expect(text):
        shown = bytearray()

        def absent():
            while select.select([terminal], [], [], 0)[0]:
                shown.extend(os.read(terminal, 65536))
            # The shell colours the part of each offer that has been typed.
            plain = re.sub(rb"\x1b\[[0-9;]*m", b"", shown)
            return None if text.encode() in plain else plain[-300:]

        wait_until(f"the shell to show {text}", absent)

    with open(terminal, "wb", buffering=0) as keyboard, open(client_end) as screen, subprocess.Popen(
            server.client(), stdin=screen, stdout=screen, stderr=screen, env={**os.environ, "TERM": "xterm"}) as client:
        try:
            expect("@root")
            for typed, offered in [("sidestep-ver", "ify"), ("sidestep-trace --fail s", "s3-s4"),
                                   ("sidestep-routes --node s", "s4"), ("sidestep-trace s1 10.0.", "10.0.0.5")]:
                keyboard.write(f"\x15{typed}\t\t".encode())
                expect(offered)
        finally:
            keyboard.write(b"\x15logout\r")
            try:
                client.wait(10)
            finally:
                client.kill()


def test_the_rest_api_wants_onoss_login_and_names_what_is_wrong(lab):
    rest = lab.controller.rest
    for client, route, status, cause in [
        (RestClient(rest.address), "status", 401, ""),
        (RestClient(rest.address, (rest.credentials[0], "wrong")), "status", 401, ""),
        (rest, "nothing", 404, "no route 'nothing'"),
        (rest, "verify?failures=many", 400, "whole number"),
    ]:
        with pytest.raises(RestError, match=cause) as refusal:
            client.get(route)
        assert refusal.value.status == status


def test_five_deactivations_leave_no_rule_thread_or_listener(lab, server):
    def leftovers():
        held = all_rules(lab).values()
        flows = [flow for switch in held for flow in switch.flows if "priority=40000," not in flow]
        return flows + [group for switch in held for group in switch.groups]

    def threads():
        return re.findall(r'^"(sidestep[^"]*)"', server.inspect("Thread.print"), re.MULTILINE)

    def listener_owners():
        """Counts the live objects that our listeners belong to. Each activation loads their classes anew."""
        histogram = server.inspect("GC.class_histogram").split()
        return [histogram.count(f"org.sidestep.onos.{name}")
                for name in ("Sidestep", "dataplane.OnosDataplane", "dataplane.OnosOpenFlow")]

    assert leftovers() and "sidestep-control" in threads() and all(listener_owners())
    counts = []
    for _ in range(5):
        lab.controller.deactivate()
        assert leftovers() == []
        assert stored(lab, "flows") + stored(lab, "groups") == []
        wait_until("our threads to end", threads, interval=1)
        counts.append(listener_owners())
        lab.controller.activate()
        lab.converge()
        assert unreachable(lab.network.hosts) == []
    # Each ONOS service remembers the last listener that it called, so a few owners stay. A leak keeps every one.
    assert all(last - first < 4 for first, last in zip(counts[0], counts[-1])), counts
    assert_survives_each_cut(lab)


def test_an_upgrade_that_keeps_the_rules_loses_nothing_and_changes_nothing(lab, set_property):
    first, second = lab.network.hosts[0], lab.network.hosts[2]
    before = all_rules(lab)

    def upgrade():
        set_property("keepRules", "true")
        lab.controller.install()
        assert all_rules(lab) == before
        lab.controller.activate()
        lab.converge()

    with Stream([(first, second), (second, first)], rate=500) as stream:
        assert stream.measure(upgrade) == Loss((0, 0), recovered=True)
    assert lab.status()["updates"]["rulesChanged"] == 0
    assert all_rules(lab) == before


@pytest.mark.parametrize("harm", ["wiped", "groups deleted", "reconnected empty"])
def test_a_harmed_switch_gets_back_exactly_its_rules_and_onos_agrees(lab, harm):
    node = lab.topology.node("s2")
    before = rules.read(node.bridge)
    if harm == "reconnected empty":
        lab.network.disconnect(node)
        rules.replace(node.bridge, Rules())
        lab.network.connect(lab.controller.openflow, [node])
    elif harm == "wiped":
        rules.replace(node.bridge, Rules())
    else:
        ofctl("del-groups", node.bridge)

    wait_until("the rules to return", lambda: rules.read(node.bridge) != before, timeout=60, interval=0.2)
    lab.converge()
    assert_all_added(lab)
    assert_survives_each_cut(lab)


def test_a_flow_that_onos_does_not_know_is_still_deleted(lab):
    before = rules.read("s2")
    ofctl("add-flow", "s2", "table=30,priority=60000,ip,nw_dst=192.0.2.1,actions=drop")
    wait_until("the stray flow to go", lambda: rules.read("s2") != before, interval=0.2)
    assert spares_unknown_flows(lab)


def test_status_says_when_a_restart_would_cost_traffic_and_deactivation_undoes_the_setting(lab):
    def allow(value):
        lab.controller.call("POST", f"configuration/{FLOW_MANAGER}", {"allowExtraneousRules": value})

    allow("false")
    wait_until("the warning", lambda: not problems_naming(lab, "allowExtraneousRules"))
    allow("true")
    wait_until("the warning to go", lambda: problems_naming(lab, "allowExtraneousRules"))
    lab.controller.deactivate()
    assert not spares_unknown_flows(lab)
    lab.controller.activate()
    lab.converge()
    assert spares_unknown_flows(lab)


def test_the_shell_and_rest_drain_a_link_whose_id_has_slashes(lab, server):
    link = lab.topology.links[0]
    for key in link_key(link.source, link.target), link_key(link.target, link.source):
        lab.controller.call("POST", "network/configuration", {"links": {key: {"sidestep": {}}}})
    try:
        wait_until("the link's default id", lambda: "/" not in lab.live_link_id(link))
        name = lab.live_link_id(link)
        output = server.shell(f"sidestep-drain --dry-run {name}", f"sidestep-drain {name}", "sidestep-drain -j",
                              f"sidestep-undrain {name}", "sidestep-drain -j", "sidestep-undrain --help")
        listed = [json.loads(line)["drains"] for line in output.splitlines() if line.startswith("{")]
        assert [[(drain["name"], drain["state"]) for drain in each] for each in listed] == [[(name, "drained")], []]
        assert "onos:sidestep-undrain [options]" in output

        lab.drains.add(name)
        assert lab.live_links()[link.ends]["avoided"] == "drained"
        lab.drains.remove(name)
        assert lab.drains.all() == []
    finally:
        lab.controller.configure(lab.topology)
    wait_until("the file's id", lambda: lab.live_link_id(link) != link.id)


def test_a_conflicting_app_is_named_while_it_is_active(lab):
    lab.controller.call("POST", "applications/org.onosproject.proxyarp/active")
    try:
        wait_until("the warning", lambda: not problems_naming(lab, "org.onosproject.proxyarp conflicts"))
    finally:
        lab.controller.call("DELETE", "applications/org.onosproject.proxyarp/active")
    wait_until("the warning to go", lambda: problems_naming(lab, "proxyarp"))


def test_a_bad_property_is_refused_with_its_cause_and_the_last_good_one_stays(lab, server, set_property):
    def shown():
        return lab.controller.call("GET", f"configuration/{COMPONENT}")[COMPONENT]["detourMode"]

    set_property("detourMode", "on-failure")
    wait_until("the mode to change", lambda: lab.status()["detourMode"] != "on-failure")
    set_property("detourMode", "sometimes")
    wait_until("the value to be set back", lambda: shown() != "on-failure")
    assert "'sometimes' is no detour mode" in complaints(server.log())[-1]
    assert lab.status()["detourMode"] == "on-failure"


def test_bad_link_configuration_is_refused_and_onoss_own_is_honoured(lab):
    link = lab.topology.links[0]
    keys = [link_key(link.source, link.target), link_key(link.target, link.source)]

    def post(kind, subject, config):
        return lab.controller.call("POST", "network/configuration", {kind: {subject: config}})

    def described(*members):
        return tuple(lab.live_links()[link.ends][member] for member in members)

    assert "capacity: 'fast' is not a rate" in post("links", keys[0], {"sidestep": {"capacity": "fast"}})["message"][0]
    assert described("id", "capacity") == (link.id, link.capacity)
    port = f"{device_id(link.source.dpid)}/{link.source.number}"
    try:
        for key in keys:
            post("links", key, {"sidestep": {}})
        post("ports", port, {"bandwidthCapacity": {"capacityMbps": 70}})
        wait_until("the port's bandwidth", lambda: described("capacity") != (70e6,))
        post("links", keys[0], {"basic": {"bandwidth": 40, "metric": 1.5, "latency": 2_000_000}})
        wait_until("the link's own values", lambda: described("capacity", "cost", "delay") != (40e6, 1.5, 0.002))
    finally:
        lab.controller.call("DELETE", f"network/configuration/ports/{port.replace('/', '%2F')}")
        lab.controller.call("DELETE", f"network/configuration/links/{keys[0].replace('/', '%2F')}/basic")
        lab.controller.configure(lab.topology)
    wait_until("the file's values", lambda: described("id", "cost") != (link.id, link.cost))
