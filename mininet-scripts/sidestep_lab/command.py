"""What the lab's commands have in common: options, set-up, and exit statuses."""

import argparse
import contextlib
import signal
import sys
from typing import Callable, Iterator, NoReturn

from . import controller, sandbox
from .errors import LabError, ReportedError
from .lab import Lab
from .topology import Topology


def parser(program: str, description: str) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(prog=program, description=description, allow_abbrev=False)
    options.add_argument("--controller", choices=controller.NAMES, default="embedded",
                         help="where Sidestep runs; onos needs ONOS_HOME or ONOS_URL (default: embedded)")
    options.add_argument("--topology", metavar="FILE", default="nsfnet",
                         help="a topology file, or the name of one in topologies/ (default: nsfnet)")
    return options


@contextlib.contextmanager
def open_lab(options: argparse.Namespace, shaped: bool = True) -> Iterator[Lab]:
    """Reads the topology as the user, and only then becomes root and enters the sandbox."""
    topology = Topology.load(options.topology)
    sandbox.enter()
    progress(f"Starting {topology.path.name} ({len(topology.nodes)} switches, {len(topology.links)} links) "
             f"with the {options.controller} controller...")
    with contextlib.closing(controller.create(options.controller)) as chosen, Lab(topology, chosen, shaped) as lab:
        yield lab


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def exit_with(main: Callable[[], int]) -> NoReturn:
    """Runs a command. Exit 0: done. Exit 1: the answer is no. Exit 2: the lab could not run."""
    try:
        status = main()
    except ReportedError:
        status = 2
    except LabError as error:
        progress(f"error: {error}")
        status = 2
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        progress("\nInterrupted.")
        status = 128 + signal.SIGINT
    sys.exit(status)
