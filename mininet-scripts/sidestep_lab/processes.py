"""Running other programs: to completion, or as daemons that the lab owns."""

import contextlib
import os
import shlex
import signal
import subprocess
import tempfile
from pathlib import Path
from typing import Mapping, Sequence

from . import pace
from .errors import LabError

ROOT = Path(__file__).resolve().parents[2]
GUEST_VARIABLE = "SIDESTEP_GUEST"
"""Set only in the QEMU guest, to the address outside it that runs `sidestep`."""
IN_GUEST = GUEST_VARIABLE in os.environ
SIDESTEP = str(Path(__file__).resolve().with_name("guest") / "sidestep" if IN_GUEST else ROOT / "sidestep")


def run(*command: str, stdin: str = "", timeout: float = 60) -> str:
    """Returns a command's standard output, or raises with its standard error."""
    timeout = pace.patience(timeout)
    try:
        result = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=timeout)
    except FileNotFoundError:
        raise LabError(f"{command[0]} is not installed; scripts/install-packages installs what the lab needs") from None
    except subprocess.TimeoutExpired:
        raise LabError(f"`{shlex.join(command)[:200]}` did not finish in {timeout:g} s") from None
    if result.returncode != 0:
        raise LabError(f"`{shlex.join(command)[:200]}` failed: {(result.stderr or result.stdout).strip()}")
    return result.stdout


class Daemon:
    """A background program and its children, in a session of their own so that Ctrl-C reaches only the lab."""

    def __init__(
        self,
        name: str,
        command: Sequence[str],
        environment: Mapping[str, str] | None = None,
        pass_fds: Sequence[int] = (),
    ) -> None:
        self.name = name
        with tempfile.NamedTemporaryFile(prefix=f"{name}-", suffix=".log", delete=False) as log:
            self.log = Path(log.name)
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env={**os.environ, **(environment or {})},
                pass_fds=pass_fds,
                start_new_session=True,
            )
        self.pid = self._process.pid

    def output(self) -> str:
        """Everything that it has printed so far."""
        return self.log.read_text(errors="replace")

    def require_running(self) -> None:
        """Raises, with the program's last words, if it has ended."""
        if self._process.poll() is not None:
            last_words = "\n".join(self.output().splitlines()[-10:])
            raise LabError(f"{self.name} ended with status {self._process.returncode}: {last_words}")

    def cpu_seconds(self) -> float:
        """The processor time that it and its living children have used."""
        ticks = 0
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):  # The process may have ended.
                fields = stat.read_text().rpartition(")")[2].split()
                session, user, system = int(fields[3]), int(fields[11]), int(fields[12])
                ticks += user + system if session == self.pid else 0
        return ticks / os.sysconf("SC_CLK_TCK")

    def freeze(self) -> None:
        """Suspends it. Its sockets stay open, as those of a hung process do."""
        self._signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)

    def thaw(self) -> None:
        self._signal(signal.SIGCONT)

    def stop(self, grace: float = 5) -> None:
        """Asks it to end, frozen or not, and kills it after `grace` seconds."""
        self._signal(signal.SIGTERM)
        self.thaw()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(grace)
        self.kill()

    def kill(self) -> None:
        self._signal(signal.SIGKILL)
        self._process.wait()

    def _signal(self, number: signal.Signals) -> None:
        if self._process.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.pid, number)
