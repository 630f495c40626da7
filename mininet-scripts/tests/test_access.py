"""`serve` as it is run in earnest: TLS to the switches, a token beyond loopback, and state on a disk that fills up.

The wildcard address reaches no further than the sandbox's own network.
"""

import contextlib
import os
import re
import stat

import pytest

from sidestep_lab import sandbox
from sidestep_lab.network import Network
from sidestep_lab.ovs import vsctl
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import SIDESTEP, Daemon, run
from sidestep_lab.relay import LOOPBACK
from sidestep_lab.rest import RestClient, RestError
from sidestep_lab.topology import Topology
from traffic import unreachable

HOME = sandbox.SCRATCH / "access"
STATE = HOME / "state"
LSPS = "/onos/sidestep/lsps"

pytestmark = pytest.mark.embedded_only


def make_keys():
    """As Open vSwitch's manual has it, with one authority for controllers and another for switches."""
    pki = "ovs-pki --dir=pki --log=pki.log --batch --force"
    run("sh", "-ec", f"cd {HOME}; {pki} init; {pki} req+sign ctl controller; {pki} req+sign switch switch;"
                     f"{pki} req+sign foreign controller")


def give_switches(name):
    vsctl("set-ssl", f"{HOME}/{name}-privkey.pem", f"{HOME}/{name}-cert.pem", f"{HOME}/pki/controllerca/cacert.pem")


class Serve:
    def __init__(self, topology):
        self.daemon = Daemon("sidestep-serve", [
            SIDESTEP, "serve", "--openflow=0", "--http=0.0.0.0:0", f"--state={STATE}", f"--topology={topology.path}",
            f"--openflow-key={HOME}/ctl-privkey.pem", f"--openflow-cert={HOME}/ctl-cert.pem",
            f"--openflow-ca={HOME}/pki/switchca/cacert.pem"])

    def await_start(self):
        self.wait_for_log("listening")
        self.openflow, http = re.search(r"openflow=\S+:(\d+) http=\S+:(\d+)", self.daemon.output()).groups()
        self.token = (STATE / "token").read_text().strip()
        self.rest = RestClient((LOOPBACK, int(http)), ("anyone", self.token))

    def adopt(self, network):
        for node in network.topology.nodes:
            vsctl("set-controller", node.bridge, f"ssl:{LOOPBACK}:{self.openflow}",
                  "--", "set", "Controller", node.bridge, "max_backoff=1000")

    def wait_for_log(self, text):
        def lacking():
            self.daemon.require_running()
            return text not in self.daemon.output() and self.daemon.output()[-500:] + "..."

        wait_until(f"the controller to say {text!r}", lacking, timeout=60)

    def converge(self, network):
        def unfinished():
            for host in network.hosts:
                host.announce()
            status = self.rest.get("status")
            found = status["state"], status["links"]["up"], len(status["hosts"])
            return found != ("converged", len(network.topology.links), len(network.hosts)) and found

        wait_until("the controller to converge", unfinished, interval=0.1)

    def lsp_names(self):
        return [lsp["name"] for lsp in self.rest.get("lsps")["lsps"]]


@pytest.fixture
def cleanup(shared_lab):
    shared_lab.close()
    STATE.mkdir(parents=True)
    with contextlib.ExitStack() as stack:
        run("mount", "--no-mtab", "-t", "tmpfs", "-o", "size=64k", "tmpfs", str(STATE))
        stack.callback(run, "umount", "--no-mtab", str(STATE))
        yield stack


def assert_only_the_token_opens_the_api(serve):
    assert stat.S_IMODE((STATE / "token").stat().st_mode) == 0o600
    assert serve.token not in serve.daemon.output()
    with pytest.raises(RestError, match="HTTP 401"):
        RestClient(serve.rest.address).get("status")


def fill_the_disk():
    free = os.statvfs(STATE)
    (STATE / "ballast").write_bytes(bytes(free.f_bavail * free.f_frsize))


def test_tls_a_token_and_a_full_disk(cleanup):
    """One test, because each step needs all that the one before has set up."""
    topology = Topology.load("triangle")
    make_keys()
    serve = Serve(topology)
    cleanup.callback(serve.daemon.kill)
    network = cleanup.enter_context(Network(topology, shaped=False, queues=None))

    give_switches("foreign")
    serve.await_start()
    serve.adopt(network)
    serve.wait_for_log("its certificate is not signed by the switches' CA")
    assert serve.rest.get("status")["switches"] == []

    give_switches("switch")
    serve.converge(network)
    assert unreachable(network.hosts) == []
    assert_only_the_token_opens_the_api(serve)

    first, second, third = (host.ipv4 for host in network.hosts)
    serve.rest.request("POST", LSPS, {"name": "kept", "from": first, "to": second, "bandwidth": "1M"})
    fill_the_disk()
    with pytest.raises(RestError, match="HTTP 503.*could not be stored"):
        serve.rest.request("POST", LSPS, {"name": "refused", "from": first, "to": third, "bandwidth": "1M"})
    assert serve.lsp_names() == ["kept"]

    serve.daemon.kill()
    again = Serve(topology)
    cleanup.callback(again.daemon.kill)
    again.await_start()
    assert again.token == serve.token
    wait_until("the LSP to be read", lambda: again.lsp_names() != ["kept"])
