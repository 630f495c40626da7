"""The Linux system calls that Python 3.10 does not wrap."""

import contextlib
import ctypes
import os
import signal
from pathlib import Path
from typing import Iterator

CLONE_NEWNS = 0x00020000
CLONE_NEWPID = 0x20000000
CLONE_NEWNET = 0x40000000
ETH_P_ALL = 3
SO_SNDBUFFORCE = 32
SO_RCVBUFFORCE = 33
SO_TIMESTAMPNS = 35
SO_MAX_PACING_RATE = 47

_HURRIED = -15
_PR_SET_PDEATHSIG = 1
_SYS_PIDFD_GETFD = 438
_libc = ctypes.CDLL(None, use_errno=True)


def unshare(flags: int) -> None:
    _checked(_libc.unshare(flags))


def die_with_parent() -> None:
    _checked(_libc.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0))


def hurry(pid: int) -> None:
    """Lets a process, which must have a session to itself, run ahead of other work, if that is allowed."""
    with contextlib.suppress(OSError):
        os.setpriority(os.PRIO_PROCESS, pid, _HURRIED)
        # Where the kernel shares time out by session, a process's own priority counts only within it.
        Path(f"/proc/{pid}/autogroup").write_text(str(_HURRIED))


def borrow_descriptor(pid: int, descriptor: int) -> int:
    """Returns a duplicate of a child process's file descriptor."""
    process = os.pidfd_open(pid)
    try:
        return _checked(_libc.syscall(_SYS_PIDFD_GETFD, process, descriptor, 0))
    finally:
        os.close(process)


@contextlib.contextmanager
def network_namespace(path: str) -> Iterator[None]:
    """Moves this thread to a network namespace for a while. Sockets and processes made there stay there."""
    with open("/proc/thread-self/ns/net") as home, open(path) as away:
        try:
            _checked(_libc.setns(away.fileno(), CLONE_NEWNET))
            yield
        finally:
            _checked(_libc.setns(home.fileno(), CLONE_NEWNET))


def _checked(result: int) -> int:
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result
