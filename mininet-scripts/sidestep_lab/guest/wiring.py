"""What joins the guest to the sandbox outside it: a wire, some loopback ports and a directory.

In a lab in the guest, TCP to the controller's ports of 127.0.0.1 is routed over the wire. An address of the
controller thus means the same on both sides, and no relay hides that a connection was refused or reset.
"""

import ipaddress
import os
from pathlib import Path

from ..processes import run

TAP = "guest"
UPLINK = "uplink"
SHARED = Path("/dev/shm/shared")
"""Both sides read and write it, under this name."""

_NETWORK = ipaddress.IPv4Network("198.18.0.0/15")
OUTSIDE = str(_NETWORK[1])
GUEST_ADDRESS = f"{_NETWORK[2]}/{_NETWORK.prefixlen}"
CONTROLLER_PORT = 7001
COMMAND_PORT = 7002

# The outside takes its free ports from above those that the guest takes.
_FREE_PORTS = (61000, 65534)
_OUTSIDE_PORTS = ("6653", "8181", "{}-{}".format(*_FREE_PORTS))
_TABLE = 100


def prepare_outside() -> None:
    """Makes the outer end of the wire, and the shared directory."""
    _ip(f"tuntap add {TAP} mode tap", f"address add {OUTSIDE}/{_NETWORK.prefixlen} dev {TAP}", f"link set {TAP} up")
    _sysctl(f"ipv4/conf/{TAP}/route_localnet", "1")
    _sysctl("ipv4/ip_local_port_range", "{} {}".format(*_FREE_PORTS))
    run("mount", "--no-mtab", "-t", "tmpfs", "tmpfs", str(SHARED.parent))
    SHARED.mkdir()


def attach_lab(caller_network: Path) -> None:
    """Gives this network namespace of the guest an interface on the wire, which ends in `caller_network`."""
    # The kernel numbers the namespaces that exist consecutively, so these addresses differ from lab to lab.
    address = _NETWORK[0x10000 + os.stat("/proc/self/ns/net").st_ino % 0xFFFF]
    run("nsenter", f"--net={caller_network}", "ip", "link", "add", UPLINK, "link", "eth0",
        "address", f"02:00:{address.packed.hex(':')}", "netns", str(os.getpid()), "type", "macvlan")
    for setting in (f"ipv6/conf/{UPLINK}/disable_ipv6", f"ipv4/conf/{UPLINK}/route_localnet",
                    f"ipv4/conf/{UPLINK}/accept_local"):
        _sysctl(setting, "1")
    _ip(f"address add {address}/{_NETWORK.prefixlen} dev {UPLINK}", f"link set {UPLINK} up",
        f"route add 127.0.0.1 via {OUTSIDE} src {address} table {_TABLE}",
        *(f"rule add priority 1 to 127.0.0.1 ipproto tcp dport {ports} table {_TABLE}" for ports in _OUTSIDE_PORTS),
        "rule add priority 2 table local", "rule delete priority 0")


def _ip(*commands: str) -> None:
    run("ip", "-batch", "-", stdin="".join(f"{command}\n" for command in commands))


def _sysctl(name: str, value: str) -> None:
    Path("/proc/sys/net", name).write_text(value)
