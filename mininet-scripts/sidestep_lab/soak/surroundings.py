"""Faults of what surrounds the fabric: its control network, its ports' numbers, its edge and its links' MTUs.

Each takes several steps, and leaves all as it was but for a link that it may have cut.
"""

import random
from typing import Iterator

from ..edge_loop import EdgeLoop
from ..lab import Lab
from ..network import LINK_MTU
from ..polling import wait_until
from ..topology import Link
from .model import Model

Steps = Iterator[str]


class Surroundings:
    def __init__(self, lab: Lab, model: Model, chance: random.Random) -> None:
        self._lab = lab
        self._network = lab.network
        self._model = model
        self._random = chance

    def control_loss(self) -> Steps:
        """A switch that has no working link cannot be told from a dead one, so this one keeps a link."""
        lifeline = self._random.choice(self._model.working_links())
        node = self._lab.topology.node_at(self._random.choice(sorted(lifeline.ends)).dpid)
        yield f"take the control connection from {node.id}"
        self._network.disconnect(node)
        self._model.unreachable = [node]
        yield from self._perhaps_cut(lifeline)
        yield f"give {node.id} its control connection back"
        self._network.connect(self._lab.controller.openflow, [node])
        self._model.unreachable = []

    def renumber(self) -> Steps:
        """ONOS names a link by its port numbers, and the model a drain by that name, so no drained link is taken."""
        known = self._lab.live_links()
        node = self._random.choice(self._lab.topology.nodes)
        own = self._lab.topology.links_of(node)
        drained = any(known[link.ends]["id"] in self._model.drains for link in own if link.ends in known)
        links = [link for link in own if link in self._model.working_links() and not drained]
        ports = [self._network.host(node).port, *(end for link in links for end in link.ends if end.dpid == node.dpid)]
        if len(ports) < 2:
            ports.append(ports[0]._replace(number=len(own) + 10))
        first, second = self._random.sample(ports, 2)
        for _ in range(2):
            remade = self._random.random() < 0.5
            yield f"swap ports {first.number} and {second.number} of {node.id}" + (", by remaking it" if remade else "")
            self._network.swap_numbers(first, second, self._lab.controller.openflow if remade else None)

    def edge_loop(self) -> Steps:
        nodes = self._random.choices(self._lab.topology.nodes, k=self._random.choice([2, 2, 3]))
        late = self._random.random() < 0.5
        loop = EdgeLoop(self._network, nodes)
        yield f"bridge edge ports of {' and '.join(node.id for node in nodes)}" + (" that are in use" if late else "")
        loop.open(joined=not late)
        try:
            if late:
                self._await_open(loop, len(nodes))
                loop.join(*loop.ports)
                self._network.host(nodes[0]).announce()
            self._await_open(loop, 1)
            self._model.loop = loop.ports
            yield "remove the bridge"
        finally:
            loop.close()
        self._model.loop = []
        self._await_open(loop, 0)

    def small_mtu(self) -> Steps:
        """At 1500 only labelled packets are too large."""
        link, mtu = self._random.choice(self._model.working_links()), self._random.choice([1280, 1400, 1500])
        yield f"set the MTU of {link.id} to {mtu}"
        self._model.mtus[link] = mtu
        self._set_mtu(link, mtu)
        yield from self._perhaps_cut(link)
        yield f"restore the MTU of {link.id}"
        del self._model.mtus[link]
        self._set_mtu(link, LINK_MTU)

    def _perhaps_cut(self, spared: Link) -> Steps:
        others = [link for link in self._model.working_links() if link != spared]
        if others and self._random.random() < 0.6:
            link = self._random.choice(others)
            yield f"cut {link.id} meanwhile"
            self._network.cut(link)

    def _set_mtu(self, link: Link, mtu: int) -> None:
        """No switch reports the change, so the controller's probes get their time to find it."""
        self._network.set_mtu(link, mtu)
        shown = {mtu if mtu < LINK_MTU else None}
        if mtu == LINK_MTU and not self._model.lsps:  # A link that is large enough for all traffic is seldom tried.
            shown.add(1500)
        wait_until("the MTU to be measured", lambda: self._lab.live_links()[link.ends]["mtu"] not in shown, timeout=20)

    def _await_open(self, loop: EdgeLoop, count: int) -> None:
        def wrong() -> bool:
            edges = {(int(switch["dpid"], 16), port) for switch in self._lab.status()["switches"]
                     for port in switch["edgePorts"]}
            return len(edges.intersection(loop.ports)) != count

        wait_until(f"{count} of the bridge's ports to be open", wrong, timeout=20)
