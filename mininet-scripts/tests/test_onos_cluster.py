"""Sidestep in a cluster of three ONOS nodes and three Atomix nodes, which the tests share."""

import contextlib
import http.client
import json
import os
import re
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from labels import all_rules, hops, host, leg
from sidestep_lab import linux
from sidestep_lab.lab import Lab
from sidestep_lab.lsps import between
from sidestep_lab.network import LINK_MTU
from sidestep_lab.onos_cluster import OnosCluster
from sidestep_lab.polling import wait_until
from sidestep_lab.rest import RestError
from sidestep_lab.stream import Loss, Stream
from sidestep_lab.topology import Topology
from test_detours import load_leaving
from test_onos import assert_all_added, problems_naming, spares_unknown_flows, untouched
from traffic import assert_bulk_tcp

pytestmark = [
    pytest.mark.onos_only,
    pytest.mark.skipif(not (os.environ.get("ONOS_HOME") and os.environ.get("ATOMIX_HOME")),
                       reason="a cluster needs ONOS_HOME, and an Atomix 3.1 directory as ATOMIX_HOME"),
]

LSPS = "/onos/sidestep/lsps"
# The head of Sidestep's map, as it is on its way to Atomix: a term and the name of a piece.
HEAD = re.compile(rb"term:\d+ [0-9a-f]{8}-")
NOTHING_LOST = Loss((0, 0), recovered=True)


@pytest.fixture(scope="module")
def running(request, controller, shared_lab):
    shared_lab.close()
    controller.close()
    with contextlib.closing(OnosCluster()) as cluster:
        cluster.timers = controller.timers
        with Lab(Topology.load(request.path.with_name("topologies") / "ladder.json"), cluster) as lab:
            cluster.connect_to_all(lab.topology.nodes)
            yield lab


@pytest.fixture
def lab(running):
    """A follower is asked. Each node is the master of two switches, so every path changes masters on its way."""
    cluster = running.controller
    repair(cluster)
    leader, follower, third = roles(running)
    cluster.ask(follower)
    share_out(running, ay=follower, cx=third, bd=leader)
    running.settle(timeout=120)
    for drain in running.drains.all():
        running.drains.remove(drain["name"])
    running.lsps.apply([])
    yield running
    cluster.thaw()
    for store in cluster.server.atomix:
        if store.process:
            store.process.thaw()
    cluster.server.network.partition([])
    running.network.restore(*running.network.cut_links)
    print("\n".join(cluster.log().splitlines()[-60:]))


@pytest.fixture
def stream(lab):
    """A thousand packets a second in a guaranteed LSP, and as many back through the fabric."""
    a, d = host(lab, "a"), host(lab, "d")
    lab.lsps.add(between("kept", a, d, bandwidth="4M"))
    lab.settle()
    with Stream([(a, d), (d, a)]) as both:
        yield both


def roles(lab):
    leader = lab.controller.leader()
    return leader, *(node for node in lab.controller.nodes if node is not leader)


def share_out(lab, **masters):
    lab.controller.set_masters({lab.topology.node(name): node for names, node in masters.items() for name in names})


def repair(cluster):
    """Starts the nodes that have been killed."""
    for store in cluster.server.atomix:
        if not store.process:
            store.launch()
            store.wait_until_started()
    for node in cluster.nodes:
        if not node.processes():
            node.restart()


def fetch(node, route):
    with contextlib.closing(http.client.HTTPConnection(*node.rest.address, timeout=30)) as connection:
        connection.request("GET", f"/onos/sidestep/{route}", headers=node.rest.headers())
        response = connection.getresponse()
        return response.status, response.getheader("Content-Type"), response.read().decode()


def await_takeover(lab, former):
    wait_until("another node to take over", lambda: lab.controller.leader() is former, 90, interval=0.2)
    lab.settle(timeout=120)


def state_on(node):
    """None if the node answers that it cannot tell."""
    status, _, body = fetch(node, "status")
    assert status in (200, 503)
    return json.loads(body).get("state")


