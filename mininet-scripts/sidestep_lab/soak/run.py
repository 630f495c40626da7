"""Inflicts faults one after another, and checks the network after each step."""

import time
from typing import Any, Callable

from ..errors import LabError
from ..lab import Lab
from . import heap, schedule
from .checks import Checks, Violation
from .evidence import Evidence
from .faults import Faults
from .model import Model
from .surroundings import Steps

_MOST_FAILED_STEPS = 5
_LEFTOVER_SECONDS = 120


class _Abandoned(Exception):
    """Going on would only repeat what has been found."""


class Soak:
    def __init__(self, lab: Lab, seed: int, evidence: Evidence, say: Callable[[str], None]) -> None:
        lab.network.introduce_hosts()
        lab.settle()
        self._lab = lab
        self._seed = seed
        self._evidence = evidence
        self._say = say
        self._model = Model(lab)
        self._checks = Checks(lab, self._model)
        self._faults = Faults(lab, self._model, self._checks)
        self._journal: list[str] = []
        self._violations: list[dict[str, Any]] = []
        self._histograms: list[str] = []
        self._step = 0
        self._action = "start"
        self._start = time.monotonic()

    def run(self, kinds: list[str]) -> dict[str, Any]:
        """Returns the report. A controller that does not converge, or fails a request, is a violation too."""
        verdict = None
        try:
            self._record(self._checks.after_step())
            for number, kind in enumerate(kinds, 1):
                place = f"{number}/{len(kinds)}"
                self._take("", self._faults.repair_some(f"{self._seed} repair {number}"))
                self._take(place, self._faults.inflict(kind, f"{self._seed} fault {number}"))
                if number in schedule.heap_samples(len(kinds)):
                    self._histograms.append(heap.histogram(self._lab.controller))
            self._take("", self._faults.repair_all())
            self._take("", self._faults.remove_lsps())
            self._record(self._checks.leftovers(_LEFTOVER_SECONDS))
            verdict = self._judge_heap()
        except LabError as error:
            self._note([Violation("controller", str(error))])
        except _Abandoned:
            self._say(f"Stopping, as {_MOST_FAILED_STEPS} steps have failed.")
        return {"ok": not self._violations, "faults": self._faults.done.total(), "steps": self._step,
                "kinds": dict(sorted(self._faults.done.items())), "provoked": dict(sorted(self._faults.seen.items())),
                "packets": self._checks.packets, "admittedLosses": self._checks.admitted_losses,
                "seconds": round(time.monotonic() - self._start, 1), "heap": verdict,
                "violations": self._violations,
                "evidence": str(self._evidence.directory) if self._evidence.directory else None}

    def _take(self, place: str, steps: Steps) -> None:
        """Takes each step, if there is any."""
        action = next(steps, None)
        while action is not None:
            self._step += 1
            self._action = action
            self._tell(f"{time.monotonic() - self._start:7.1f} s  step {self._step:<4} {place:>9}  {action}")
            action = next(steps, None)
            self._faults.seen["partitioned steps"] += self._model.is_partitioned()
            self._record(self._checks.after_step())

    def _judge_heap(self) -> dict[str, Any] | None:
        if not self._histograms:
            return None
        verdict = heap.judge([heap.sample(text) for text in self._histograms])
        if not verdict["flat"]:
            for name, index in (("first", 0), ("last", -1)):
                self._evidence.write(f"heap-{name}.txt", self._histograms[index])
            self._note([Violation("heap", f"it grew: {verdict}")])
        return verdict

    def _record(self, violations: list[Violation]) -> None:
        self._note(violations)
        if len({violation["step"] for violation in self._violations}) >= _MOST_FAILED_STEPS:
            raise _Abandoned

    def _note(self, violations: list[Violation]) -> None:
        violations = [*self._faults.violations, *violations]
        self._faults.violations.clear()
        for check, detail in violations:
            self._tell(f"VIOLATION ({check}): {detail}")
            self._violations.append({"step": self._step, "action": self._action, "check": check, "detail": detail})
        if violations:
            self._evidence.write("steps.txt", "".join(f"{line}\n" for line in self._journal))
            self._evidence.keep_state(self._lab, f"step-{self._step}")

    def _tell(self, line: str) -> None:
        self._journal.append(line)
        self._say(line)
