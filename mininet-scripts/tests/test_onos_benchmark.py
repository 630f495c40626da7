"""How the comparison with ONOS's own forwarding is judged."""

import pytest

from sidestep_lab.onos_benchmark import summarise


@pytest.mark.parametrize("one, many, intents, fewer, growth, met", [
    ([10, 10, 90], [12, 12, 1], [40, 40, 1], 4, 1.2, True),
    ([10, 10, 1], [10, 10, 10], [39, 39, 900], 3.9, 1, False),
    ([10, 10, 10], [13, 13, 1], [90, 90, 90], 9, 1.3, False),
    ([0, 0, 0], [0, 0, 0], [5, 5, 5], None, None, True),
])
def test_the_targets_are_judged_by_medians(one, many, intents, fewer, growth, met):
    result = summarise({"sidestep": {1: one, 100: many}, "fwd": {1: [1], 100: [1]}, "intents": {1: intents, 100: [1]}})
    assert (result["fewerThanIntents"], result["growth"], result["met"]) == (fewer, growth, met)
