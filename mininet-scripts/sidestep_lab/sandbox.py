"""Confines the lab to namespaces of its own, so that the kernel cleans up however the lab ends.

Three processes take part. The one that the user started stays outside and waits. Its child is the first
process of a new PID namespace, with its own network and mounts. The grandchild does the work. When the
first process ends, the kernel kills all the others, and the interfaces and scratch files go with them.
"""

import contextlib
import os
import shutil
import signal
import sys
import tempfile
from pathlib import Path
from types import FrameType
from typing import ContextManager, NoReturn

from . import linux
from .errors import LabError
from .guest import wiring
from .processes import IN_GUEST, run

SCRATCH = Path("/run/sidestep-lab")

_CALLER_NETWORK = SCRATCH / "caller-network"
# A JVM keeps a file named after its process id here, and ids repeat across PID namespaces.
_JVM_COUNTERS = Path("/tmp/hsperfdata_root")
_KEPT_BY_SUDO = ("PATH", "JAVA_HOME", "CI", "NO_COLOR")
_KEPT_PREFIXES = ("ATOMIX_", "ONOS_", "SIDESTEP_")
_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
_WATCHED_SIGNALS = _STOP_SIGNALS | {signal.SIGCHLD, signal.SIGALRM}
_SENT_BY_TERMINAL = 0x80
_GRACE_SECONDS = 30

_entered = False


def enter() -> None:
    """Returns in a process inside a new sandbox; the calling process exits with that one's status.

    Call it before starting any thread. If the caller is not root, the whole program is run again with sudo.
    """
    global _entered
    if _entered:
        return
    if os.geteuid() != 0:
        _rerun_with_sudo()
    sys.stdout.flush()
    sys.stderr.flush()
    try:
        linux.unshare(linux.CLONE_NEWPID)
    except OSError as error:
        raise LabError(f"cannot create namespaces ({error.strerror}); a container needs --privileged") from None
    signal.pthread_sigmask(signal.SIG_BLOCK, _WATCHED_SIGNALS)
    counters_existed = _JVM_COUNTERS.exists()
    if first := os.fork():
        status = _supervise(first)
        if not counters_existed:
            with contextlib.suppress(OSError):
                _JVM_COUNTERS.rmdir()
        os._exit(status)
    linux.die_with_parent()
    _furnish()
    if worker := os.fork():
        os._exit(_supervise(worker))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, _unwind)
    signal.signal(signal.SIGHUP, _unwind)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _WATCHED_SIGNALS)
    _entered = True


def require_inside() -> None:
    """Guards code that would otherwise change the machine's own network."""
    if not _entered:
        raise LabError("the lab runs only inside its sandbox: call sandbox.enter() first")


def caller_network() -> ContextManager[None]:
    """Sockets and processes made in this block belong to the network that the lab was started from."""
    return linux.network_namespace(str(_CALLER_NETWORK))


def _rerun_with_sudo() -> NoReturn:
    if shutil.which("sudo") is None:
        raise LabError("the lab needs root to create network namespaces, and sudo is not installed")
    print("The lab needs root to create network namespaces: running again with sudo.", file=sys.stderr, flush=True)
    kept = [name for name in os.environ if name in _KEPT_BY_SUDO or name.startswith(_KEPT_PREFIXES)]
    # Values travel in the environment, since a password on a command line is visible to everyone.
    os.execvp("sudo", ["sudo", f"--preserve-env={','.join(kept)}", "env", f"PATH={os.environ['PATH']}",
                       sys.executable, "-B", *sys.orig_argv[1:]])


def _furnish() -> None:
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    linux.unshare(linux.CLONE_NEWNS)
    run("mount", "--no-mtab", "--make-rprivate", "/")
    run("mount", "--no-mtab", "-t", "proc", "proc", "/proc")
    # A private /run also hides the sockets of any Open vSwitch that the machine runs.
    for directory in (Path("/run"), _JVM_COUNTERS):
        directory.mkdir(exist_ok=True)
        run("mount", "--no-mtab", "-t", "tmpfs", "-o", "mode=755", "tmpfs", str(directory))
    SCRATCH.mkdir()
    _CALLER_NETWORK.touch()
    run("mount", "--no-mtab", "--bind", "/proc/self/ns/net", str(_CALLER_NETWORK))
    linux.unshare(linux.CLONE_NEWNET)
    run("ip", "link", "set", "lo", "up")
    if IN_GUEST:
        wiring.attach_lab(_CALLER_NETWORK)
    os.environ["TMPDIR"] = tempfile.tempdir = str(SCRATCH)


def _supervise(child: int) -> int:
    """Passes stop signals on to `child` and reaps orphans until it ends; returns its exit status."""
    while True:
        received = signal.sigwaitinfo(_WATCHED_SIGNALS)
        if received.si_signo == signal.SIGCHLD:
            while (ended := os.waitpid(-1, os.WNOHANG))[0]:
                if ended[0] == child:
                    code = os.waitstatus_to_exitcode(ended[1])
                    return code if code >= 0 else 128 - code
        elif received.si_signo == signal.SIGALRM:
            os.kill(child, signal.SIGKILL)
        elif received.si_signo != signal.SIGINT:
            os.kill(child, received.si_signo)
            signal.alarm(_GRACE_SECONDS)
        elif received.si_code != _SENT_BY_TERMINAL:  # The terminal has already told the whole process group.
            os.kill(child, signal.SIGINT)


def _unwind(number: int, _frame: FrameType | None) -> NoReturn:
    for repeated in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(repeated, lambda *_: None)
    raise SystemExit(128 + number)
