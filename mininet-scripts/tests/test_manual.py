"""Runs the commands of the README and the tutorial, as written and in order.

An `sh` block holds commands. A `console` block holds commands after `$ ` or `mininet> `, each followed by its
output, in which `...` stands for any text. A `csv` block is a file, named by the "as `FILE`:" before it.
"""

import contextlib
import os
import re
import shlex
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from plain_mn import PlainMn
from sidestep_lab import pace
from sidestep_lab.ovs import OpenVSwitch
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import ROOT

README = (ROOT / "README.md").read_text()
TUTORIAL = (ROOT / "docs" / "start" / "tutorial.md").read_text()
ONOS_HEADING = "## 5. Do the same in ONOS"

NOT_RUN = {
    "make check": "it cleans the build that the live tests use, and `make test` has just run its steps",
    "make test": "it runs this test",
    "mvn -q -Dquick package": "it replaces the archive under test, and `make test-onos` has just run it",
}
# These show a state that the controller reaches in its own time, so a reader would repeat them too.
POLLED = ("./sidestep status", "./sidestep verify --live", "./sidestep lsp show")
# What an outer `make test ARGS=...` would otherwise hand to `make demo`.
MAKE_VARIABLES = ("ARGS", "MAKEFLAGS", "MAKELEVEL", "MFLAGS")


@dataclass(frozen=True)
class Step:
    kind: str  # "$", "mininet>" or "file"
    line: str  # The command, or the file's name.
    text: str  # The output that the page shows, or the file's content.


def steps(page: str) -> list[Step]:
    found = []
    for block in re.finditer(r"^ *```(\w*)\n(.*?)^ *```", page, re.MULTILINE | re.DOTALL):
        language, body = block.groups()
        if language == "sh":
            found += [Step("$", line.split(" #")[0].strip(), "") for line in body.splitlines() if line]
        elif language == "console":
            before, *parts = re.split(r"^(\$|mininet>) (.*)\n", body, flags=re.MULTILINE)
            assert not before, f"output without a command: {before}"
            found += map(Step, parts[::3], parts[1::3], parts[2::3])
        else:
            name = re.search(r"as\s`(\S+)`:\s*\Z", page[:block.start()])
            assert language == "csv" and name, f"neither commands nor a file: {body}"
            found.append(Step("file", name[1], body))
    return found


def mismatch(step: Step, output: str) -> str | None:
    shown = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", step.text.strip())))
    if not step.text or re.fullmatch(shown, output.replace("\r", "").strip(), re.DOTALL):
        return None
    return f"`{step.line}` printed\n{output}\nbut the page shows\n{step.text}"


class LabPrompt(PlainMn):
    """The prompt of the lab, which confines itself."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self._process = process
        self.greeting = self._read_to_prompt()


class Reader:
    """Follows a page in a directory that stands for the checkout and for the reader's home."""

    def __init__(self, directory: Path, stack: contextlib.ExitStack) -> None:
        for name in ("Makefile", "mininet-scripts", "scripts", "sidestep", "topologies"):
            (directory / name).symlink_to(ROOT / name)
        self.directory = directory
        self._stack = stack
        self._environment = {name: value for name, value in os.environ.items() if name not in MAKE_VARIABLES}
        self._environment["HOME"] = str(directory)

    def follow(self, page: list[Step]) -> None:
        assert page
        for step in page:
            if step.kind == "file":
                (self.directory / step.line).write_text(step.text)
            elif step.line.startswith(POLLED):
                wait_until("the output on the page", lambda: self._run(step))
            elif step.line not in NOT_RUN:
                problem = self._take(step)
                assert not problem, problem

    def _take(self, step: Step) -> str | None:
        words = shlex.split(step.line)
        if step.kind == "mininet>":
            output = self._mininet.command(step.line)
            return output if "***" in output else mismatch(step, output)
        if words[0] == "export":
            self._environment.update(word.split("=", 1) for word in words[1:])
            return None
        if words[:2] == ["sudo", "mn"]:  # The tests are root already, and `mn` must not reach the machine's processes.
            self._stack.enter_context(OpenVSwitch())
            self._mininet: PlainMn = self._stack.enter_context(PlainMn(*words[2:]))
            return mismatch(step, "")
        if "mininet-scripts/lab" in words:
            self._mininet = lab = LabPrompt(self._start(step.line, stderr=subprocess.STDOUT))
            return mismatch(step, lab.greeting)
        if words[-1] == "&":
            return mismatch(step, self._start(step.line.removesuffix("&")).stdout.readline().decode())
        return self._run(step)

    def _run(self, step: Step) -> str | None:
        result = subprocess.run(["bash", "-c", step.line], cwd=self.directory, env=self._environment,
                                capture_output=True, text=True, timeout=pace.patience(300))
        if result.returncode:
            return f"`{step.line}` exited with {result.returncode}\n{result.stdout}{result.stderr}"
        return mismatch(step, result.stdout)

    def _start(self, line: str, stderr: int | None = None) -> "subprocess.Popen[bytes]":
        process = self._stack.enter_context(subprocess.Popen(
            ["bash", "-c", line], cwd=self.directory, env=self._environment,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr, bufsize=0))
        self._stack.callback(process.wait, pace.patience(60))
        self._stack.callback(process.terminate)
        return process


@pytest.fixture
def reader(controller, shared_lab):
    shared_lab.close()
    controller.close()
    with contextlib.ExitStack() as stack:
        # `tmp_path` lies under /run, which a lab that the reader starts would hide.
        yield Reader(Path(stack.enter_context(tempfile.TemporaryDirectory(dir="/tmp"))), stack)


@pytest.mark.embedded_only
def test_the_readme(reader):
    reader.follow(steps(README))


@pytest.mark.embedded_only
def test_the_tutorial(reader):
    reader.follow(steps(TUTORIAL[:TUTORIAL.index(ONOS_HEADING)]))


@pytest.mark.onos_only
@pytest.mark.skipif("ONOS_HOME" not in os.environ, reason="the tutorial starts an ONOS of its own")
def test_the_tutorial_in_onos(reader):
    (reader.directory / "onos-2.7.0").symlink_to(Path(os.environ["ONOS_HOME"]).expanduser().resolve())
    files = [step for step in steps(TUTORIAL) if step.kind == "file"]
    reader.follow(files + steps(TUTORIAL[TUTORIAL.index(ONOS_HEADING):]))


def test_each_command_that_is_not_run_is_still_on_a_page():
    assert set(NOT_RUN) <= {step.line for step in steps(README) + steps(TUTORIAL)}


def test_output_that_differs_from_the_page_is_noticed():
    step, = steps("```console\n$ status\nState  converged\n...\nOK\n```")
    assert mismatch(step, "State  converged\nLinks  3\nOK\n") is None
    assert mismatch(step, "State  stalled\nLinks  3\nOK\n")
    assert mismatch(step, "State  converged\nOK\nor not\n")
