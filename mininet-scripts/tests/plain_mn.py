"""Drives Mininet's own `mn` command through its prompt, as a user would."""

import contextlib
import os
import select
import subprocess
from pathlib import Path

from sidestep_lab import sandbox
from sidestep_lab.host import Host
from sidestep_lab.topology import Port

PROMPT = b"mininet> "


class PlainMn:
    """After any error `mn` kills processes by name and empties parts of /tmp, so it gets its own of both."""

    def __init__(self, *options):
        sandbox.require_inside()
        script = 'mount -t tmpfs tmpfs /tmp && cd /tmp && HOME=/tmp exec /usr/bin/python3 /usr/bin/mn "$@"'
        self._process = subprocess.Popen(
            ["unshare", "--pid", "--mount-proc", "--fork", "--kill-child", "sh", "-c", script, "mn", *options],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, bufsize=0,
        )

    def __enter__(self):
        try:
            self._read_to_prompt()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.communicate()

    def command(self, line):
        self._process.stdin.write(f"{line}\n".encode())
        return self._read_to_prompt()

    def host(self, name):
        address, mac = self.command(f"py {name}.IP() + ' ' + {name}.MAC()").split()[:2]
        return Host(name, _shell_pid(name), mac, address, ipv6="", port=Port(0, 0))

    def _read_to_prompt(self):
        output = b""
        while not output.endswith(PROMPT):
            ready = select.select([self._process.stdout], [], [], 90)[0]
            chunk = os.read(self._process.stdout.fileno(), 65536) if ready else b""
            assert chunk, f"mn did not come back to its prompt:\n{output.decode()}"
            output += chunk
        return output.removesuffix(PROMPT).decode()


def _shell_pid(name):
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if (process / "cmdline").read_bytes().endswith(f"mininet:{name}\0".encode()):
                return int(process.name)
    raise AssertionError(f"mn has no host {name}")
