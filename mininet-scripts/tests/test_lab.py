"""The lab's own promises: its counts are true, its links are shaped, and it leaves nothing behind."""

import json
import os
import pty
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

from sidestep_lab import frames
from sidestep_lab.frames import Tag
from sidestep_lab.ovs import ofctl
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import ROOT, run
from sidestep_lab.shaping import CONTROL_QUEUE, DETOUR_QUEUE, RESERVED_QUEUE, Queues, queue_counts
from sidestep_lab.stream import Loss, Stream
from sidestep_lab.topology import Topology

pytestmark = pytest.mark.embedded_only


@pytest.mark.topology("triangle")
def test_a_stream_counts_exactly_the_packets_that_were_dropped(lab):
    source, destination = lab.network.hosts[:2]

    def drop_for_a_while():
        # A queue of no packets drops them all, and counts them for itself.
        source.run("tc", "qdisc", "change", "dev", source.interface, "root", "pfifo", "limit", "0")
        wait_until("some drops", lambda: drops() < 50, interval=0.01)
        source.run("tc", "qdisc", "change", "dev", source.interface, "root", "pfifo", "limit", "1000")

    def drops():
        return json.loads(source.run("tc", "-json", "-stats", "qdisc", "show", "dev", source.interface))[0]["drops"]

    # While Linux replaces a queue, it drops packets that neither queue counts.
    source.run("tc", "qdisc", "add", "dev", source.interface, "root", "pfifo", "limit", "1000")
    with Stream([(source, destination), (lab.network.hosts[2], destination)]) as stream:
        loss = stream.measure(drop_for_a_while)
    dropped = drops()
    source.run("tc", "qdisc", "delete", "dev", source.interface, "root")
    assert loss.recovered
    assert dropped - 3 <= loss.by_pair[0] <= dropped  # The host's own ARP and IPv6 chatter may be among the drops.
    assert loss.by_pair[1] == 0


@pytest.mark.topology("triangle", queues=Queues(500, 50))
def test_an_overloaded_link_drops_packets_and_costs_an_idle_one_none(lab):
    flooder, sink, bystander = lab.network.hosts
    busy_port = lab.network.interface(lab.topology.link("s1-s2").source)

    def drops():
        return json.loads(run("tc", "-json", "-stats", "qdisc", "show", "dev", busy_port))[0]["drops"]

    def flood():
        before = drops()
        with flooder.open_socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
            for _ in range(100):  # About 24 Mb/s for a second, into a link of 10 Mb/s.
                for _ in range(20):
                    sender.sendto(bytes(1472), (sink.ipv4, 9))
                time.sleep(0.01)
        assert drops() > before

    with lab.controller.frozen(), Stream([(bystander, sink)]) as stream:
        assert stream.measure(flood) == Loss((0,), recovered=True)


@pytest.mark.topology("triangle")
@pytest.mark.parametrize("host_tags", [[], [Tag(9, 0)], [Tag(9, 7)]], ids=["untagged", "low-pcp", "high-pcp"])
def test_the_fabrics_tag_alone_chooses_the_queue(lab, host_tags):
    port = lab.topology.link("s1-s2").source.number
    with lab.controller.frozen():
        for vid, pcp in [*((999, pcp) for pcp in range(8)), (2049, 3), (4094, 7)]:
            detoured = vid < 2048 and pcp >= 3
            before = queue_counts("s1", port)[DETOUR_QUEUE].sent
            frame = frames.ethernet("02:ff:00:00:00:01", "02:ff:00:00:00:02", b"\xff" * 50, [Tag(vid, pcp), *host_tags])
            actions = f"set_queue:{int(detoured)},output:{port}"
            ofctl("packet-out", "s1", f"in_port=controller packet={frame.hex()} actions={actions}")
            assert queue_counts("s1", port)[DETOUR_QUEUE].sent - before == detoured, f"VID {vid}, PCP {pcp}"


