"""The timers of the controller that the tests share."""

from sidestep_lab.controller import Timers

HOLD_DOWN = 1
LSP_HOLD_DOWN = 2
# With damping, the cuts of one test would keep traffic off links in the next.
TIMERS = Timers(hold_down=f"{HOLD_DOWN}s", lsp_hold_down=f"{LSP_HOLD_DOWN}s", flap_hold="0s")
