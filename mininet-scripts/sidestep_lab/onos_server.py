"""The ONOS that the lab uses: a private copy of ONOS_HOME, or the one that runs at ONOS_URL."""

import abc
import os
import re
import shutil
import tempfile
import urllib.parse
from pathlib import Path

from . import relay
from .errors import LabError
from .polling import wait_until
from .processes import Daemon, run
from .relay import LOOPBACK, Address
from .rest import RestClient, RestError

OPENFLOW_APP = "org.onosproject.openflow"
OPENFLOW_PORT = 6653
REST_PORT = 8181

# What bin/onos-service sets, beside its choice of a collector, unless it is given options.
_SYSTEM_PROPERTIES = "-Dkaraf.log.console=INFO -Dds.lock.timeout.milliseconds=10000"
# Karaf starts the web applications of a used ONOS all at once, and now and then one of them fails for that.
_WEB_RACE = "LoginService has different IdentityService"
_RESTART_ATTEMPTS = 3
_INITIAL_HEAP = "-Xms1g"
_TERMINAL_CODE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|\r")


class Server(abc.ABC):
    """A running ONOS, as seen from inside the lab."""

    openflow: Address
    rest: RestClient

    @abc.abstractmethod
    def processes(self) -> list[Daemon]:
        """The lab's own processes that stand for it. Freezing them all freezes it, as the switches see it."""

    def close(self) -> None:
        for process in self.processes():
            process.kill()

    def kill(self) -> None:
        """Ends it with SIGKILL, and keeps its data."""
        raise LabError("the lab can kill only an ONOS of its own; set ONOS_HOME")

    def restart(self) -> None:
        """Kills it if it is running, and starts it again on the same data."""
        raise LabError("the lab can restart only an ONOS of its own; set ONOS_HOME")

    def inspect(self, command: str) -> str:
        """Runs a diagnostic command of `jcmd` in ONOS's JVM."""
        raise LabError("the lab can look only into an ONOS of its own; set ONOS_HOME")

    def log(self) -> str:
        return ""

    def active_apps(self) -> set[str]:
        return {name for name, state in self.apps().items() if state == "ACTIVE"}

    def apps(self) -> dict[str, str]:
        """The state of each installed app."""
        return {app["name"]: app["state"] for app in self.rest.request("GET", "/onos/v1/applications")["applications"]}


class PrivateServer(Server):
    """A fresh copy of an ONOS directory, run in the lab's network, which has nothing but loopback."""

    def __init__(self, home: Path) -> None:
        if not (home / "bin" / "onos-service").is_file():
            raise LabError(f"ONOS_HOME: {home} is not an ONOS directory, as it has no bin/onos-service")
        self.openflow = (LOOPBACK, OPENFLOW_PORT)
        self.rest = RestClient((LOOPBACK, REST_PORT), _credentials())
        self._home = Path(tempfile.mkdtemp(prefix="onos-"))
        _copy_afresh(home, self._home)
        self._karaf = next(self._home.glob("apache-karaf-*"), self._home)
        self._daemon: Daemon | None = None

    def launch(self) -> None:
        """Starts it, and returns at once."""
        environment = {"ONOS_HOME": str(self._home), "ONOS_APPS": "drivers,openflow", "ONOS_IP": LOOPBACK}
        if options := os.environ.get("SIDESTEP_JAVA_OPTS"):
            environment["JAVA_OPTS"] = f"{_INITIAL_HEAP} {options} {_SYSTEM_PROPERTIES}"
        self._daemon = Daemon("onos", [str(self._home / "bin" / "onos-service"), "server"], environment)

    def wait_until_started(self) -> None:
        try:
            wait_until("ONOS to start", self._starting, timeout=300, interval=0.5)
        except BaseException:
            self.close()
            raise

    def processes(self) -> list[Daemon]:
        return [self._daemon] if self._daemon else []

    def kill(self) -> None:
        for process in self.processes():
            process.kill()
        self._daemon = None

    def restart(self) -> None:
        for _ in range(_RESTART_ATTEMPTS):
            self.kill()
            self._start_again()
            if _WEB_RACE not in self._output():
                return
        raise LabError(f"ONOS has logged `{_WEB_RACE}` at {_RESTART_ATTEMPTS} starts in a row")

    def close(self) -> None:
        super().close()
        shutil.rmtree(self._home, ignore_errors=True)

    def log(self) -> str:
        log = self._karaf / "data" / "log" / "karaf.log"
        return log.read_text(errors="replace") if log.exists() else self._output()

    def shell(self, *commands: str) -> str:
        """Runs commands in the ONOS shell, and returns what they print."""
        return _TERMINAL_CODE.sub("", run(*self.client(), "-b", stdin="".join(f"{line}\n" for line in commands)))

    def client(self) -> list[str]:
        """The command that opens the ONOS shell."""
        user, password = _credentials()
        return [str(self._karaf / "bin" / "client"), "-h", LOOPBACK, "-u", user, "-p", password]

    def inspect(self, command: str) -> str:
        return run("jcmd", "org.apache.karaf.main.Main", command)

    def _start_again(self) -> None:
        self.launch()
        self.wait_until_started()

    def _output(self) -> str:
        return "".join(process.output() for process in self.processes())

    def _starting(self) -> object:
        for process in self.processes():
            process.require_running()
        if _WEB_RACE in self._output():
            return None
        try:
            if f"{OPENFLOW_APP} has been activated" in self.log() and OPENFLOW_APP in self.active_apps():
                return None
        except RestError as error:
            return error
        return f"its last words are {self._output().splitlines()[-3:]}"


