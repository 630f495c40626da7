"""A looped network from a plain `mn --controller remote`, with a 1500-byte MTU and no configuration at all."""

import contextlib
import json
import re

import pytest

from plain_mn import PlainMn
from sidestep_lab.ovs import OpenVSwitch
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import run
from traffic import assert_bulk_tcp, unreachable

PLACES = [f"{row}x{column}" for row in (1, 2, 3) for column in (1, 2, 3)]
ALL_PINGS_ANSWERED = "0% dropped (72/72 received)"


@pytest.fixture(scope="module")
def mn(request, controller, shared_lab):
    shared_lab.close()
    with contextlib.ExitStack() as stack:
        stack.callback(controller.stop)
        controller.start(None)
        switchd = stack.enter_context(OpenVSwitch())
        address, port = controller.openflow
        remote = "remote" if port == 6653 else f"remote,ip={address},port={port}"
        switch = f"ovs,datapath={switchd.datapath}"
        if request.config.getoption("controller") == "onos":
            switch += ",protocols=OpenFlow13"  # ONOS 2.7 would agree on OpenFlow 1.5 and then fail its own handshake.
        mn = stack.enter_context(PlainMn("--topo", "torus,3,3", "--controller", remote, "--switch", switch))

        def unsettled():
            status = controller.rest.get("status")
            return None if (status["state"], status["links"]["up"]) == ("converged", 18) else status

        wait_until("the controller to converge", unsettled, timeout=60)
        if switchd.datapath == "user":
            for place in PLACES:
                mn.host(f"h{place}").finish_checksums_itself()
        yield mn


def test_pingall_and_full_size_tcp(mn):
    mtus = {link["mtu"] for link in json.loads(run("ip", "-json", "link", "show", "type", "veth"))}
    assert mtus == {1500}
    assert ALL_PINGS_ANSWERED in mn.command("pingall 2")
    assert_bulk_tcp(mn.host("h1x1"), mn.host("h2x2"), size=2_000_000)


def test_both_again_under_each_cut_with_the_controller_frozen(mn, controller):
    links = re.findall(r"s(\dx\d)-eth\d<->s(\dx\d)-eth\d", mn.command("links"))
    assert len(links) == 18
    hosts = {place: mn.host(f"h{place}") for place in PLACES}
    with controller.frozen():
        for near, far in links:
            mn.command(f"link s{near} s{far} down")
            assert_bulk_tcp(hosts[near], hosts[far])
            assert unreachable(hosts.values(), timeout=2, retry=False) == [], f"without link s{near}-s{far}"
            mn.command(f"link s{near} s{far} up")
