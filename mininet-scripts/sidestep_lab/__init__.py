"""A Mininet lab that runs Sidestep on real Open vSwitch switches. See docs/develop/lab.md."""

import importlib.util
import sys

if importlib.util.find_spec("mininet") is None:
    print(f"error: {sys.executable} has no Mininet; scripts/install-packages installs it", file=sys.stderr)
    sys.exit(2)
