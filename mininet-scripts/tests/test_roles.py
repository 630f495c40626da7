"""Of two embedded controllers on the same switches, one is the master, and the other writes nothing."""

import contextlib
import re
import tempfile
from pathlib import Path

import pytest

from sidestep_lab.lsps import between
from sidestep_lab.ovs import appctl, ofctl, vsctl
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import SIDESTEP, Daemon
from sidestep_lab.relay import LOOPBACK
from sidestep_lab.rest import RestClient, RestError
from sidestep_lab.stream import Stream
from traffic import unreachable

OPENFLOW, HTTP = 6654, 8182
WRITES = re.compile(r"OFPT_(FLOW_MOD|GROUP_MOD|METER_MOD|PACKET_OUT|PORT_MOD)")

pytestmark = [pytest.mark.embedded_only, pytest.mark.topology("ring")]


@contextlib.contextmanager
def second_controller(lab):
    daemon = Daemon("sidestep-serve", [SIDESTEP, "serve", "--topology", str(lab.topology.path),
                                       "--openflow", f"{LOOPBACK}:{OPENFLOW}", "--http", f"{LOOPBACK}:{HTTP}"])
    try:
        wait_until("it to listen", lambda: daemon.require_running() or "listening" not in daemon.output(), timeout=60)
        vsctl(*(word for node in lab.topology.nodes for word in (
            "--", f"--id=@{node.bridge}", "create", "Controller", f'target="tcp:{LOOPBACK}:{OPENFLOW}"',
            "--", "add", "Bridge", node.bridge, "controller", f"@{node.bridge}")))
        yield daemon, RestClient((LOOPBACK, HTTP))
    finally:
        daemon.kill()
        lab.network.connect(lab.controller.openflow)


def stands_by(status):
    return any("another is the master" in problem for problem in status["problems"])


def received_from_second(log):
    return [line for line in log.read_text().splitlines() if f":{OPENFLOW}: received: " in line]


def test_a_second_controller_stands_by_until_the_first_has_gone(lab):
    source, destination = lab.network.hosts[0], lab.network.hosts[2]
    assert lab.lsps.add(between("kept", source, destination, bandwidth="2M"))["state"] == "protected"
    log = max(Path(tempfile.gettempdir()).glob("ovs-vswitchd-*.log"), key=lambda path: path.stat().st_mtime)
    appctl("vlog/disable-rate-limit", "vconn")
    appctl("vlog/set", "vconn:console:dbg")
    with Stream([(source, destination)], rate=200) as stream, second_controller(lab) as (daemon, second):
        start = stream.sent

        def not_yet_watched_for_long():
            assert second.get("status")["state"] != "converged"
            return sum("ROLE_REQUEST" in line for line in received_from_second(log)) < 6 * len(lab.topology.nodes)

        wait_until("the second to watch the first's heartbeat", not_yet_watched_for_long, interval=0.2)
        assert stands_by(second.get("status")) and "another is the master" in daemon.output()
        with pytest.raises(RestError, match="another is the master") as refusal:
            second.request("POST", "/onos/sidestep/lsps", between("other", destination, source, bandwidth="1M"))
        assert refusal.value.status == 503
        assert [line for line in received_from_second(log) if WRITES.search(line)] == []
        appctl("vlog/set", "vconn:console:info")
        assert lab.lsps.show("kept")["state"] == "protected" and lab.status()["problems"] == []
        assert "mpls" in ofctl("dump-flows", lab.network.bridge(source.port.dpid))
        end = stream.sent
        stream.wait_until_sent(end + 40)
        assert stream.lost(start, end) == (0,)

        with lab.controller.frozen():
            wait_until("the second to take over", lambda: second.get("status")["state"] != "converged")
        wait_until("the first to be deposed", lambda: not stands_by(lab.status()))
        assert lab.status()["state"] != "converged"
        link = lab.topology.links[0]
        lab.network.cut(link)
        wait_until("the second to route round a cut", lambda: second.get("status")["links"]["up"] != 4)
        assert unreachable(lab.network.hosts) == []

    lab.network.restore(link)
    lab.converge()
    assert lab.lsps.show("kept")["state"] != "down"
    assert unreachable(lab.network.hosts) == []
