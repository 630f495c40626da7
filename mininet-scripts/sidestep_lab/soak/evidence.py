"""Keeps what explains a violation, in a directory that outlives the sandbox."""

import contextlib
import json
import tempfile
from pathlib import Path

from .. import rules
from ..errors import LabError
from ..lab import Lab

_ROUTES = ("status", "links", "lsps", "drains", "detours", "verify", "events")


class Evidence:
    """Make it before the sandbox is entered, whose temporary files go with it. It leaves nothing until it is used."""

    def __init__(self) -> None:
        self._parent = tempfile.gettempdir()
        self.directory: Path | None = None

    def write(self, name: str, text: str) -> None:
        if self.directory is None:
            self.directory = Path(tempfile.mkdtemp(prefix="sidestep-soak-", dir=self._parent))
            self.directory.chmod(0o755)  # The user who started it may not be root.
        file = self.directory / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(text)

    def keep_state(self, lab: Lab, folder: str) -> None:
        """Whatever still answers is written."""
        with contextlib.suppress(LabError):
            for bridge, (held, meters) in rules.everywhere(lab.topology).items():
                lines = (*held.flows, *held.groups, *(f"meter={meter}" for meter in meters))
                self.write(f"{folder}/{bridge}.rules", "".join(f"{line}\n" for line in lines))
        for route in _ROUTES:
            query = {"limit": 1000} if route == "events" else None
            with contextlib.suppress(LabError):
                self.write(f"{folder}/{route}.json", json.dumps(lab.controller.rest.get(route, query), indent=1))
        self.write(f"{folder}/controller.log", lab.controller.log())
