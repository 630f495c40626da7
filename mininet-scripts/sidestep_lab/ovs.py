"""An Open vSwitch of the lab's own: two daemons whose database and sockets live in the sandbox."""

import contextlib
import json
import os
import socket
import sys
import tempfile
from pathlib import Path

from . import datapath, linux, sandbox
from .errors import LabError
from .guest.wiring import UPLINK
from .polling import wait_until
from .processes import Daemon, run

_SCHEMA = "/usr/share/openvswitch/vswitch.ovsschema"
_DIRECTORY_VARIABLES = ("OVS_RUNDIR", "OVS_DBDIR", "OVS_LOGDIR", "OVS_SYSCONFDIR")
_SEND_BUFFER_BYTES = 64 << 20
_RECEIVE_BUFFER_BYTES = 1 << 20


def vsctl(*arguments: str) -> str:
    return run("ovs-vsctl", "--timeout=120", *arguments, timeout=130)


def ofctl(*arguments: str, stdin: str = "") -> str:
    return run("ovs-ofctl", "-O", "OpenFlow13", "--no-names", *arguments, stdin=stdin)


def appctl(*arguments: str) -> str:
    return run("ovs-appctl", *arguments)


def ip_batch(commands: list[str]) -> None:
    run("ip", "-batch", "-", stdin="".join(f"{command}\n" for command in commands))


def remake_bridge(bridge: str, numbers: dict[str, int]) -> None:
    """Deletes a bridge and makes it again, with no controller, and with these numbers for its interfaces."""
    columns = ("datapath_type", "fail_mode", "protocols", "other_config")
    values = vsctl("get", "Bridge", bridge, *columns,
                   *(word for name in numbers for word in ("--", "get", "Port", name, "qos"))).splitlines()
    commands = ["add-br", bridge, "--", "set", "Bridge", bridge, *map("=".join, zip(columns, values))]
    for (name, number), qos in zip(numbers.items(), values[len(columns):]):
        commands += ["--", "add-port", bridge, name, f"qos={qos}",
                     "--", "set", "Interface", name, f"ofport_request={number}"]
    vsctl("del-br", bridge)
    vsctl(*commands)


class OpenVSwitch:
    """While it is open, every ovs-* command that this process starts talks to it."""

    def __init__(self) -> None:
        sandbox.require_inside()
        self.datapath = "kernel" if datapath.module_loads() else "user"
        self._cleanup = contextlib.ExitStack()

    def __enter__(self) -> "OpenVSwitch":
        with contextlib.ExitStack() as stack:
            directory = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ovs-")))
            os.environ.update(dict.fromkeys(_DIRECTORY_VARIABLES, str(directory)))
            stack.callback(_delete_interfaces)
            run("ovsdb-tool", "create", str(directory / "conf.db"), _SCHEMA)
            database = _start("ovsdb-server", directory, f"--remote=punix:{directory}/db.sock")
            stack.callback(database.kill)
            vsctl("--retry", "--no-wait", "init")
            self._switchd = _start("ovs-vswitchd", directory)
            stack.callback(self._stop_switchd)
            # Packets that wait for it to be scheduled leave in a burst, which a short queue drops.
            linux.hurry(self._switchd.pid)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def enlarge_buffers(self, bridge: str, port: int) -> None:
        """Keeps one port's backlog from costing the other ports packets; call it again after adding ports.

        The userspace datapath sends on all ports through one socket. Setting that socket's size directly
        spares the machine a change to net.core.wmem_default, which no namespace confines.
        """
        if self.datapath == "kernel":
            return
        # The sending socket exists only after the first packet. No host takes this one: it is addressed to none.
        ofctl("packet-out", bridge, f"in_port=controller packet={'00' * 60} actions=output:{port}")
        packet_sockets = {f"socket:[{line.split()[-1]}]" for line in Path("/proc/net/packet").read_text().splitlines()}
        try:
            for entry in Path(f"/proc/{self._switchd.pid}/fd").iterdir():
                with contextlib.suppress(FileNotFoundError):
                    if os.readlink(entry) in packet_sockets:
                        with socket.socket(fileno=linux.borrow_descriptor(self._switchd.pid, int(entry.name))) as s:
                            s.setsockopt(socket.SOL_SOCKET, linux.SO_SNDBUFFORCE, _SEND_BUFFER_BYTES)
                            s.setsockopt(socket.SOL_SOCKET, linux.SO_RCVBUFFORCE, _RECEIVE_BUFFER_BYTES)
        except OSError as error:
            print(f"warning: cannot enlarge Open vSwitch's buffers ({error.strerror}); "
                  "an overloaded link may cost idle links packets", file=sys.stderr)

    def _stop_switchd(self) -> None:
        self._switchd.kill()
        if self.datapath == "kernel":  # It outlives the daemon, and `ip` cannot delete its internal ports.
            for name in run("ovs-dpctl", "dump-dps").split():
                run("ovs-dpctl", "del-dp", name)


def _start(program: str, directory: Path, *options: str) -> Daemon:
    daemon = Daemon(program, [program, "--pidfile", "-vsyslog:off", "-vconsole:info", *options])

    def starting() -> bool:
        daemon.require_running()
        return not (directory / f"{program}.{daemon.pid}.ctl").exists()

    wait_until(f"{program} to start", starting, interval=0.01)
    return daemon


def _delete_interfaces() -> None:
    """Empties the sandbox's network. As one group they go at once; singly, each takes tens of milliseconds."""
    names = [link["ifname"] for link in json.loads(run("ip", "-json", "link")) if link["ifname"] not in ("lo", UPLINK)]
    if names:
        # The ports of a host that has just ended vanish meanwhile, which is as good.
        with contextlib.suppress(LabError):
            run("ip", "-force", "-batch", "-", stdin="".join(f"link set dev {name} group 1\n" for name in names))
        with contextlib.suppress(LabError):
            run("ip", "link", "delete", "group", "1")
