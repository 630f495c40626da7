"""With the controller frozen, traffic survives the loss of a switch or of a shared-risk group."""

import pytest

from sidestep_lab import pace, shaping
from sidestep_lab.controller import Settings
from sidestep_lab.stream import Stream
from traffic import unreachable

pytestmark = [pytest.mark.kernel, pytest.mark.topology("ducts", spoils=True)]

BEYOND_LINK_PROTECTION = {"node:s2": ("s4", "s3"), "srlg:duct": ("s1", "s2")}


def detoured_packets(lab):
    return sum(shaping.queue_counts(lab.network.bridge(end.dpid), end.number)[shaping.DETOUR_QUEUE].sent
               for link in lab.topology.links for end in link.ends)


def test_traffic_survives_the_loss_of_a_transit_switch_and_of_a_group(lab):
    network, transit = lab.network, lab.topology.node("s2")
    source, destination = (network.host(lab.topology.node(name)) for name in ("s1", "s3"))
    cases = [
        ("node", "node:s2", [link for link in lab.topology.links if transit.dpid in {end.dpid for end in link.ends}],
         [host for host in network.hosts if host is not network.host(transit)]),
        ("srlg", "srlg:duct", [link for link in lab.topology.links if "duct" in link.srlgs], network.hosts),
    ]

    def outcome(failure):
        start, end = BEYOND_LINK_PROTECTION[failure]
        return lab.controller.rest.get("trace", {"from": start, "to": end, "fail": failure})["outcome"]

    assert [outcome(failure) for _, failure, _, _ in cases] == ["black-hole"] * 2

    for protection, failure, links, survivors in cases:
        lab.settle()
        with Stream([(source, destination), (destination, source)], rate=pace.rate(200)) as stream:
            assert stream.measure(lambda: lab.tune(Settings(protect=protection))).packets == 0
        verification = lab.controller.rest.get("verify")
        assert (verification["ok"], verification["protect"], outcome(failure)) == (True, protection, "delivered")

        before = detoured_packets(lab)
        with lab.controller.frozen(), network.without(*links):
            assert unreachable(survivors) == [], f"without {failure}"
        assert detoured_packets(lab) == before
