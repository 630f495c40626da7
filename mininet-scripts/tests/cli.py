"""Runs `sidestep` against a lab's controller."""

import os
import subprocess

from sidestep_lab.processes import SIDESTEP


def sidestep(lab, *arguments):
    rest = lab.controller.rest
    login = dict(zip(("SIDESTEP_USER", "SIDESTEP_PASSWORD"), rest.credentials or ()))
    return subprocess.run([SIDESTEP, *map(str, arguments), "--controller", rest.url],
                          capture_output=True, text=True, timeout=90, env={**os.environ, **login})
