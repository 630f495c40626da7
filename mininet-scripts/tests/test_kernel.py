"""Where the kernel datapath differs from userspace: the order of pops, the reach of a queue, and hosts' offloads."""

import contextlib
import dataclasses
import socket

import pytest

from congestion import overload, queue_count, rerouted_lsp, wait_for_relief
from labels import Capture, hops, host, leg
from sidestep_lab import datapath, linux, pace
from sidestep_lab.errors import LabError
from sidestep_lab.load import UdpLoad
from sidestep_lab.lsps import between
from sidestep_lab.ovs import vsctl
from sidestep_lab.shaping import DETOUR_QUEUE, NORMAL_QUEUE
from sidestep_lab.stream import Stream
from traffic import assert_bulk_tcp

pytestmark = pytest.mark.kernel

LONGEST_TAGGED_FRAME = 1518


@pytest.mark.topology("ring")
def test_a_switch_in_userspace_is_an_error_when_the_kernel_is_demanded(lab, monkeypatch):
    monkeypatch.setenv("SIDESTEP_DATAPATH", "kernel")
    vsctl("add-br", "stray", "--", "set", "Bridge", "stray", "datapath_type=netdev")
    elsewhere = "stray" if lab.network.switchd.datapath == "kernel" else "s1, stray"
    with pytest.raises(LabError, match=f"not on it: {elsewhere}$"):
        datapath.check(["s1", "stray"])
    vsctl("del-br", "stray")


@pytest.mark.topology("kite", paced=True)
@pytest.mark.parametrize("hop", [0, 1], ids=["first", "second"])
def test_an_lsp_survives_the_cut_of_a_hop_of_its_partial_path(lab, hop):
    with rerouted_lsp(lab, "main") as hosts:
        paths = leg(lab, "main")
        lab.controller.freeze()
    primary, (partial,) = paths["primary"], paths["partialPaths"]
    with Stream([hosts], rate=pace.rate(200)) as stream:
        with Capture(lab, hops(lab, partial)[hop]) as capture:
            assert stream.measure(lambda: None).recovered
            assert capture.stacks(), "the LSP should be on its partial path"
        with Capture(lab, hops(lab, primary)[-1]) as capture:
            assert stream.measure(lambda: lab.network.cut(lab.topology.link(partial["links"][hop]))).recovered
            assert_bulk_tcp(*hosts, size=30_000)
            assert capture.stacks() == {(primary["label"],): 1500}


@pytest.mark.topology("triangle", paced=True)
def test_flows_whose_detour_has_lost_its_first_link_use_the_normal_queue_of_the_primary(lab):
    primary, first_link = lab.topology.link("s1-s2"), lab.topology.link("s1-s3")
    with overload(lab) as load:
        wait_for_relief(load)
        lab.controller.freeze()
    with UdpLoad(*lab.network.hosts[:2], pace.rate(2.4e6)) as same_flows:
        detoured = queue_count(lab, first_link.source, DETOUR_QUEUE).sent
        assert same_flows.measure(lambda: None).recovered
        assert queue_count(lab, first_link.source, DETOUR_QUEUE).sent > detoured

        short = queue_count(lab, primary.source, DETOUR_QUEUE)
        assert same_flows.measure(lambda: lab.network.cut(first_link)).recovered
        normal = queue_count(lab, primary.source, NORMAL_QUEUE).sent
        assert same_flows.measure(lambda: None).recovered
        assert queue_count(lab, primary.source, DETOUR_QUEUE) == short
        assert queue_count(lab, primary.source, NORMAL_QUEUE).sent > normal


def assert_offloaded_tcp(lab, source, destination):
    """Bulk TCP completes, though the source hands its switch packets that are yet to be cut into segments."""
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as tap:
        tap.setsockopt(socket.SOL_SOCKET, linux.SO_RCVBUFFORCE, 16 << 20)
        tap.bind((lab.network.interface(source.port), linux.ETH_P_ALL))
        assert_bulk_tcp(source, destination)
        longest = 0
        with contextlib.suppress(BlockingIOError):
            while True:
                frame, address = tap.recvfrom(2000, socket.MSG_DONTWAIT)
                if address[2] != socket.PACKET_OUTGOING:
                    longest = max(longest, len(frame))
    assert longest > LONGEST_TAGGED_FRAME, "segmentation should have been left to the switch"


def assert_offloaded_tcp_through_a_turn_back(lab, source, destination):
    assert_offloaded_tcp(lab, source, destination)
    with lab.controller.frozen(), lab.network.without(lab.topology.link("s2-s3")):
        assert_offloaded_tcp(lab, source, destination)


@contextlib.contextmanager
def in_vlan(member, vid, ipv4):
    """Yields the host as it is known in a VLAN of its own."""
    member.run("ip", "-batch", "-", stdin=f"link add link {member.interface} name tagged up type vlan id {vid}\n"
                                          f"address add {ipv4}/24 dev tagged\n")
    try:
        yield dataclasses.replace(member, ipv4=ipv4)
    finally:
        member.run("ip", "link", "delete", "tagged")


@pytest.mark.kernel_only
@pytest.mark.topology("ring")
def test_tcp_with_offloads_on_survives_a_cut(lab):
    assert_offloaded_tcp_through_a_turn_back(lab, host(lab, "s1"), host(lab, "s3"))


@pytest.mark.kernel_only
@pytest.mark.topology("ring")
def test_tcp_with_offloads_on_survives_a_cut_under_a_hosts_own_tag(lab):
    with in_vlan(host(lab, "s1"), 100, "192.0.2.1") as source, in_vlan(host(lab, "s3"), 100, "192.0.2.3") as sink:
        assert_offloaded_tcp_through_a_turn_back(lab, source, sink)


@pytest.mark.kernel_only
@pytest.mark.topology("ring")
@pytest.mark.parametrize("service", [{"bestEffort": True}, {"bandwidth": "4M"}], ids=["best-effort", "metered"])
def test_tcp_with_offloads_on_survives_each_cut_of_an_lsp(lab, service):
    hosts = host(lab, "s1"), host(lab, "s3")
    assert lab.lsps.add(between("bulk", *hosts, twoWay=True, **service))["state"] == "protected"
    paths = leg(lab, "bulk")

    def assert_carried_by(path):
        with Capture(lab, hops(lab, path)[-1]) as capture:
            assert_offloaded_tcp(lab, *hosts)
            assert capture.stacks() == {(path["label"],): 1500}

    with lab.controller.frozen():
        assert_carried_by(paths["primary"])
        for link in paths["primary"]["links"]:
            with lab.network.without(lab.topology.link(link)):
                assert_carried_by(paths["backup"])
