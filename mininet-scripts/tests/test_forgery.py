"""A host can neither make the controller believe in a link nor steer packets with the fabric's own marks."""

import os
import struct

import pytest

from sidestep_lab import frames
from sidestep_lab.frames import Tag
from sidestep_lab.polling import wait_until
from traffic import Wiretap, deliveries, unreachable

LLDP = 0x88CC

pytestmark = pytest.mark.topology("ring")


def probes(wiretap, host):
    return [frame for frame in wiretap.frames(host) if frame[12:14] == struct.pack("!H", LLDP)]


def made_up_probe(sender, claimed):
    """LLDP that names a switch port in the ways that common controllers do."""
    def tlv(kind, value):
        return struct.pack("!H", kind << 9 | len(value)) + value

    body = (tlv(1, b"\x07" + f"dpid:{claimed.dpid:016x}".encode()) + tlv(2, b"\x02" + struct.pack("!I", claimed.number))
            + tlv(3, struct.pack("!H", 120)) + tlv(127, b"\xa4\x23\x05\x01ONOS Discovery")
            + tlv(127, b"\xa4\x23\x05\x02" + f"of:{claimed.dpid:016x}".encode()) + tlv(0, b""))
    return frames.ethernet(sender.mac, "01:80:c2:00:00:0e", body, ethertype=LLDP)


def assert_only_real_links(lab):
    assert set(lab.live_links()) == {link.ends for link in lab.topology.links}


def assert_back_to_normal(lab):
    lab.converge()
    assert_only_real_links(lab)
    assert unreachable(lab.network.hosts) == []


def test_made_up_and_altered_probes_make_no_link(lab):
    first, second = lab.network.hosts[0], lab.network.hosts[2]
    with Wiretap(lab.network.hosts) as wiretap:
        wait_until("a probe to copy", lambda: not probes(wiretap, first))
        real = probes(wiretap, first)[0]
        altered = [real[:i] + bytes([real[i] ^ 2]) + real[i + 1:] for i in range(14, len(real))]
        forged = [made_up_probe(first, second.port), made_up_probe(first, lab.topology.links[2].source), *altered]
        first.send(*forged)
        second.send(made_up_probe(second, first.port))
        seen = len(probes(wiretap, first))

        def discovery_has_yet_to_go_round_twice():
            assert_only_real_links(lab)
            return len(probes(wiretap, first)) < seen + 2

        wait_until("two rounds of discovery", discovery_has_yet_to_go_round_twice)
        for bystander in lab.network.hosts[1:]:
            assert forged[0] not in wiretap.frames(bystander)
    assert_back_to_normal(lab)


def test_probes_replayed_between_two_hosts_make_no_link(lab):
    first, second = lab.network.hosts[0], lab.network.hosts[2]
    with Wiretap([first, second]) as wiretap:

        def not_yet_refused():
            first.send(*probes(wiretap, second)[-1:])
            second.send(*probes(wiretap, first)[-1:])
            assert_only_real_links(lab)
            return not any("hears probes" in problem for problem in lab.status()["problems"])

        wait_until("the controller to report the replay", not_yet_refused)
        assert_only_real_links(lab)
        assert unreachable([host for host in lab.network.hosts if host not in (first, second)]) == []
    assert_back_to_normal(lab)


@pytest.mark.parametrize("tag_type", [b"\x81\x00", b"\x88\xa8"], ids=["802.1q", "802.1ad"])
def test_the_fabrics_marks_mean_nothing_from_a_host(lab, tag_type):
    hosts = lab.network.hosts
    sender, receiver = hosts[0], hosts[2]
    mark = os.urandom(16)
    tags = [Tag(switch["tag"], pcp) for switch in lab.status()["switches"] for pcp in range(8)]
    tagged = (frames.ethernet(sender.mac, receiver.mac, mark, [tag]) for tag in tags)
    sent = [frame[:12] + tag_type + frame[14:] for frame in tagged]

    def assert_carried_as_plain_data():
        got = deliveries(hosts, sender, sent, mark)
        assert {host: sorted(arrived) for host, arrived in got.items()} == {receiver: sorted(sent)}

    assert_carried_as_plain_data()
    # A packet that claimed to have failed over already would be dropped at the cut.
    with lab.controller.frozen(), lab.network.without(lab.topology.link("s2-s3")):
        assert_carried_as_plain_data()