def assert_all_agree(lab, lsps, drains=()):
    for node in lab.controller.nodes:
        wait_until(f"{node.id} to say converged", lambda: state_on(node) != "converged", 120, interval=0.2)
        assert sorted(lsp["name"] for lsp in node.rest.get("lsps")["lsps"]) == sorted(lsps)
        assert sorted(drain["name"] for drain in node.rest.get("drains")["drains"]) == sorted(drains)
    assert_verified(lab)


def events_naming(lab, text):
    return [event for event in lab.controller.rest.get("events", {"limit": 40})["events"] if text in event["message"]]


def assert_verified(lab):
    assert lab.controller.rest.get("verify")["ok"]


@contextlib.contextmanager
def freezing_at_the_next_commit(node, stores):
    """Freezes Atomix nodes once `node` has sent the call that makes a write take effect, before they can answer."""
    def watch():
        with contextlib.suppress(PermissionError):
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
        while True:
            frame, (_, _, direction, *_) = wire.recvfrom(1 << 16)
            if direction == socket.PACKET_OUTGOING and HEAD.search(frame):
                break
        for store in stores:
            os.killpg(store.process.pid, signal.SIGSTOP)

    with node.member.inside():
        wire = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
        wire.bind(("peers", linux.ETH_P_ALL))
    wire.settimeout(30)
    with wire, ThreadPoolExecutor(1) as pool:
        watching = pool.submit(watch)
        yield
        watching.result()


def test_the_leaders_probes_pass_through_other_nodes_both_ways(lab, stream):
    """The leader is the master neither of the host's switch nor of any neighbour of b."""
    jumbo, b = host(lab, "a"), lab.topology.node("b")

    def mtus():
        return {each["node"]: each["mtu"] for each in lab.status()["hosts"] if each["mtu"] != 1500}

    def disconnect():
        lab.network.disconnect(b)
        lab.converge(unreachable=[b])

    def reconnect():
        lab.network.connect(lab.controller.openflow, [b])
        lab.controller.connect_to_all([b])
        lab.settle()

    lab.network.set_host_mtu(jumbo, 9000)
    try:
        wait_until("the host's MTU to be found", lambda: mtus() != {"a": 9000}, 90, interval=0.2)
    finally:
        lab.network.set_host_mtu(jumbo, 1500)
    wait_until("the host's MTU to be as before", mtus, 90, interval=0.2)
    lab.settle()

    try:
        assert stream.measure(disconnect) == NOTHING_LOST
    finally:
        reconnected = stream.measure(reconnect)
    assert reconnected == NOTHING_LOST


def test_every_node_gives_the_leaders_answers(lab):
    leader, follower, _ = roles(lab)
    for route, status in [("routes?node=a&destination=d", 200), ("trace?from=a&to=d&fail=a-b&fail=c-d", 200),
                          ("", 200), ("page/nodes", 200), ("nothing", 404), ("lsps/%C3%A9", 404)]:
        assert fetch(follower, route) == fetch(leader, route)
        assert fetch(follower, route)[0] == status
    assert "\nsidestep_" in fetch(follower, "metrics")[2]
    assert lab.status()["problems"] == []

    output = follower.shell(f"sidestep-lsp-add --from {host(lab, 'a').ipv4} --to {host(lab, 'b').ipv4} "
                            "--bandwidth 1M voice", "sidestep-status -j")
    assert [json.loads(line)["links"]["up"] for line in output.splitlines() if line.startswith("{")] == [7]
    assert [lsp["name"] for lsp in leader.rest.get("lsps")["lsps"]] == ["voice"]


