"""Fixtures for the live tests. Tests that name the same topology share one running network."""

import contextlib
import functools
import json
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from sidestep_lab import controller as controllers
from sidestep_lab import datapath, pace, sandbox
from sidestep_lab.controller import Settings
from sidestep_lab.errors import LabError
from sidestep_lab.lab import Lab
from sidestep_lab.onos_server import PrivateServer
from sidestep_lab.shaping import Queues
from sidestep_lab.soak.main import TOPOLOGY as PRISM
from sidestep_lab.topology import Topology
from timers import TIMERS

FAILED = pytest.StashKey[bool]()
LAST_IN_ITS_LAB = pytest.StashKey[bool]()


@functools.cache
def topology_named(name):
    own = PRISM if name == PRISM.stem else Path(__file__).with_name("topologies") / f"{name}.json"
    return Topology.load(own if own.exists() else name)


def slowed(topology, directory):
    """A copy of a JSON topology, with capacities that a slow lab can fill."""
    document = json.loads(topology.path.read_text())
    for link in document["links"]:
        link.update({name: pace.rate(link[name]) for name in ("capacity", "reverseCapacity") if name in link})
    copy = Path(tempfile.mkdtemp(dir=directory), topology.path.name)
    copy.write_text(json.dumps(document))
    return Topology.load(copy)


def is_slowed(marker):
    return marker.kwargs.get("paced", False) and pace.SLOWDOWN > 1


class SharedLab:
    """At most one lab runs at a time; it stays up until a test needs another or spoils it."""

    def __init__(self, controller, directory):
        self._controller = controller
        self._directory = directory
        self._key = None
        self._lab = None
        self._stack = contextlib.ExitStack()

    def get(self, name, queues, slow=False):
        if (name, queues, slow) != self._key:
            self.close()
            topology = slowed(topology_named(name), self._directory) if slow else topology_named(name)
            self._lab = self._stack.enter_context(Lab(topology, self._controller, queues=queues))
            self._key = name, queues, slow
        return self._lab

    def close(self):
        self._key = None
        self._stack.close()


def pytest_configure(config):
    chosen = config.option.keyword or config.option.markexpr or config.option.file_or_dir
    if config.getoption("kernel", False) and not chosen:
        config.option.markexpr = "kernel"


def pytest_sessionstart():
    try:
        sandbox.require_inside()
    except LabError:
        raise pytest.UsageError("run these tests with mininet-scripts/live-tests, which sets up the sandbox") from None


def pytest_collection_modifyitems(config, items):
    foreign = [f"{name}_only" for name in controllers.NAMES if name != config.getoption("controller")]
    if not (config.getoption("kernel") or datapath.module_loads()):
        foreign.append("kernel_only")
    left_out = [item for item in items if any(item.get_closest_marker(mark) for mark in foreign)]
    config.hook.pytest_deselected(items=left_out)
    items[:] = sorted((item for item in items if item not in left_out), key=network)


def network(item):
    """Sorts the tests of one lab together, with those that spoil it last."""
    marker = item.get_closest_marker("topology")
    if not marker:
        return (True,)
    variant = str(marker.kwargs.get("queues", Queues())), is_slowed(marker)
    return False, marker.args[0], variant, marker.kwargs.get("spoils", False)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_teardown(item, nextitem):
    item.stash[LAST_IN_ITS_LAB] = nextitem is None or network(nextitem)[:3] != network(item)[:3]


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    report = (yield).get_result()
    if call.excinfo and call.excinfo.errisinstance(SystemExit):
        item.session.shouldstop = "terminated"
    if report.failed:
        item.stash[FAILED] = True
        if controller := (item.funcargs or {}).get("controller"):
            report.sections.append(("end of the controller's log", "\n".join(controller.log().splitlines()[-40:])))


@pytest.fixture(scope="session")
def controller(request):
    with contextlib.closing(controllers.create(request.config.getoption("controller"))) as chosen:
        chosen.timers = TIMERS
        yield chosen


@pytest.fixture(scope="session")
def shared_lab(request, controller, tmp_path_factory):
    markers = filter(None, (item.get_closest_marker("topology") for item in request.session.items))
    with ThreadPoolExecutor(2) as pool:  # Reading a topology takes a JVM.
        list(pool.map(topology_named, {marker.args[0] for marker in markers}))
    with contextlib.closing(SharedLab(controller, tmp_path_factory.mktemp("topologies"))) as shared:
        yield shared


def disturbances(lab):
    """Changes with anything that the controller may not have heard of yet."""
    return lab.controller.freezes, lab.network.state_changes


@pytest.fixture
def lab(request, controller, shared_lab):
    """A converged lab. Afterwards its links, its drains, its LSPs, its controller and its settings are put right."""
    marker = request.node.get_closest_marker("topology")
    running = shared_lab.get(marker.args[0], marker.kwargs.get("queues", Queues()), is_slowed(marker))
    before = disturbances(running)
    yield running
    if request.node.stash.get(FAILED, False):
        with contextlib.suppress(LabError):
            controller.thaw()
            for event in controller.rest.get("events", {"limit": 40})["events"]:
                print(event["time"], event["message"])
    with contextlib.ExitStack() as unless_reusable:
        unless_reusable.callback(shared_lab.close)
        if not (marker.kwargs.get("spoils") or any(request.node.stash.get(key, False)
                                                   for key in (FAILED, LAST_IN_ITS_LAB))):
            running.network.restore(*running.network.cut_links)
            controller.thaw()
            for drain in running.drains.all():
                running.drains.remove(drain["name"])
            if running.lsps.all():
                running.lsps.apply([])
            running.tune(Settings())
            if disturbances(running) != before:
                running.settle()
            unless_reusable.pop_all()


@pytest.fixture
def run_command(request, controller, shared_lab):
    """Runs a command that starts a lab of its own, as a user would."""
    shared_lab.close()
    controller.close()

    def run(*command):
        with sandbox.caller_network():
            return subprocess.run([*command, "--controller", request.config.getoption("controller")],
                                  capture_output=True, text=True, timeout=pace.patience(600))

    return run


@pytest.fixture
def server(lab):
    if not isinstance(lab.controller.server, PrivateServer):
        pytest.skip("ONOS's log and shell are within reach only with ONOS_HOME")
    return lab.controller.server
