"""Sidestep's own changes and mishaps cost 1 kHz streams on the fabric and on an LSP not one packet."""

import contextlib
import dataclasses
import itertools
import json
import re
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from labels import all_rules, host, labelled_links, leg
from sidestep_lab import rules, tracing
from sidestep_lab.controller import Settings
from sidestep_lab.errors import LabError
from sidestep_lab.lsps import between
from sidestep_lab.ovs import ofctl, vsctl
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import SIDESTEP, run
from sidestep_lab.stream import Stream
from sidestep_lab.topology import Topology
from timers import TIMERS
from traffic import assert_survives_each_cut

# s1 - s2 - s3 - s1, s4 - s5 - s6 - s4, and the rungs s1 - s4, s2 - s5 and s3 = s6
pytestmark = pytest.mark.topology("prism")

FABRIC_PORT, LSP_PORT = 5003, 5004
PLAN = "/onos/sidestep/plan"


class Traffic:
    """From s1 to s6 on the fabric, and on the LSP `voice`."""

    def __init__(self, lab):
        self._lab = lab
        self._ends = there = host(lab, "s1"), host(lab, "s6")
        spec = between("voice", *there, bandwidth="2M", protocol="udp", destinationPort=LSP_PORT)
        assert lab.lsps.add(spec)["state"] == "protected"
        self.stream = Stream([there, there], ports=[FABRIC_PORT, LSP_PORT])
        self._judged = 0
        self.ways = {}
        """The ids of the links that each stream used at the last `look`."""

    def begin(self):
        self._judged = self.stream.sent
        self.look()

    def look(self):
        """By the switches' own trace, and by the labels on the wire."""
        fabric = {link.id for link in tracing.path(self._lab.network, *self._ends).links}
        self.ways = {"fabric": fabric, "lsp": labelled_links(self._lab)}
        return self.ways

    def transit_switch(self, kind):
        links = [self._lab.topology.link(name) for name in self.ways[kind]]
        ((dpid, _), *_) = Counter(end.dpid for link in sorted(links, key=str) for end in link.ends).most_common()
        return self._lab.topology.node_at(dpid)

    def assert_nothing_lost(self, seconds=0.2):
        """From the start, through the next so many seconds."""
        last = self.stream.sent + round(seconds * self.stream.rate)
        self.stream.wait_until_sent(last)
        with contextlib.suppress(LabError):
            wait_until("the last packets", lambda: any(self.stream.lost(self._judged, last)), 2, interval=0.01)
        assert self.stream.lost(self._judged, last) == (0, 0)


@pytest.fixture
def traffic(lab):
    started = Traffic(lab)
    with started.stream:
        started.begin()
        yield started


@pytest.fixture
def dearer(lab, tmp_path):
    """The file of a topology in which the way from s1 to s6 costs more."""
    ids = {link.id for link in lab.topology.planned_path(lab.topology.node("s1"), lab.topology.node("s6"))}
    document = json.loads(lab.topology.path.read_text())
    for link in document["links"]:
        if link["id"] in ids:
            link["cost"] = 10
    file = tmp_path / "dearer.json"
    file.write_text(json.dumps(document))
    return file


@pytest.fixture
def plans(lab, dearer, tmp_path):
    def saved(number, arguments):
        file = tmp_path / f"plan{number}.json"
        run(SIDESTEP, "plan", *map(str, arguments), "--save", str(file))
        return json.loads(file.read_text())

    with ThreadPoolExecutor() as pool:
        return list(pool.map(saved, itertools.count(), [
            (dearer, "--protect", "node"), (lab.topology.path, "--protect", "srlg"),
            (dearer, "--scheme", "balanced", "--effort", "0.1")]))


def drains(lab, traffic):
    """Like the generators below, it makes one change between yields, and yields the change's kind."""
    for kind in ("fabric", "lsp"):
        switch = traffic.transit_switch(kind)
        yield from drain_and_undrain(lab, traffic, switch.id, {link.id for link in lab.topology.links_of(switch)})
        link = max(traffic.ways[kind])
        yield from drain_and_undrain(lab, traffic, link, {link})