def test_the_leader_meters_counts_probes_and_audits_another_nodes_switches(lab, stream):
    def carried():
        return (load_leaving(lab, hops(lab, leg(lab, "kept")["primary"])[0]) or {}).get("carried", 0)

    lab.lsps.update("kept", bandwidth="5M")
    assert ["rate=5000" in meter for meter in all_rules(lab)[lab.topology.node("a").bridge][1]
            if "kbps" in meter] == [True]
    wait_until("the stream to be counted", lambda: carried() < 300_000)
    assert_verified(lab)
    assert_all_added(lab)

    narrow = lab.topology.link("a-b")
    lab.network.set_mtu(narrow, 1500)
    try:
        with lab.network.without(narrow):
            lab.converge()
        wait_until("the MTU to be found", lambda: not events_naming(lab, "a-b has an MTU below"))
    finally:
        lab.network.set_mtu(narrow, LINK_MTU)
        with lab.network.without(narrow):
            lab.converge()


def test_requests_on_all_nodes_at_once_never_overbook(lab):
    def add(number):
        spec = between(f"lsp{number}", host(lab, "a"), host(lab, "b"), bandwidth="3M", dscp=number + 1)
        try:
            lab.controller.nodes[number % 3].rest.request("POST", LSPS, spec, timeout=90)
            return spec["name"]
        except RestError as error:
            assert error.status == 409
            return None

    with ThreadPoolExecutor(10) as pool:
        admitted = sorted(filter(None, pool.map(add, range(10))))

    # Two links of 10 Mb/s leave the switch a, and each LSP needs one for its primary and the other for its backup.
    assert len(admitted) == 3
    for node in lab.controller.nodes:
        assert sorted(lsp["name"] for lsp in node.rest.get("lsps")["lsps"]) == admitted
    assert_verified(lab)


def test_switches_change_their_masters_untouched(lab, stream):
    leader, follower, third = roles(lab)
    updates = lab.status()["updates"]

    def swap():
        share_out(lab, ay=leader, cx=follower, bd=third)
        assert_all_added(lab)
        lab.settle()

    with untouched(lab):
        assert stream.measure(swap) == NOTHING_LOST
    assert lab.status()["updates"] == updates


def test_a_frozen_leader_is_replaced_and_writes_nothing_when_it_wakes(lab, stream):
    leader = lab.controller.leader()
    (process,) = leader.processes()
    stale = between("stale", host(lab, "d"), host(lab, "a"), bandwidth="6M", dscp=12)

    def replace():
        process.freeze()
        await_takeover(lab, leader)

    def wake():
        process.thaw()
        lab.controller.ask(leader)
        lab.settle(timeout=120)
        lab.controller.set_masters({lab.topology.node("a"): leader})
        assert_all_added(lab)

    with untouched(lab):
        assert stream.measure(replace) == NOTHING_LOST
    lab.lsps.add(between("newer", host(lab, "d"), host(lab, "a"), bandwidth="6M", dscp=10))
    lab.drains.add("x-y")
    lab.settle()
    with ThreadPoolExecutor(1) as pool, untouched(lab):
        # It fits only into the ledger that the frozen node remembers.
        waiting = pool.submit(leader.rest.request, "POST", LSPS, stale, timeout=90)
        assert stream.measure(wake) == NOTHING_LOST
        assert waiting.exception().status in (409, 503)

    assert lab.controller.leader() is not leader
    assert sorted(lsp["name"] for lsp in lab.lsps.all()) == ["kept", "newer"]
    assert_verified(lab)


def test_a_write_that_times_out_is_not_reported_as_not_made(lab, stream):
    leader = lab.controller.leader()
    quorum = lab.controller.server.atomix[:2]
    doubtful = between("doubtful", host(lab, "b"), host(lab, "y"), bandwidth="1M")

    def stored(node):
        return sorted(lsp["name"] for lsp in node.rest.get("lsps")["lsps"])

    def time_out():
        with freezing_at_the_next_commit(leader, quorum), pytest.raises(RestError, match="may or may not") as answer:
            lab.controller.rest.request("POST", LSPS, doubtful, timeout=90)
        assert answer.value.status == 503
        for store in quorum:
            store.process.thaw()
        lab.settle(timeout=120)
        wait_until("the outcome to be known", lambda: problems_naming(lab, "it is not known whether"))

    assert stream.measure(time_out) == NOTHING_LOST
    present = stored(lab.controller)
    assert present in (["kept"], ["doubtful", "kept"])

    former = lab.controller.leader()
    successor = next(node for node in lab.controller.nodes if node is not former)
    lab.controller.ask(successor)
    (process,) = former.processes()
    process.freeze()
    await_takeover(lab, former)
    process.thaw()
    assert_all_agree(lab, present)


