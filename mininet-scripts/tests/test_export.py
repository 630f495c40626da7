"""What `sidestep export` writes works where it is meant to go."""

import contextlib
import json

import pytest

from sidestep_lab import frames, onos, tracing
from sidestep_lab.network import Network
from sidestep_lab.ovs import ofctl
from sidestep_lab.processes import SIDESTEP, run
from sidestep_lab.topology import Topology
from traffic import Wiretap, assert_bulk_tcp, unreachable


@pytest.fixture(scope="module")
def ring():
    return Topology.load("ring")


@contextlib.contextmanager
def loaded(shared_lab, topology, folder, *options):
    """A network that has no controller, and no rules but the exported ones."""
    shared_lab.close()
    run(SIDESTEP, "export", "flows", str(topology.path), "--out", str(folder), *options)
    with Network(topology, shaped=False) as network:
        for node in topology.nodes:
            assert "actions=" not in ofctl("dump-flows", node.bridge)
            for meters in folder.glob(f"{node.dpid:016x}.meters"):
                for meter in meters.read_text().splitlines():
                    ofctl("add-meter", node.bridge, meter)
            for kind in ("groups", "flows"):
                ofctl(f"add-{kind}", node.bridge, str(folder / f"{node.dpid:016x}.{kind}"))
        yield network


@pytest.mark.embedded_only
def test_exported_rules_forward_and_fail_over_with_no_controller(shared_lab, ring, tmp_path):
    with loaded(shared_lab, ring, tmp_path) as network:
        first, _, third, *_ = network.hosts
        assert unreachable(network.hosts) == []
        for link in ring.links:
            with network.without(link):
                assert unreachable(network.hosts) == [], f"without link {link.id}"
        with network.without(ring.link("s2-s3")):
            assert [node.id for node in tracing.path(network, first, third).nodes] == "s1 s2 s1 s5 s4 s3".split()
            assert_bulk_tcp(first, third)


@pytest.mark.embedded_only
def test_exported_rules_go_round_a_dead_switch_and_limit_flooding(shared_lab, ring, tmp_path):
    with loaded(shared_lab, ring, tmp_path, "--protect", "node", "--flood-limit", "10") as network:
        dead, *others = network.hosts
        with Wiretap(others) as wiretap:
            dead.send(*[frames.ethernet(dead.mac, frames.BROADCAST, b"flood")] * 200)
            wiretap.flush(others[0])
            assert 20 <= len(wiretap.frames(others[1], b"flood")) <= 60
        with network.without(*(link for link in ring.links
                               if dead.port.dpid in (link.source.dpid, link.target.dpid))):
            assert unreachable(others) == []


@pytest.mark.topology("parallel")
def test_the_live_network_reads_back_as_it_is_wired(lab, tmp_path, monkeypatch):
    for name, value in zip(("SIDESTEP_USER", "SIDESTEP_PASSWORD"), lab.controller.rest.credentials or ()):
        monkeypatch.setenv(name, value)
    live = ("--live", "--controller", lab.controller.rest.url)
    exported = tmp_path / "live.json"
    exported.write_text(run(SIDESTEP, "export", "topology", *live))

    def described(topology):
        return ({(node.id, node.dpid) for node in topology.nodes},
                {(link.id, link.delay, link.srlgs, frozenset({(link.source, link.cost, link.capacity),
                                                              (link.target, link.reverse_cost, link.reverse_capacity)}))
                 for link in topology.links})

    assert described(Topology.load(exported)) == described(lab.topology)
    posted = onos.network_configuration(lab.topology)
    for link in posted["links"].values():
        link["sidestep"] = {member: value for member, value in link["sidestep"].items() if value}
    assert json.loads(run(SIDESTEP, "export", "netcfg", *live)) == posted
