"""LSPs are admitted or refused, keep their rate, survive failures and restarts, and leave nothing behind."""

import json
import socket

import pytest

from cli import sidestep
from labels import Capture, all_rules, hops, host, leg
from sidestep_lab.load import UdpLoad
from sidestep_lab.lsps import between
from sidestep_lab.network import LINK_MTU
from sidestep_lab.ovs import ofctl
from sidestep_lab.polling import wait_until
from sidestep_lab.rest import RestError
from sidestep_lab.shaping import NORMAL_QUEUE, queue_counts
from sidestep_lab.stream import Loss, Stream
from traffic import Transfer, assert_bulk_tcp

# a - b
# |   |
# x - y
# |   |
# c - d
pytestmark = pytest.mark.topology("ladder")


def add(lab, name, source, destination, **members):
    """Returns the two hosts."""
    hosts = host(lab, source), host(lab, destination)
    assert lab.lsps.add(between(name, *hosts, **members))["state"] == "protected"
    return hosts


def test_backups_share_a_link_what_does_not_fit_is_refused_and_removal_frees_everything(lab, tmp_path):
    before = all_rules(lab)
    a, b, c, d = (host(lab, node).ipv4 for node in "abcd")
    wanted = tmp_path / "lsps.csv"
    wanted.write_text(f"name,from,to,bandwidth\nnorth,{a},{b},6M\nsüd,{c},{d},6M\n")
    assert "Would add süd" in sidestep(lab, "lsp", "apply", wanted, "--dry-run").stdout
    assert lab.lsps.all() == []
    assert sidestep(lab, "lsp", "apply", wanted).returncode == 0
    listing = sidestep(lab, "lsp", "list", "--json")
    assert listing.returncode == 0, listing.stderr
    listed = json.loads(listing.stdout)["lsps"]
    assert [(lsp["name"], lsp["state"]) for lsp in listed] == [("north", "protected"), ("süd", "protected")]
    assert ["".join(lsp["directions"][0]["backup"]["nodes"]) for lsp in listed] == ["axyb", "cxyd"]
    assert sidestep(lab, "verify", "--live").returncode == 0

    third = ("lsp", "add", "third", "--from", c, "--to", d, "--protocol", "udp", "--bandwidth", "6M")
    refused = sidestep(lab, *third)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "4 Mb/s" in refused.stderr
    assert sidestep(lab, "lsp", "remove", "süd").returncode == 0
    assert sidestep(lab, *third).returncode == 0

    lab.lsps.apply([])
    assert all_rules(lab) == before


def test_bad_requests_get_their_cause_and_change_nothing(lab):
    a, b = add(lab, "web", "a", "b", bandwidth="1M", protocol="tcp", destinationPort=80)
    before = all_rules(lab)
    good = between("other", a, b, bandwidth="1M", protocol="udp")
    for change, cause in [({"to": "192.0.2.0/24"}, "192.0.2.0/24"), ({"ingress": "nowhere/1"}, "nowhere"),
                          ({"name": "web"}, "'web'"), ({"protocol": "tcp", "sourcePort": 80}, "'web'"),
                          ({"bandwidth": "fast"}, "is not a rate"), ({"bandwidth": 0}, "positive")]:
        with pytest.raises(RestError, match=cause) as refusal:
            lab.lsps.add({**good, **change})
        assert refusal.value.status == 400
    with pytest.raises(RestError, match="409"):
        lab.lsps.apply([good, between("huge", b, a, bandwidth="11M")])
    unknown = sidestep(lab, "lsp", "update", "nobody", "--bandwidth", "2M")
    assert (unknown.returncode, "'nobody'" in unknown.stderr) == (2, True)
    assert [lsp["name"] for lsp in lab.lsps.all()] == ["web"]
    assert all_rules(lab) == before


def test_full_size_tcp_survives_each_cut_and_each_transit_switch_with_the_controller_frozen(lab):
    source, destination = add(lab, "long", "a", "d", bandwidth="4M", twoWay=True)
    paths = leg(lab, "long")
    cuts = [[lab.topology.link(link)] for link in paths["primary"]["links"]]
    switches = [[link for link in lab.topology.links if node in link.id.split("-")]
                for node in paths["primary"]["nodes"][1:-1]]
    assert (len(cuts), len(switches)) == (3, 2)
    with Transfer(source, destination, 3e6) as transfer, lab.controller.frozen():
        for links in cuts + switches:
            with Capture(lab, hops(lab, paths["backup"])[-1]) as capture, lab.network.without(*links):
                transfer.assert_goes_on()
                assert capture.stacks() == {(paths["backup"]["label"],): 1500}, [link.id for link in links]