def test_a_leader_that_is_cut_off_writes_nothing_and_does_not_say_converged(lab, stream):
    leader = lab.controller.leader()
    network = lab.controller.server.network
    stale = between("stale", host(lab, "d"), host(lab, "a"), bandwidth="6M", dscp=12)

    def cut_off():
        network.partition([leader.member])
        wait_until("another node to take over", lambda: lab.controller.leader() is leader, 90, interval=0.2)
        assert state_on(leader) is None
        lab.settle(timeout=120)

    def heal():
        network.partition([])
        assert_all_agree(lab, ["kept", "newer"], ["x-y"])
        # ONOS's index of groups on that node has missed the changes to these switches.
        share_out(lab, axy=leader)
        assert_all_added(lab)

    def undrain():
        lab.drains.remove("x-y")
        lab.settle()

    with untouched(lab):
        assert stream.measure(cut_off) == NOTHING_LOST
    lab.lsps.add(between("newer", host(lab, "d"), host(lab, "a"), bandwidth="6M", dscp=10))
    lab.drains.add("x-y")
    lab.settle()
    with untouched(lab):
        with pytest.raises(RestError) as refusal:
            leader.rest.request("POST", LSPS, stale, timeout=90)
        assert refusal.value.status == 503
        assert state_on(leader) is None
        assert stream.measure(heal) == NOTHING_LOST
    assert stream.measure(undrain) == NOTHING_LOST
    assert_all_agree(lab, ["kept", "newer"])


def test_losing_the_leader_and_an_atomix_node_loses_nothing_and_the_next_cut_is_protected(lab, stream):
    leader = lab.controller.leader()
    # The follower's copy of ONOS's flow store has not caught up with this when the leader dies.
    lab.drains.add("x-y")
    before = leg(lab, "kept")

    def kill():
        leader.kill()
        lab.controller.server.atomix[0].kill()
        await_takeover(lab, leader)
        assert_all_added(lab)

    with untouched(lab):
        assert stream.measure(kill) == NOTHING_LOST
    assert (leg(lab, "kept")["primary"], lab.lsps.show("kept")["state"]) == (before["primary"], "protected")
    assert [drain["name"] for drain in lab.drains.all()] == ["x-y"]

    lab.drains.remove("x-y")
    lab.lsps.add(between("rung", host(lab, "x"), host(lab, "y"), bandwidth="1M"))
    assert leg(lab, "rung")["primary"]["links"] == ["x-y"]
    assert stream.measure(lambda: lab.network.cut(lab.topology.link("x-y"))).recovered
    lab.settle()
    wait_until("protection", lambda: [lsp["name"] for lsp in lab.lsps.all() if lsp["state"] != "protected"])
    assert_verified(lab)
    with lab.controller.frozen(), lab.network.without(lab.topology.link(before["primary"]["links"][0])):
        assert_bulk_tcp(host(lab, "a"), host(lab, "d"))
    lab.settle()

    def rejoin():
        repair(lab.controller)
        assert_all_agree(lab, ["kept", "rung"])

    assert stream.measure(rejoin) == NOTHING_LOST


def test_deactivation_clears_the_switches_of_all_nodes(lab):
    """It comes last, since ONOS may not activate an application on a node that has once been cut off."""
    lab.lsps.add(between("kept", host(lab, "a"), host(lab, "d"), bandwidth="4M"))

    lab.controller.deactivate()

    for held, meters in all_rules(lab).values():
        assert ([flow for flow in held.flows if "priority=40000," not in flow], meters) == ([], [])
    # A group that no flow uses and that ONOS has no record of is nobody's, and goes at ONOS's next poll.
    wait_until("the groups to go", lambda: [group for held, _ in all_rules(lab).values() for group in held.groups])
    assert not spares_unknown_flows(lab)
