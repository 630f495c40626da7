"""Fixtures for the live tests. Tests that name the same topology share one running network."""

import contextlib
import functools
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from sidestep_lab import controller as controllers
from sidestep_lab import sandbox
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


class SharedLab:
    """At most one lab runs at a time; it stays up until a test needs another or spoils it."""

    def __init__(self, controller):
        self._controller = controller
        self._key = None
        self._lab = None
        self._stack = contextlib.ExitStack()

    def get(self, name, queues):
        if (name, queues) != self._key:
            self.close()
            self._lab = self._stack.enter_context(Lab(topology_named(name), self._controller, queues=queues))
            self._key = name, queues
        return self._lab

    def close(self):
        self._key = None
        self._stack.close()


def pytest_sessionstart():
    try:
        sandbox.require_inside()
    except LabError:
        raise pytest.UsageError("run these tests with mininet-scripts/live-tests, which sets up the sandbox") from None


def pytest_collection_modifyitems(config, items):
    foreign = [f"{name}_only" for name in controllers.NAMES if name != config.getoption("controller")]
    left_out = [item for item in items if any(item.get_closest_marker(mark) for mark in foreign)]
    config.hook.pytest_deselected(items=left_out)
    items[:] = sorted((item for item in items if item not in left_out), key=network)


def network(item):
    """Sorts the tests of one lab together, with those that spoil it last."""
    marker = item.get_closest_marker("topology")
    if not marker:
        return (True,)
    return False, marker.args[0], str(marker.kwargs.get("queues", Queues())), marker.kwargs.get("spoils", False)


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
def shared_lab(request, controller):
    markers = filter(None, (item.get_closest_marker("topology") for item in request.session.items))
    with ThreadPoolExecutor(2) as pool:  # Reading a topology takes a JVM.
        list(pool.map(topology_named, {marker.args[0] for marker in markers}))
    with contextlib.closing(SharedLab(controller)) as shared:
        yield shared


def disturbances(lab):
    """Changes with anything that the controller may not have heard of yet."""
    return lab.controller.freezes, lab.network.state_changes


@pytest.fixture
def lab(request, controller, shared_lab):
    """A converged lab. Afterwards its links, its drains, its LSPs, its controller and its settings are put right."""
    marker = request.node.get_closest_marker("topology")
    running = shared_lab.get(marker.args[0], marker.kwargs.get("queues", Queues()))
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
                                  capture_output=True, text=True, timeout=600)

    return run


@pytest.fixture
def server(lab):
    if not isinstance(lab.controller.server, PrivateServer):
        pytest.skip("ONOS's log and shell are within reach only with ONOS_HOME")
    return lab.controller.server