class RemoteServer(Server):
    """An ONOS outside the lab, reached through relays. It takes switches on port 6653 of the same host."""

    def __init__(self, url: str) -> None:
        try:
            parts = urllib.parse.urlsplit(url)
            host, port = parts.hostname, parts.port or REST_PORT
        except ValueError:
            host = None
        if not host or parts.scheme != "http":
            raise LabError("ONOS_URL must look like http://HOST:8181 or http://USER:PASSWORD@HOST:8181")
        user, password = _credentials()
        login = urllib.parse.unquote(parts.username or user), urllib.parse.unquote(parts.password or password)
        self.url = f"http://{parts.netloc.rpartition('@')[2]}"
        self._relays = [relay.to_caller((host, OPENFLOW_PORT)), relay.to_caller((host, port))]
        self.openflow = self._relays[0].address
        self.rest = RestClient(self._relays[1].address, login)
        try:
            self._require_idle()
        except BaseException:
            self.close()
            raise

    def processes(self) -> list[Daemon]:
        return list(self._relays)

    def _require_idle(self) -> None:
        try:
            devices = self.rest.request("GET", "/onos/v1/devices")["devices"]
        except RestError as error:
            cause = f"HTTP {error.status}" if error.status else "no answer"
            raise LabError(f"cannot use the ONOS at {self.url}: {cause}") from None
        if any(device["available"] for device in devices):
            raise LabError(f"the ONOS at {self.url} has switches connected, and the lab would reprogram them")


def start() -> Server:
    if home := os.environ.get("ONOS_HOME"):
        server = PrivateServer(Path(home).expanduser())
        server.launch()
        server.wait_until_started()
        return server
    if url := os.environ.get("ONOS_URL"):
        return RemoteServer(url)
    raise LabError("set ONOS_HOME to an ONOS 2.7 directory, or ONOS_URL to a running ONOS")


def _credentials() -> tuple[str, str]:
    """The login that `sidestep` would use, or else the one that ONOS is shipped with."""
    return os.environ.get("SIDESTEP_USER", "onos"), os.environ.get("SIDESTEP_PASSWORD", "rocks")


def _copy_afresh(home: Path, copy: Path) -> None:
    """Leaves out what a directory holds of earlier runs: stores, active apps, and a place in a cluster."""
    patterns = ("apache-karaf-*/data", "apache-karaf-*/instances", "apps/*/active", "config/*")
    state = {path for pattern in patterns for path in home.glob(pattern)}
    shutil.copytree(home, copy, dirs_exist_ok=True, ignore_dangling_symlinks=True,
                    ignore=lambda directory, names: [name for name in names if Path(directory, name) in state])