@pytest.mark.topology("triangle")
def test_probes_and_reserved_labels_have_queues_of_their_own(lab):
    port = lab.topology.link("s1-s2").source.number
    with lab.controller.frozen():
        for kind, label, tags, queue in [(0x88CC, 0, [], CONTROL_QUEUE), (0x8847, 0x80000, [], RESERVED_QUEUE),
                                         (0x8847, 0x7FFFF, [], None), (0x8847, 0x80000, [Tag(2047, 0)], None)]:
            before = queue_counts("s1", port)
            payload = (label << 12 | 0x140).to_bytes(4, "big")
            frame = frames.ethernet("02:ff:00:00:00:01", "02:ff:00:00:00:02", payload, tags, kind)
            choice = f"set_queue:{queue}," if queue == RESERVED_QUEUE else ""
            ofctl("packet-out", "s1", f"in_port=controller packet={frame.hex()} actions={choice}output:{port}")
            after = queue_counts("s1", port)
            assert {q for q in (CONTROL_QUEUE, RESERVED_QUEUE) if after[q] != before[q]} == {queue} - {None}


@pytest.mark.parametrize("arguments, cause", [
    (["--queue", "10", "--detour-queue", "11"], "(T2, 11 packets) is longer than the normal one (T1, 10)"),
    (["--detour-queue", "0"], "at least one packet"),
    (["--no-queues", "--queue", "10"], "--no-queues"),
], ids=["t2-above-t1", "empty", "contradiction"])
def test_queue_lengths_that_make_no_sense_are_refused(arguments, cause):
    result = subprocess.run([ROOT / "mininet-scripts" / "lab", *arguments],
                            stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=60)
    (message,) = result.stderr.splitlines()
    assert result.returncode == 2
    assert cause in message


def test_a_gml_edge_that_is_repeated_is_wired_as_two_links(tmp_path):
    edge = "edge [ source 1 target 2 ]"
    (tmp_path / "doubled.gml").write_text(f"graph [ node [ id 1 ] node [ id 2 ] {edge} {edge} ]")
    first, second = Topology.load(tmp_path / "doubled.gml").links
    assert first.id != second.id and not first.ends & second.ends
    assert first.protected and second.protected


def machine_state(directory):
    return {
        "processes": {entry.name for entry in Path("/proc").glob("[0-9]*")},
        "interfaces": run("ip", "-oneline", "link"),
        "mounts": Path("/proc/self/mounts").read_text(),
        "files": sorted(map(str, [*Path("/run").rglob("*"), *directory.rglob("*")])),
        "sysctls": {name: Path("/proc/sys", name).read_text() for name in (
            "net/core/wmem_default", "net/core/wmem_max", "net/core/rmem_max", "net/ipv4/tcp_wmem",
            "net/ipv6/conf/default/disable_ipv6", "kernel/pty/max", "fs/file-max")},
    }


@pytest.mark.parametrize("ending, status", [("ctrl-c", 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)],
                         ids=["ctrl-c", "sigterm", "sigkill"])
def test_nothing_is_left_when_the_demo_is_ended_with_its_controller_frozen(shared_lab, tmp_path, ending, status):
    shared_lab.close()
    before = machine_state(tmp_path)
    keyboard, terminal = pty.openpty()
    command = ["setsid", "--ctty", ROOT / "mininet-scripts" / "demo", "--topology", "triangle"]
    with open(keyboard, "wb", buffering=0) as keys, open(terminal) as tty, subprocess.Popen(
        command, stdin=tty, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
        cwd=tmp_path, env={**os.environ, "HOME": str(tmp_path)},
    ) as demo:
        assert any("frozen" in line for line in demo.stdout)
        during = machine_state(tmp_path)
        if ending == "ctrl-c":
            keys.write(b"\x03")
        else:
            demo.send_signal(ending)
        last_words, _ = demo.communicate(timeout=60)

    assert len(during["processes"] - before["processes"]) > 10
    assert during["sysctls"] == before["sysctls"]
    assert demo.returncode == status
    assert "Traceback" not in last_words
    if ending == signal.SIGKILL:  # Nobody is left to wait for the kernel's clean-up.
        wait_until("the processes to end", lambda: machine_state(tmp_path)["processes"] - before["processes"])
    assert machine_state(tmp_path) == before
