"""The time from a cut until the network is fully protected again, on NSFNET and on a larger generated graph."""

import contextlib
import json
import random
import statistics
import time
from typing import Any, Callable, Iterator, NamedTuple

from . import command, sandbox, tracing
from .controller import Controller, Timers
from .errors import LabError
from .lab import Lab
from .polling import wait_until
from .stream import Stream
from .topology import Link, Topology

SMALL_TARGET = 1
LARGE_TARGET = 5

_SEED = 1
_FEWEST_SWITCHES = 6
_MOST_SWITCHES = 500
_POLL_SECONDS = 0.025
_PATIENCE = 300
_STREAM_RATE = 50


class Cut(NamedTuple):
    link: str
    seconds: float
    rules_changed: int


def main() -> int:
    parser = command.parser("bench-convergence", "Measure the time from a cut to full protection again.",
                            topology=False)
    parser.add_argument("--switches", type=command.positive, default=140, metavar="N",
                        help="of the generated graph (default: 140)")
    parser.add_argument("--cuts", type=command.positive, default=9, metavar="N", help="in each network (default: 9)")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    options = parser.parse_args()
    check_size(options.switches)
    with command.open_controller(options, "nsfnet") as (controller, (nsfnet,)):
        # The proofs may cut one link often, and damping it would change the network that the next cut meets.
        controller.timers = Timers(flap_hold="0s")
        large = generated(options.switches)
        networks = [_measure(topology, controller, options.cuts, target if options.controller == "embedded" else None)
                    for topology, target in ((nsfnet, SMALL_TARGET), (large, LARGE_TARGET))]
    result = {"controller": options.controller, "networks": networks, "met": all(run["met"] for run in networks)}
    print(json.dumps(result) if options.json else "\n".join(map(_describe, networks)))
    return 0 if result["met"] else 1


def check_size(switches: int) -> None:
    if not _FEWEST_SWITCHES <= switches <= _MOST_SWITCHES:
        raise LabError(f"--switches must be from {_FEWEST_SWITCHES} to {_MOST_SWITCHES}")


def generated(switches: int) -> Topology:
    """A chorded ring, as a file in the sandbox."""
    file = sandbox.SCRATCH / "chorded-ring.json"
    file.write_text(json.dumps(chorded_ring(switches)))
    return Topology.load(file)


def chorded_ring(switches: int) -> dict[str, Any]:
    """A ring whose nodes are also paired off at random. Like NSFNET's, they have three links each on average."""
    ring = [(node, (node + 1) % switches) for node in range(switches)]
    shuffler = random.Random(_SEED)
    while True:
        order = shuffler.sample(range(switches), switches)
        links = ring + list(zip(order[::2], order[1::2]))
        if len({frozenset(link) for link in links}) == len(links):
            return {"nodes": [{"id": f"s{node + 1}"} for node in range(switches)],
                    "links": [{"id": f"s{a + 1}-s{b + 1}", "source": f"s{a + 1}", "target": f"s{b + 1}"}
                              for a, b in links]}


def summarise(cuts: list[Cut], target: float | None) -> dict[str, Any]:
    """The target holds for every cut, so the worst one decides."""
    seconds, changed = [cut.seconds for cut in cuts], [cut.rules_changed for cut in cuts]
    return {"cuts": [{"link": cut.link, "seconds": cut.seconds, "rulesChanged": cut.rules_changed} for cut in cuts],
            "seconds": {"median": statistics.median(seconds), "worst": max(seconds)},
            "rulesChanged": {"median": statistics.median(changed), "worst": max(changed)},
            "target": target, "met": target is None or max(seconds) < target}


def verify(lab: Lab, cut: Link) -> None:
    if not lab.controller.rest.request("GET", "/onos/sidestep/verify", timeout=_PATIENCE)["ok"]:
        raise LabError(f"the rules do not verify after the cut of link {cut.id}")


