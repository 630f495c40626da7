"""A switch that loses only its control connection, and one whose ports get other numbers."""

import time

import pytest

from labels import all_rules, host
from sidestep_lab import tracing
from sidestep_lab.polling import wait_until
from sidestep_lab.stream import Loss, Stream
from traffic import assert_survives_each_cut, unreachable

LONGER_THAN_ANY_GRACE = 15


@pytest.mark.topology("prism")
def test_a_switch_that_only_lost_its_control_connection_keeps_its_hosts_and_is_planned_round(lab):
    network, node = lab.network, lab.topology.node("s2")
    own, near, far = host(lab, "s2"), host(lab, "s1"), host(lab, "s3")
    before = all_rules(lab)

    def listed():
        return any(switch["id"] == "s2" and switch.get("unreachable") for switch in lab.status()["switches"])

    def disconnect():
        network.disconnect(node)
        deadline = time.monotonic() + LONGER_THAN_ANY_GRACE
        wait_until("the switch to be listed", lambda: not listed() and time.monotonic() < deadline)
        stream.wait_until_sent(stream.sent + 600)

    def reconnect():
        network.connect(lab.controller.openflow, [node])
        lab.settle()

    with Stream([(own, near), (far, own), (near, far)], rate=200) as stream:
        assert stream.measure(disconnect) == Loss((0, 0, 0), recovered=True)
        lab.converge(unreachable=[node])
        assert [line for line in lab.status()["problems"] if "of:0000000000000002 is unreachable" in line]
        assert not lab.controller.rest.get("verify")["ok"]

        first = tracing.path(network, near, far).links[0]
        with network.without(first):
            lab.converge(unreachable=[node])
            assert node not in tracing.path(network, near, far).nodes
            with lab.controller.frozen(), network.without(tracing.path(network, near, far).links[0]):
                assert unreachable([own, near, far]) == []
        lab.converge(unreachable=[node])
        assert stream.measure(reconnect) == Loss((0, 0, 0), recovered=True)
    assert (lab.status()["problems"], all_rules(lab)) == ([], before)


@pytest.mark.topology("triangle")
def test_a_host_and_a_link_that_swap_their_numbers_heal_unaided(lab):
    network = lab.network
    ports = host(lab, "s1").port, lab.topology.link("s1-s2").source
    for controller in (lab.controller.openflow, None):  # The bridge is remade, and then only renumbered.
        network.swap_numbers(*ports, controller)
        assert unreachable(network.hosts, timeout=30) == []
        lab.settle()
        assert (lab.status()["problems"], lab.controller.rest.get("verify")["ok"]) == ([], True)
    assert_survives_each_cut(lab)
