"""The controller and the switches lose each other, and traffic does not suffer for it."""

import pytest

from labels import all_rules
from sidestep_lab import rules, tracing
from sidestep_lab.polling import wait_until
from sidestep_lab.rules import Rules
from sidestep_lab.stream import Loss, Stream
from traffic import assert_survives_each_cut

pytestmark = pytest.mark.topology("ring")


def there_and_back(lab):
    first, second = lab.network.hosts[0], lab.network.hosts[2]
    return Stream([(first, second), (second, first)], rate=500)


def assert_whole_again(lab):
    lab.converge()
    wait_until("the rules to verify", lambda: not lab.controller.rest.get("verify")["ok"], interval=0.2)
    lab.settle()
    assert_survives_each_cut(lab)


def test_a_freeze_that_outlasts_the_connections_loses_nothing(lab):
    before = all_rules(lab)
    switches = len(lab.topology.nodes)

    def connections():
        return lab.network.connections(lab.controller.openflow)

    def freeze_until_disconnected():
        first = connections()
        assert len(first) == switches
        with lab.controller.frozen():
            wait_until("the switches to give up", lambda: connections() & first, timeout=60, interval=0.2)
        wait_until("the switches to reconnect", lambda: len(connections()) < switches, interval=0.2)
        lab.settle()

    with there_and_back(lab) as stream:
        assert stream.measure(freeze_until_disconnected) == Loss((0, 0), recovered=True)
    assert all_rules(lab) == before


def test_a_wiped_switch_is_reprogrammed(lab):
    before = rules.read("s2")
    rules.replace("s2", Rules())
    wait_until("the flows to return", lambda: len(rules.read("s2").flows) < len(before.flows), timeout=60, interval=0.2)
    assert_whole_again(lab)


def test_a_switch_that_reconnects_empty_is_reprogrammed(lab):
    node = lab.topology.node("s2")
    lab.network.disconnect(node)
    rules.replace(node.bridge, Rules())
    lab.network.connect(lab.controller.openflow, [node])
    assert_whole_again(lab)


def test_a_switch_that_dies_with_its_ports_up_is_routed_round_and_taken_back(lab):
    network, node = lab.network, lab.topology.node("s2")
    source, destination = network.hosts[0], network.hosts[2]
    assert node in tracing.path(network, source, destination).nodes

    def die():
        network.disconnect(node)
        rules.replace(node.bridge, Rules())

    with there_and_back(lab) as stream:
        assert stream.measure(die, timeout=30).recovered
    lab.converge(absent=[node])
    assert [hop.id for hop in tracing.path(network, source, destination).nodes] == ["s1", "s5", "s4", "s3"]

    network.connect(lab.controller.openflow, [node])
    assert_whole_again(lab)
    assert node in tracing.path(network, source, destination).nodes