def prove_protection(lab: Lab, cut: Link) -> None:
    """Packets fail over only once, so they survive a second cut, on their new path, only by the new rules."""
    verify(lab, cut)
    near, far = (lab.network.host(lab.topology.node_at(end.dpid)) for end in (cut.source, cut.target))
    live = lab.live_links()
    protected = [link for link in tracing.path(lab.network, near, far).links if live[link.ends]["protected"]]
    if not protected:
        raise LabError(f"without link {cut.id}, no protected link is left between its ends")
    second = protected[len(protected) // 2]
    with lab.controller.frozen(), Stream([(near, far), (far, near)], _STREAM_RATE) as stream:
        recovered = stream.measure(lambda: lab.network.cut(second)).recovered
        lab.network.restore(second)
    if not recovered:
        raise LabError(f"after the cut of link {cut.id}, traffic did not survive that of link {second.id}")


def measure_cut(lab: Lab, link: Link, prove: Callable[[Lab, Link], None] = prove_protection) -> Cut:
    """Times one cut of a converged network, proves the new protection, and puts the network right."""
    before = lab.status()

    def unfinished() -> bool:
        status = lab.status()
        return bool(status["state"] != "converged" or status["links"]["up"] != before["links"]["up"] - 1)

    start = time.monotonic()
    lab.network.cut(link)
    wait_until("the controller to answer a cut", unfinished, _PATIENCE, _POLL_SECONDS)
    seconds = time.monotonic() - start
    changed = lab.status()["updates"]["rulesChanged"] - before["updates"]["rulesChanged"]
    prove(lab, link)
    lab.network.restore(link)
    lab.settle(_PATIENCE)
    command.progress(f"Link {link.id}: protected again in {seconds:.3f} s, {changed} rules changed")
    return Cut(link.id, round(seconds, 3), changed)


def links_to_cut(topology: Topology, cuts: int) -> list[Link]:
    return random.Random(_SEED).sample(topology.links, min(cuts, len(topology.links)))


@contextlib.contextmanager
def timed_start(topology: Topology, controller: Controller) -> Iterator[tuple[Lab, float]]:
    """Yields a settled lab, and the seconds from connecting its switches to its first convergence."""
    command.progress(f"Starting {len(topology.nodes)} switches, each with a host, and {len(topology.links)} links...")
    lab = Lab(topology, controller, shaped=False)
    with contextlib.ExitStack() as stack:
        stack.callback(controller.stop)
        with controller.starting(topology):
            stack.enter_context(lab.network)
            # All hosts start together, so their solicitations come in waves that meet one run and miss another.
            for host in lab.network.hosts:
                host.stop_soliciting_routers()
        start = time.monotonic()
        lab.network.connect(controller.openflow)
        lab.converge(_PATIENCE)
        first = time.monotonic() - start
        command.progress(f"Converged in {first:.1f} s")
        lab.settle(_PATIENCE)
        yield lab, round(first, 2)


def count_rules(lab: Lab) -> int:
    return sum(switch["flows"] + switch["groups"] for switch in lab.status()["switches"])


def _measure(topology: Topology, controller: Controller, cuts: int, target: float | None) -> dict[str, Any]:
    with timed_start(topology, controller) as (lab, first):
        rules = count_rules(lab)
        measured = [measure_cut(lab, link) for link in links_to_cut(topology, cuts)]
    return {"switches": len(topology.nodes), "links": len(topology.links), "rules": rules,
            "firstConvergence": first, **summarise(measured, target)}


def _describe(run: dict[str, Any]) -> str:
    seconds, changed = run["seconds"], run["rulesChanged"]
    verdict = f" (target: under {run['target']} s; {'met' if run['met'] else 'not met'})" if run["target"] else ""
    return (f"{run['switches']} switches, {run['links']} links and {run['rules']} rules; {len(run['cuts'])} cuts\n"
            f"  first convergence  {run['firstConvergence']} s\n"
            f"  protected again    median {seconds['median']:g} s, worst {seconds['worst']:g} s{verdict}\n"
            f"  rules changed      median {changed['median']:g}, worst {changed['worst']}")