def test_after_a_cut_it_moves_to_its_backup_gets_another_and_reverts_without_loss(lab):
    hosts = add(lab, "middle", "x", "y", bandwidth="2M")
    first = leg(lab, "middle")
    link = lab.topology.link("x-y")
    assert first["primary"]["links"] == [link.id]

    def wait_for(nodes):
        def obstacle():
            lsp = lab.lsps.show("middle")
            arrived = lsp["directions"][0]["primary"]["nodes"] == nodes
            return None if arrived and lsp["installed"] and lsp["state"] == "protected" else lsp

        wait_until(f"the LSP to be protected on {nodes}", obstacle)

    def revert():
        lab.network.restore(link)
        lab.converge()
        assert leg(lab, "middle")["displaced"], "it should wait for the hold-down"
        wait_for(["x", "y"])

    with Stream([hosts], rate=500) as stream:
        with lab.controller.frozen():
            assert stream.measure(lambda: lab.network.cut(link)).recovered
        assert stream.measure(lambda: wait_for(first["backup"]["nodes"])) == Loss((0,), recovered=True)
        assert set(leg(lab, "middle")["backup"]["nodes"]) & set(first["backup"]["nodes"]) == {"x", "y"}
        assert lab.controller.rest.get("verify")["ok"]
        assert stream.measure(revert) == Loss((0,), recovered=True)


def test_within_its_rate_it_loses_under_one_percent_while_the_fabric_floods_its_links(lab):
    hosts = add(lab, "voice", "a", "y", bandwidth="4M")
    path = leg(lab, "voice")["primary"]
    first, middle, last = (host(lab, node) for node in path["nodes"])

    def fabric_drops():
        return [queue_counts(lab.network.bridge(port.dpid), port.number)[NORMAL_QUEUE].dropped
                for port in hops(lab, path)]

    before = fabric_drops()
    lab.controller.freeze()  # It would steer the flood away: the queues alone must protect the LSP.
    with UdpLoad(*hosts, 3.8e6, flows=1) as voice:
        assert voice.measure(lambda: None).recovered  # ARP is fabric traffic, so it must be done before the flood.
        with UdpLoad(first, middle, 14e6), UdpLoad(middle, last, 14e6):
            assert voice.delivered(3) > 0.99
    assert all(now - then > 1000 for then, now in zip(before, fabric_drops()))


def test_the_meter_holds_it_to_its_rate_before_and_after_an_update(lab):
    hosts = add(lab, "greedy", "a", "b", bandwidth="3M")
    with UdpLoad(*hosts, 6e6, flows=1) as load:
        load.wait_until_sent(round(load.rate / 2))
        assert load.delivered(1) == pytest.approx(3 / 6, abs=0.04)
        lab.lsps.update("greedy", bandwidth="1M")
        load.wait_until_sent(load.sent + round(load.rate / 2))
        assert load.delivered(1) == pytest.approx(1 / 6, abs=0.04)


def test_a_two_way_ipv6_lsp_carries_both_directions(lab):
    source, destination = host(lab, "a"), host(lab, "y")
    lsp = lab.lsps.add({"name": "six", "from": source.ipv6, "to": "fd00::/64", "egress": "y",
                        "ingress": "a/1", "bestEffort": True, "twoWay": True})
    there, back = (direction["primary"] for direction in lsp["directions"])
    with Capture(lab, hops(lab, there)[0]) as outward, Capture(lab, hops(lab, back)[0]) as homeward:
        assert_bulk_tcp(source, destination, size=50_000)
        assert (outward.stacks(), homeward.stacks()) == ({}, {})
        assert_bulk_tcp(source, destination, socket.AF_INET6, size=50_000)
        assert (outward.stacks(), homeward.stacks()) == ({(there["label"],): 1500}, {(back["label"],): 1500})


def test_a_small_mtu_is_reported_by_link_until_it_is_raised(lab):
    link = lab.topology.link("x-y")
    lab.network.set_mtu(link, 1507)
    (warning,) = lab.lsps.add(between("wide", host(lab, "a"), host(lab, "b"), bandwidth="1M"))["warnings"]
    assert "link x-y has an MTU below" in warning
    assert warning in lab.status()["problems"]
    assert lab.status()["links"] == {"up": 7, "down": 0}

    lab.network.set_mtu(link, 1508)
    wait_until("the problem to go", lambda: warning in lab.status()["problems"])
    lab.network.set_mtu(link, LINK_MTU)


def test_a_meter_that_was_changed_or_removed_is_put_right(lab):
    add(lab, "north", "a", "b", bandwidth="1M")
    add(lab, "south", "c", "d", bandwidth="1M")
    before = all_rules(lab)
    ofctl("mod-meter", lab.topology.node("a").bridge, "meter=1,kbps,burst,band=type=drop,rate=9000,burst_size=1")
    lab.controller.rest.get("verify")  # In ONOS, only this reads the rates.
    ofctl("del-meters", lab.topology.node("c").bridge)
    wait_until("the audit to mend both", lambda: all_rules(lab) != before, timeout=60, interval=0.2)
