"""An LSP leaves a congested link on a second label, and comes back."""

import time

import pytest

from congestion import RivalLoad, add_rivals, wait_until_measured
from labels import Capture, hops, host, leg
from sidestep_lab import pace
from sidestep_lab.load import UdpLoad
from sidestep_lab.lsp_benchmark import summarise
from sidestep_lab.polling import wait_until
from timers import LSP_HOLD_DOWN
from traffic import Transfer

MONITORING_INTERVAL = 2
LONGER_THAN_THE_HOLD_DOWN = LSP_HOLD_DOWN + 1


def lsp_events(lab):
    """Rules may also change for another cause: a late sender's burst makes the detours count the link's flows."""
    return [event for event in lab.controller.rest.get("events", {"limit": 1000})["events"] if event["kind"] == "lsp"]


@pytest.mark.kernel
@pytest.mark.topology("kite", paced=True)
def test_it_is_partly_rerouted_in_time_and_without_loss_stays_there_and_returns(lab):
    head, tail = host(lab, "head"), host(lab, "tail")
    primary = add_rivals(lab, "main")
    middle = primary["nodes"][1]
    to_relay = lab.topology.link(f"{middle}-relay").source

    with Capture(lab, to_relay) as capture, UdpLoad(head, tail, pace.rate(3.5e6), flows=1) as main, \
            Transfer(head, tail, pace.rate(1e6)) as transfer:
        wait_until_measured(lab, "main")
        with RivalLoad(host(lab, middle), tail) as other:
            start = time.monotonic()
            wait_until("labels on the partial path", lambda: not capture.stacks())
            assert time.monotonic() - start <= 2 * MONITORING_INTERVAL or pace.SLOWDOWN > 1
            lab.settle()
            (partial,) = leg(lab, "main")["partialPaths"]
            assert (partial["nodes"], hops(lab, partial)[0]) == ([middle, "relay", "tail"], to_relay)
            move = lsp_events(lab)[-1]
            assert "main takes" in move["message"]
            transfer.assert_goes_on()
            assert capture.stacks() == {(partial["label"], primary["label"]): 1500}
            assert lab.lsps.show("main")["state"] == "protected"
            assert lab.controller.rest.get("verify")["ok"]

            assert other.delivered_lately(MONITORING_INTERVAL + LONGER_THAN_THE_HOLD_DOWN) == 1
            assert lsp_events(lab)[-1] == move, "under steady load no LSP should move again"

        wait_until("the LSP to return", lambda: leg(lab, "main")["partialPaths"])
        transfer.assert_goes_on()
        assert main.delivered_between(0, main.sent) == 1
    assert leg(lab, "main")["primary"] == primary


@pytest.mark.parametrize("one, many, ratio, met", [
    ([8, 8, 1], [16, 16, 90], 2, True),
    ([8, 8, 90], [17, 17, 1], 2.125, False),
    ([0, 0, 0], [1, 1, 1], None, False),
])
def test_the_benchmark_judges_by_medians(one, many, ratio, met):
    result = summarise(one, many)
    assert (result["ratio"], result["met"]) == (ratio, met)
