"""A switch bounds what each edge port floods, with or without a controller."""

import contextlib
import json
import threading
import time

import pytest

from sidestep_lab import frames
from sidestep_lab.polling import wait_until
from sidestep_lab.stream import Stream

LIMIT, BURST = 2000, 6000
OTHER_FRAMES = 100
"""Allows for what else a host receives meanwhile."""


def received(host):
    (link,) = json.loads(host.run("ip", "-json", "-statistics", "link", "show", host.interface))
    return link["stats64"]["rx"]["packets"]


def join_by_bridges(first, second):
    """Makes two hosts one plain Ethernet segment, which joins their edge ports."""
    first.run("ip", "link", "add", "patch", "type", "veth", "peer", "patch", "netns", str(second.pid))
    for host in (first, second):
        host.run("ip", "-batch", "-", stdin=f"link add plain type bridge\nlink set {host.interface} master plain\n"
                                            "link set patch master plain up\nlink set plain up\n")


@contextlib.contextmanager
def flooding(host, rate):
    batch = [frames.ethernet(host.mac, frames.BROADCAST)] * (rate // 50)
    done = threading.Event()

    def send():
        due = time.monotonic()
        while not done.wait(max(0, due - time.monotonic())):
            host.send(*batch)
            due += 1 / 50

    thread = threading.Thread(target=send)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


@pytest.mark.topology("ring", spoils=True)
def test_a_loop_through_a_plain_bridge_stays_bounded_while_the_controller_is_frozen(lab):
    first, second, sender, receiver, bystander = lab.network.hosts
    with Stream([(sender, receiver)], rate=50) as stream, lab.controller.frozen():
        join_by_bridges(first, second)
        start, before, began = time.monotonic(), received(bystander), stream.sent
        sender.send(frames.ethernet(sender.mac, frames.BROADCAST))
        stream.wait_until_sent(began + 250)
        copies, seconds = received(bystander) - before, time.monotonic() - start
        first.run("ip", "link", "delete", "patch")

        print(f"{copies} copies in {seconds:.1f} s")
        assert OTHER_FRAMES < copies, "the broadcast should have looped"
        assert copies <= 2 * (BURST + LIMIT * seconds) + OTHER_FRAMES
        assert stream.lost(began, began + 200) == (0,)


@pytest.mark.topology("triangle")
def test_a_port_over_the_limit_is_held_to_it_and_named_until_it_stops(lab):
    sender, receiver, _ = lab.network.hosts

    def named():
        port = f"of:{sender.port.dpid:016x}/{sender.port.number} "
        return [problem for problem in lab.status()["problems"] if port in problem and "flood limit" in problem]

    start, before = time.monotonic(), received(receiver)
    with flooding(sender, 3 * LIMIT):
        wait_until("the burst to be used up", lambda: received(receiver) - before < 2 * BURST, interval=0.1)
        arrived, seconds = received(receiver) - before, time.monotonic() - start
        assert arrived <= BURST + LIMIT * seconds + OTHER_FRAMES
        wait_until("the port to be named", lambda: not named(), timeout=10, interval=0.1)
    wait_until("the problem to go", named, timeout=10, interval=0.1)
