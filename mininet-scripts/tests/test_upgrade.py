"""A network that runs under a release is upgraded to the present code, and loses no packet."""

import contextlib
import os
import subprocess

import pytest

from labels import all_rules, host, labelled_links
from sidestep_lab import embedded, frames, onos
from sidestep_lab.lab import Lab
from sidestep_lab.lsps import between
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import ROOT
from sidestep_lab.soak.main import TOPOLOGY as PRISM
from sidestep_lab.stream import Stream
from sidestep_lab.topology import Topology
from traffic import Wiretap, assert_survives_each_cut

RELEASES = [line for line in (ROOT / "mininet-scripts" / "releases").read_text().splitlines()
            if line and not line.startswith("#")]
FABRIC_PORT, LSP_PORT = 5003, 5004
QUIET_HOSTS = {f"02:aa:00:00:00:{number:02x}": f"10.9.0.{number}" for number in range(1, 9)}
"""They share a port and speak only once, so after the upgrade only the release's rules can tell where they are."""


@pytest.fixture(params=RELEASES)
def release(request):
    """The directory of a release that has been built."""
    built = ROOT / ".tools" / "releases" / request.param
    if not built.is_dir():
        lookup = ["git", "-c", f"safe.directory={ROOT}", "-C", ROOT, "cat-file", "-e", f"{request.param}^{{commit}}"]
        if subprocess.run(lookup, capture_output=True).returncode != 0 and not os.environ.get("CI"):
            pytest.skip(f"git's history lacks release {request.param}")
        pytest.fail(f"release {request.param} has not been built; run mininet-scripts/build-release")
    return built


@pytest.fixture
def released_lab(release, controller, shared_lab):
    """A lab under the release. The controller's next start or installation is of the present code."""
    shared_lab.close()
    with contextlib.ExitStack() as stack:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(embedded, "SIDESTEP", str(release / "sidestep"))
            patch.setattr(onos, "find_archive", lambda: release / "sidestep.oar")
            if isinstance(controller, onos.OnosController):
                stack.callback(controller.install)
                controller.install()
            lab = stack.enter_context(Lab(Topology.load(PRISM), controller))
        yield lab


def upgrade(lab):
    controller = lab.controller
    if isinstance(controller, onos.OnosController):
        controller.call("POST", f"configuration/{onos.COMPONENT}", {"keepRules": "true"})
        controller.install()
        controller.activate()
        controller.call("POST", f"configuration/{onos.COMPONENT}", {"keepRules": "false"})
    else:
        controller.configure(lab.topology)  # Stops it, and starts it with the same --state.
    lab.settle()


def kept(lab):
    """What the operator has set up and the controller has learned."""
    lsps = [(lsp["name"], lsp["state"], [way["primary"]["links"] for way in lsp["directions"]])
            for lsp in lab.lsps.all()]
    drains = [(drain["name"], drain["state"]) for drain in lab.drains.all()]
    hosts = {found["mac"].lower(): (found["node"], found["port"]) for found in lab.status()["hosts"]}
    return lsps, drains, hosts


def test_an_upgrade_loses_no_packet_no_host_no_lsp_and_no_drain(released_lab):
    lab = released_lab
    there = host(lab, "s1"), host(lab, "s6")
    flooder, listener = host(lab, "s2"), host(lab, "s4")
    there[0].send(*(frames.gratuitous_arp(mac, address) for mac, address in QUIET_HOSTS.items()))
    flooder.run("ip", "neighbour", "replace", listener.ipv4, "lladdr", frames.BROADCAST, "dev", flooder.interface)
    lab.lsps.add(between("voice", *there, bandwidth="2M", protocol="udp", destinationPort=LSP_PORT))
    lab.drains.add("s2-s5")
    wait_until("the quiet hosts to be learned", lambda: QUIET_HOSTS.keys() - kept(lab)[2].keys())
    lab.settle()
    before = kept(lab)

    pairs = [there, there, there[::-1], (flooder, listener)]
    with Stream(pairs, rate=400, ports=[FABRIC_PORT, LSP_PORT, 0, 0]) as stream:
        labelled = labelled_links(lab)
        loss = stream.measure(lambda: upgrade(lab))
        assert (loss.by_pair, loss.recovered) == ((0, 0, 0, 0), True)
        assert labelled_links(lab) == labelled != set()
        with Wiretap(there) as wiretap:
            broadcast = frames.mac_bytes(frames.BROADCAST) + frames.mac_bytes(flooder.mac) + b"\x08\x00"
            wait_until("the broadcast stream to reach others", lambda: not wiretap.frames(there[0], broadcast), 5)

    assert kept(lab) == before
    assert all(meters for _, meters in all_rules(lab).values()), "every switch should now limit flooding"
    assert (lab.status()["problems"], lab.controller.rest.get("verify")["ok"]) == ([], True)
    flooder.run("ip", "neighbour", "delete", listener.ipv4, "dev", flooder.interface)
    assert_survives_each_cut(lab)
