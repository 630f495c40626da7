"""Brings a topology up under Sidestep and hands over the Mininet prompt."""

import os
from typing import Any

from mininet.cli import CLI
from mininet.log import setLogLevel

from . import command, sandbox
from .lab import Lab
from .topology import Link


def main() -> int:
    parser = command.parser("lab", "Start a network under Sidestep and open the Mininet prompt.")
    command.add_queue_options(parser)
    parser.add_argument("--bfd", action="store_true", help="run BFD on every link")
    options = parser.parse_args()
    queues = command.queues(options)
    with command.open_lab(options, queues=queues, bfd=options.bfd) as lab, lab.controller.published() as url:
        open_prompt(lab, url)
    return 0


def page_address(lab: Lab, url: str) -> str:
    """Says where the web page is, given the URL at which the controller is published."""
    login = lab.controller.rest.credentials
    return f"{url}/onos/sidestep/" + (f" (log in as {login[0]})" if login else "")


def open_prompt(lab: Lab, url: str) -> None:
    """Returns when the user leaves it."""
    def do_freeze(_prompt: Any, _line: str) -> None:
        """Suspend the controller, so that the switches are on their own."""
        lab.controller.freeze()

    def do_thaw(_prompt: Any, _line: str) -> None:
        """Let a frozen controller run again."""
        lab.controller.thaw()

    def do_silence(_prompt: Any, line: str) -> None:
        """Make the links between two switches drop everything, with their carrier up: silence s1 s2"""
        lab.network.silence(*_links_between(lab, line))

    def do_revive(_prompt: Any, line: str) -> None:
        """Let the links between two switches carry frames again: revive s1 s2"""
        lab.network.restore(*_links_between(lab, line))

    for node in lab.topology.nodes:
        if node.id != node.bridge:
            print(f"{node.bridge} and {lab.network.host(node).name} are at {node.id}")
    print(f"Ready, on the {lab.network.switchd.datapath} datapath. The web page is at {page_address(lab, url)}\n"
          "From another terminal:\n"
          f"  ./sidestep status --controller {url}\n"
          "Here, try `pingall`, `freeze`, `link s1 s2 down`, `thaw`, `help` and `exit`.", flush=True)
    setLogLevel("output")
    # Mininet keeps its command history in the home directory.
    home = os.environ.get("HOME", "/root")
    os.environ["HOME"] = str(sandbox.SCRATCH)
    CLI.initReadline()
    os.environ["HOME"] = home
    commands = {method.__name__: method for method in (do_freeze, do_thaw, do_silence, do_revive)}
    type("Prompt", (CLI,), commands)(lab.network.mininet)


def _links_between(lab: Lab, line: str) -> list[Link]:
    links = [link for link in lab.topology.links
             if sorted(lab.network.bridge(end.dpid) for end in link.ends) == sorted(line.split())]
    if not links:
        print("Name two switches that a link joins, such as `s1 s2`; `links` lists them.", flush=True)
    return links