def drain_and_undrain(lab, traffic, name, links):
    assert lab.drains.add(name)["state"] == "drained"
    yield "drain"
    assert [way & links for way in traffic.ways.values()] == [set(), set()], f"with {name} drained"
    assert lab.drains.remove(name)["installed"]
    yield "undrain"


def link_return(lab, traffic):
    link = lab.topology.link(min(traffic.ways["fabric"]))
    lab.drains.add(link.id)
    yield "drain"
    lab.network.cut(link)
    lab.converge()
    lab.drains.remove(link.id)
    yield "cut"
    lab.network.restore(link)
    lab.converge()
    yield "return"
    assert link.id in traffic.ways["fabric"]


def replans(lab, traffic, plans, dearer):
    for plan in plans:
        assert lab.controller.rest.request("PUT", PLAN, plan)["installed"]
        yield "plan"
    assert lab.controller.rest.request("DELETE", PLAN)["installed"]
    yield "plan"
    if dearer:
        first = traffic.look()["fabric"]
        for topology, moved in ((dearer, True), (lab.topology, False)):
            lab.controller.configure(topology)
            wait_until("the new costs", lambda: (traffic.look()["fabric"] != first) != moved)
            lab.settle()
            yield "cost"
        for settings in (Settings(scheme="balanced", protect="node"), Settings()):
            lab.tune(settings)
            yield "scheme"


def test_fifty_replans_and_drains_move_the_paths_and_lose_no_packet(lab, dearer, plans, traffic, request):
    """Only ONOS takes new costs and schemes while it runs. In either host, a saved plan brings both."""
    live_costs = Topology.load(dearer) if request.config.getoption("controller") == "onos" else None

    moves, moved, before = Counter(), Counter(), traffic.ways
    for _ in range(8):
        for kind in itertools.chain(drains(lab, traffic), link_return(lab, traffic),
                                    replans(lab, traffic, plans, live_costs)):
            after = traffic.look()
            moved.update(way for way in after if after[way] != before[way])
            moves[kind] += after != before
            before = after
        traffic.assert_nothing_lost(seconds=0)
        if moves.total() >= 50:
            break
    traffic.assert_nothing_lost()
    print(f"changes that moved a path: {dict(moves)}; moves: {dict(moved)}; packets: {2 * traffic.stream.sent}")
    assert moves.total() >= 50, "only changes that moved a path count"
    assert all(moves[kind] for kind in ("drain", "undrain", "return", "plan"))
    assert moved["lsp"] >= 8


@pytest.mark.parametrize("kind", ["link", "switch"])
def test_what_is_drained_can_be_cut_and_brought_back_with_no_loss_at_all(lab, traffic, kind):
    network, before = lab.network, traffic.ways["fabric"]
    switch = traffic.transit_switch("fabric") if kind == "switch" else None
    links = lab.topology.links_of(switch) if switch else [lab.topology.link(min(before))]
    name = switch.id if switch else links[0].id
    assert lab.drains.add(name)["installed"]

    with network.without(*links):
        if switch:
            network.disconnect(switch)
            rules.wipe(switch.bridge)
        lab.converge(absent=[switch] if switch else [])
    if switch:
        network.connect(lab.controller.openflow, [switch])
    lab.converge()
    assert not traffic.look()["fabric"] & {link.id for link in links}, "it should still be drained"
    lab.drains.remove(name)
    assert traffic.look()["fabric"] == before
    traffic.assert_nothing_lost()


