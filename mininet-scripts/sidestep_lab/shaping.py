"""Holding links to their capacity, with or without the queues that LSPs and congestion detours use."""

import re
from dataclasses import dataclass
from typing import Collection, Iterator, Mapping, NamedTuple

from .errors import LabError
from .ovs import ofctl, vsctl
from .processes import run

NORMAL_QUEUE = 0
DETOUR_QUEUE = 1
RESERVED_QUEUE = 2
CONTROL_QUEUE = 3

_PRIORITIES = {CONTROL_QUEUE: 0, RESERVED_QUEUE: 1, NORMAL_QUEUE: 2, DETOUR_QUEUE: 7}
_PROBE_TYPES = (0x88CC, 0x8942)
# Untagged IPv4 for Open vSwitch's BFD address, 00:23:20:00:00:01.
_BFD = ("0x0023 0xffff at -14", "0x2000 0xffff at -12", "0x0001 0xffff at -10", "0x0800 0xffff at -2")
_DROP = "1,6 0 0 2"  # One BPF instruction: return TC_ACT_SHOT. Not every kernel has the `drop` action.
_LEAST_RATE = 13_000  # bit/s; Open vSwitch guarantees every queue one packet a second.
_BURST_BYTES = 3200


@dataclass(frozen=True)
class Queues:
    """Queue lengths in packets: the papers' T1 and T2."""

    normal: int = 50
    detour: int = 5

    def __post_init__(self) -> None:
        if min(self.normal, self.detour) < 1:
            raise LabError("a queue must hold at least one packet")
        if self.detour > self.normal:
            raise LabError(f"the detour queue (T2, {self.detour} packets) is longer than the normal one "
                           f"(T1, {self.normal}): detoured packets must be the first to be dropped")


class QueueCount(NamedTuple):
    sent: int
    dropped: int


def with_queues(rates: Mapping[str, float], queues: Queues, datapath: str) -> None:
    """Shapes each interface through Open vSwitch, which then reports counters for every queue.

    A queue is guaranteed next to nothing, since priority decides only among those that have used up their guarantee.
    """
    # A tail drop fails the send, and the userspace datapath then gives up the rest of its batch, whatever the queue.
    fifo = "pfifo_head_drop" if datapath == "user" else "pfifo"
    records, tuning = [], []
    for index, (interface, rate) in enumerate(rates.items()):
        records += [
            "--", "set", "Port", interface, f"qos=@qos{index}",
            "--", f"--id=@qos{index}", "create", "QoS", "type=linux-htb", f"other-config:max-rate={round(rate)}",
            *(f"queues:{queue}=@queue{queue}" for queue in _PRIORITIES),
        ]
        for queue in _PRIORITIES:
            length = queues.detour if queue == DETOUR_QUEUE else queues.normal
            tuning.append(f"qdisc replace dev {interface} parent {_class(queue)} {fifo} limit {length}")
        if datapath == "user":
            tuning += _traffic_filters(interface)
        tuning += (_filter(interface, 5, CONTROL_QUEUE, f"{kind:#x} 0xffff at -2") for kind in _PROBE_TYPES)
        tuning.append(_filter(interface, 5, CONTROL_QUEUE, *_BFD))
    for queue, priority in _PRIORITIES.items():
        records += ["--", f"--id=@queue{queue}", "create", "Queue", f"other-config:priority={priority}",
                    f"other-config:min-rate={_LEAST_RATE}"]
    vsctl(*records)
    _tc(tuning)


def without_queues(rates: Mapping[str, float]) -> None:
    """Shapes each interface unknown to Open vSwitch, which then reports neither queues nor drops."""
    # With no QoS record at all, it would remove a qdisc that it had not made.
    records = ["--", "--id=@hands_off", "create", "QoS", "type=linux-noop"]
    tuning = []
    for interface, rate in rates.items():
        records += ["--", "set", "Port", interface, "qos=@hands_off"]
        burst = max(_BURST_BYTES, round(rate / 8 / 1000))
        tuning += [f"qdisc replace dev {interface} root handle 5: tbf rate {round(rate)}bit burst {burst} limit 1",
                   f"qdisc replace dev {interface} parent 5:1 pfifo limit {Queues.normal}"]
    vsctl(*records)
    _tc(tuning)


def drop_everything(interfaces: Collection[str]) -> None:
    """Drops all that these interfaces send, ahead of any shaping."""
    _tc([command for interface in interfaces for command in (
        f"qdisc add dev {interface} clsact",
        f"filter add dev {interface} egress bpf direct-action bytecode '{_DROP}'")])


def stop_dropping(interfaces: Collection[str]) -> None:
    _tc([f"qdisc delete dev {interface} clsact" for interface in interfaces])


def queue_counts(bridge: str, port: int) -> dict[int, QueueCount]:
    """Packets by queue, as the switch reports them."""
    rows = re.findall(r"queue (\d+): bytes=\d+, pkts=(\d+), errors=(\d+)", ofctl("queue-stats", bridge, str(port)))
    return {int(queue): QueueCount(int(sent), int(dropped)) for queue, sent, dropped in rows}


def _traffic_filters(interface: str) -> Iterator[str]:
    """The userspace datapath ignores set_queue, so these choose the queue by the outer tag or label.

    PCP 3 to 7 is a detour, unless the top bit of the VID marks a repair. An untagged packet whose label has its top
    bit set has a reservation.
    Offsets count from the network header, which some kernels put at the first tag and others after the last.
    """
    by_pcp = (("0x0800 0x0800", NORMAL_QUEUE),
              ("0x8000 0x8000", DETOUR_QUEUE), ("0x6000 0xe000", DETOUR_QUEUE), ("0 0", NORMAL_QUEUE))
    for priority, tag in enumerate((-8, -4, 0), 1):
        for pcp, queue in by_pcp:
            yield _filter(interface, priority, queue, f"0x8100 0xffff at {tag - 2}", f"{pcp} at {tag}")
    yield _filter(interface, 4, RESERVED_QUEUE, "0x8847 0xffff at -2", "0x8000 0x8000 at 0")


def _filter(interface: str, priority: int, queue: int, *matches: str) -> str:
    conditions = " ".join(f"match u16 {match}" for match in matches)
    return f"filter add dev {interface} parent 1: protocol all prio {priority} u32 {conditions} flowid {_class(queue)}"


def _class(queue: int) -> str:
    return f"1:{queue + 1}"


def _tc(commands: list[str]) -> None:
    if commands:
        run("tc", "-batch", "-", stdin="".join(f"{command}\n" for command in commands))
