"""`verify --live` finds a flow of someone else's that drops only some packets."""

import contextlib
import socket

import pytest

from sidestep_lab import rules
from sidestep_lab.onos import device_id
from sidestep_lab.ovs import ofctl
from sidestep_lab.polling import wait_until
from traffic import unreachable

PRIORITY = 60000


def holds_it(node):
    return any(f"priority={PRIORITY}," in flow for flow in rules.read(node.bridge).flows)


@contextlib.contextmanager
def by_hand(lab, node, address):
    """The embedded controller's audit removes the flow within seconds."""
    match = f"table=0,priority={PRIORITY},ip,nw_dst={address}"
    ofctl("add-flow", node.bridge, f"{match},actions=drop")
    try:
        yield
    finally:
        ofctl("--strict", "del-flows", node.bridge, match)


@contextlib.contextmanager
def as_another_application(lab, node, address):
    criteria = [{"type": "ETH_TYPE", "ethType": "0x0800"}, {"type": "IPV4_DST", "ip": f"{address}/32"}]
    flow = {"deviceId": device_id(node.dpid), "priority": PRIORITY, "isPermanent": True, "tableId": 0,
            "selector": {"criteria": criteria}, "treatment": {"instructions": [{"type": "NOACTION"}]}}
    added = lab.controller.call("POST", "flows?appId=org.example.firewall", {"flows": [flow]})
    try:
        wait_until("the flow to reach the switch", lambda: not holds_it(node))
        yield
    finally:
        lab.controller.call("DELETE", "flows", added)
        wait_until("the flow to leave the switch", lambda: holds_it(node))


@pytest.mark.topology("triangle")
@pytest.mark.parametrize("put", [pytest.param(by_hand, marks=pytest.mark.embedded_only),
                                 pytest.param(as_another_application, marks=pytest.mark.onos_only)])
def test_a_flow_that_drops_one_ipv4_destination_is_a_violation(lab, put):
    node = lab.topology.nodes[0]
    source, victim, bystander = lab.network.hosts[:3]
    address = victim.address(socket.AF_INET)
    assert unreachable(lab.network.hosts) == []

    for _ in range(8):
        with put(lab, node, address):
            report = lab.controller.rest.get("verify")
            trace = lab.controller.rest.get("trace", {"from": source.mac, "to": address})
            lost = unreachable([source, victim, bystander], timeout=0.5, retry=False)
            if holds_it(node) and lost:  # Otherwise the audit removed it, or cached flows outlived its arrival.
                break
    else:
        pytest.fail("the flow never stayed for long enough")

    assert lost == [(source.name, victim.name)]
    assert trace["outcome"] == "black-hole"
    assert (report["ok"], report["unchecked"]) == (False, [])
    assert (source.mac, victim.mac) in {(found["from"], found["to"]) for found in report["violations"]}
    for violation in [trace, *report["violations"]]:
        assert (violation["outcome"], violation["ip"]["destination"]) == ("black-hole", address)
        assert violation["fault"]["node"] == trace["fromNode"]
        assert f"ipv4_dst={address} -> drop" in violation["fault"]["rule"]
        assert violation["fault"]["foreign"]

    wait_until("verify to pass again", lambda: not lab.controller.rest.get("verify")["ok"], interval=0.2)
    assert unreachable(lab.network.hosts) == []