@pytest.mark.embedded_only
def test_a_kill_and_a_restart_lose_no_packet_no_lsp_and_no_drain_and_change_no_rule(lab, traffic):
    def state():
        rates = dict.fromkeys(("rate", "offered", "dropped"))
        listed = [{**lsp, "directions": [{**way, **rates} for way in lsp["directions"]]} for lsp in lab.lsps.all()]
        return all_rules(lab), listed, lab.drains.all()

    lab.drains.add("spare")
    lab.lsps.add(between("both", host(lab, "s2"), host(lab, "s4"), bandwidth="2M", twoWay=True))
    lab.settle()
    before = state()
    lab.controller.kill()
    killed = time.monotonic()
    traffic.assert_nothing_lost()
    lab.controller.restart()
    lab.settle()

    traffic.assert_nothing_lost()
    assert state() == before
    assert {lsp["state"] for lsp in lab.lsps.all()} == {"protected"}
    assert lab.status()["updates"]["rulesChanged"] == 0
    elapsed = time.monotonic() - killed
    dumps = "".join(ofctl(dump, node.bridge) for node in lab.topology.nodes
                    for dump in ("dump-flows", "dump-group-stats"))
    assert min(map(float, re.findall(r"duration=([\d.]+)s", dumps))) > elapsed, "by the switches' own clocks"


@contextlib.contextmanager
def full(lab, table):
    """Every switch refuses any further flow in a table."""
    bridges = [node.bridge for node in lab.topology.nodes]
    vsctl("--", "--id=@full", "create", "Flow_Table", "flow_limit=1", "overflow_policy=refuse",
          *(word for bridge in bridges for word in ("--", "set", "Bridge", bridge, f"flow_tables:{table}=@full")))
    try:
        yield
    finally:
        vsctl(*(word for bridge in bridges for word in ("--", "clear", "Bridge", bridge, "flow_tables")))


@pytest.mark.parametrize("kind, table", [("fabric", 40), ("lsp", 44)])
def test_an_update_that_a_full_table_rejects_leaves_the_old_paths_working_until_it_fits(lab, traffic, kind, table):
    switch = traffic.transit_switch(kind)
    links = {link.id for link in lab.topology.links_of(switch)}

    def not_stalled():
        status = lab.status()
        named = any(re.search(r"of:\d{16}", problem) for problem in status["problems"])
        return None if status["state"] == "stalled" and named else (status["state"], status["problems"])

    with ThreadPoolExecutor(1) as pool, full(lab, table):
        pool.submit(lab.drains.add, switch.id)  # Its answer waits for the switches.
        wait_until("the rejection to show", not_stalled)
        traffic.assert_nothing_lost(seconds=1.2)  # Through a retry.
        assert traffic.look()[kind] & links
        assert [drain["state"] for drain in lab.drains.all()] == ["draining"]
    lab.converge()
    assert [drain["state"] for drain in lab.drains.all()] == ["drained"]
    assert [way & links for way in traffic.look().values()] == [set(), set()]
    assert (lab.status()["problems"], lab.controller.rest.get("verify")["ok"]) == ([], True)
    assert set(leg(lab, "voice")["primary"]["links"]) == traffic.look()["lsp"]
    traffic.assert_nothing_lost()


@pytest.mark.topology("prism", spoils=True)
def test_a_link_that_flaps_twenty_times_is_damped_and_then_used_again_with_no_rule_left_over(lab):
    lab.tune(Settings(timers=dataclasses.replace(TIMERS, flap_hold="400ms")))
    ends, link = (host(lab, "s1"), host(lab, "s2")), lab.topology.link("s1-s2")
    before = all_rules(lab)

    def shown(member):
        return lab.live_links()[link.ends][member]

    def in_use():
        return link in tracing.path(lab.network, *ends).links

    def damped_and_then_used():
        lab.converge()
        assert (in_use(), shown("state"), shown("avoided")) == (False, "up", "flapping")
        wait_until("the hold to end", lambda: shown("avoided"))
        lab.settle()

    for flap in range(20):
        # The first flaps interrupt the controller's re-planning, or pass unseen. It counts the last six.
        with lab.network.without(link):
            if flap % 4 == 0:
                lab.converge()
            elif flap >= 14:
                wait_until("the cut to be seen", lambda: shown("state") != "down", interval=0.02)
        if flap == 8:
            lab.converge()
        elif flap >= 13:
            wait_until("the return to be seen", lambda: shown("state") != "up", interval=0.02)
    with Stream([ends]) as stream:
        loss = stream.measure(damped_and_then_used)
    assert (loss.packets, in_use()) == (0, True)
    assert all_rules(lab) == before
    assert_survives_each_cut(lab)
