"""What the lab's commands have in common: options, set-up, and exit statuses."""

import argparse
import contextlib
import signal
import sys
from typing import Callable, Iterator, NoReturn

from . import controller, sandbox
from .controller import Controller, Timers
from .errors import LabError, ReportedError
from .lab import Lab
from .shaping import Queues
from .topology import Topology


def parser(program: str, description: str, topology: bool = True) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(prog=program, description=description, allow_abbrev=False)
    options.add_argument("--controller", choices=controller.NAMES, default="embedded",
                         help="where Sidestep runs; onos needs ONOS_HOME or ONOS_URL (default: embedded)")
    if topology:
        options.add_argument("--topology", metavar="FILE", default="nsfnet",
                             help="a topology file, or the name of one in topologies/ (default: nsfnet)")
    return options


def add_queue_options(options: argparse.ArgumentParser) -> None:
    options.add_argument("--queue", type=int, metavar="PACKETS",
                         help=f"the length of each link's normal queue, T1 (default: {Queues.normal})")
    options.add_argument("--detour-queue", type=int, metavar="PACKETS",
                         help="the length of its detour queue, T2 (default: a tenth of T1)")
    options.add_argument("--no-queues", action="store_true", help="only shape links, with no queues in the switches")


def queues(options: argparse.Namespace) -> Queues | None:
    if options.no_queues:
        if (options.queue, options.detour_queue) != (None, None):
            raise LabError("--no-queues leaves no queue to give a length to")
        return None
    normal = Queues.normal if options.queue is None else options.queue
    return Queues(normal, max(1, normal // 10) if options.detour_queue is None else options.detour_queue)


@contextlib.contextmanager
def open_controller(options: argparse.Namespace, *files: str) -> Iterator[tuple[Controller, list[Topology]]]:
    """Reads the topologies as the user, and only then becomes root and enters the sandbox."""
    topologies = [Topology.load(file) for file in files]
    sandbox.enter()
    with contextlib.closing(controller.create(options.controller)) as chosen:
        yield chosen, topologies


@contextlib.contextmanager
def open_lab(
    options: argparse.Namespace, shaped: bool = True, queues: Queues | None = Queues(), bfd: bool = False,
    timers: Timers = Timers(),
) -> Iterator[Lab]:
    with open_controller(options, options.topology) as (chosen, (topology,)):
        chosen.timers = timers
        progress(f"Starting {topology.path.name} ({len(topology.nodes)} switches, {len(topology.links)} links) "
                 f"with the {options.controller} controller...")
        with Lab(topology, chosen, shaped, queues, bfd) as lab:
            yield lab


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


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
