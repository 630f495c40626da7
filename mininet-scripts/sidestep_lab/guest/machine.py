"""Runs one command in the guest, from boot to power-off."""

import os
import shlex
import shutil
import subprocess
import sys
import time
from typing import Sequence

from .. import linux, pace, sandbox
from ..errors import LabError
from ..polling import wait_until
from ..processes import GUEST_VARIABLE, Daemon
from . import commands, controllers, image, wiring

_EMULATION_SLOWDOWN = 4
_BOOT_SECONDS = 300
_TRIAL_SECONDS = 10
_QEMU = ["qemu-system-x86_64", "-nodefaults", "-no-user-config", "-no-reboot", "-display", "none", "-serial", "stdio"]
_KVM = ["-accel", "kvm", "-cpu", "host"]
_JOB = wiring.SHARED / "job"
_OUTPUT = wiring.SHARED / "output"
_STATUS = wiring.SHARED / "status"


def run(command: Sequence[str]) -> int:
    """Copies the command's output to this process's, and returns its exit status. Call `image.fetch` beforehand."""
    sandbox.require_inside()
    accelerated = _kvm_boots()
    print(f"This kernel has no openvswitch module: booting a guest {'under KVM' if accelerated else 'in emulation'}.",
          file=sys.stderr, flush=True)
    wiring.prepare_outside()
    controllers.serve()
    commands.serve()
    _write_job(command, 1 if accelerated else _EMULATION_SLOWDOWN)
    qemu = Daemon("qemu", _qemu_command(accelerated))
    try:
        linux.hurry(qemu.pid)
        _follow(qemu)
    finally:
        qemu.kill()
    return int(_STATUS.read_text())


def _kvm_boots() -> bool:
    """In some virtual machines /dev/kvm opens but runs no ordinary kernel, so one is booted as a trial.

    With no root file system it panics at the end of its start, and QEMU exits.
    """
    trial = [*_QEMU, *_KVM, "-m", "256M", "-kernel", str(image.KERNEL), "-append", "console=ttyS0 panic=-1"]
    try:
        booted = subprocess.run(trial, stdin=subprocess.DEVNULL, capture_output=True, timeout=_TRIAL_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return b"Unable to mount root" in booted.stdout


def _write_job(command: Sequence[str], slowdown: float) -> None:
    environment = {
        pace.VARIABLE: str(slowdown), "COLUMNS": str(shutil.get_terminal_size().columns),
        "PY_COLORS": str(int(sys.stdout.isatty() and "NO_COLOR" not in os.environ)), **os.environ,
        GUEST_VARIABLE: f"{wiring.OUTSIDE}:{wiring.COMMAND_PORT}",
        "PYTHONUNBUFFERED": "1", "PYTEST_DEBUG_TEMPROOT": str(wiring.SHARED), "TMPDIR": "/tmp",
    }
    assignments = [f"{name}={value}" for name, value in environment.items()]
    _JOB.write_text(f"""
        set -e
        export PATH=/usr/sbin:/usr/bin:/sbin:/bin
        mkdir -p /lib/modules
        mount --bind {shlex.quote(str(image.MODULES))} /lib/modules
        modprobe --all openvswitch mpls_gso veth macvlan tun
        cd {shlex.quote(os.getcwd())}
        set +e
        {shlex.join(["env", "-i", *assignments, *command])} </dev/null >{_OUTPUT} 2>&1
        echo $? >{_STATUS}.new
        mv {_STATUS}.new {_STATUS}
        /run/busybox poweroff -f
    """)


def _qemu_command(accelerated: bool) -> list[str]:
    ram_disk = sandbox.SCRATCH / "initrd"
    image.write_ram_disk(ram_disk)
    # A stalled virtual CPU is no fault on a busy machine, so nothing that watches for one is left on.
    options = "console=ttyS0 quiet panic=-1 mitigations=off nowatchdog no_timer_check tsc=reliable audit=0"
    return [
        *_QEMU, *(_KVM if accelerated else ["-accel", "tcg,thread=multi"]),
        "-smp", "2", "-m", "2G",
        "-kernel", str(image.KERNEL), "-initrd", str(ram_disk),
        "-append", f"{options} SHARED={wiring.SHARED} ADDRESS={wiring.GUEST_ADDRESS}",
        "-virtfs", "local,path=/,mount_tag=root,security_model=none,readonly=on,multidevs=remap",
        "-virtfs", f"local,path={wiring.SHARED},mount_tag=shared,security_model=none",
        "-netdev", f"tap,id=wire,ifname={wiring.TAP},script=no,downscript=no",
        "-device", "virtio-net-pci,netdev=wire,romfile=",
    ]


def _follow(qemu: Daemon) -> None:
    def running() -> bool:
        try:
            qemu.require_running()
        except LabError:
            if not _STATUS.exists():
                console = "\n".join(qemu.output().splitlines()[-40:])
                raise LabError(f"the guest ended before its job did. Its console says:\n{console}") from None
        return not _STATUS.exists()

    def booting() -> str | None:
        return f"its console says {qemu.output()[-2000:]!r}" if running() and not _OUTPUT.exists() else None

    wait_until("the guest to boot", booting, _BOOT_SECONDS, interval=0.2)
    with _OUTPUT.open("rb") as output:
        more = True
        while more:
            time.sleep(0.2)
            more = running()
            sys.stdout.buffer.write(output.read())
            sys.stdout.flush()
