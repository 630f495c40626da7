"""How the comparisons with ONOS's own forwarding and with the embedded controller are judged."""

import pytest

from sidestep_lab.onos_benchmark import summarise
from sidestep_lab.scale_benchmark import LinkWatch, judge


@pytest.mark.parametrize("one, many, intents, fewer, growth, met", [
    ([10, 10, 90], [12, 12, 1], [40, 40, 1], 4, 1.2, True),
    ([10, 10, 1], [10, 10, 10], [39, 39, 900], 3.9, 1, False),
    ([10, 10, 10], [13, 13, 1], [90, 90, 90], 9, 1.3, False),
    ([0, 0, 0], [0, 0, 0], [5, 5, 5], None, None, True),
])
def test_the_targets_are_judged_by_medians(one, many, intents, fewer, growth, met):
    result = summarise({"sidestep": {1: one, 100: many}, "fwd": {1: [1], 100: [1]}, "intents": {1: intents, 100: [1]}})
    assert (result["fewerThanIntents"], result["growth"], result["met"]) == (fewer, growth, met)


@pytest.mark.parametrize("change, missed", [
    ({}, []),
    ({"firstConvergence": 31}, ["firstConvergence"]),
    ({"seconds": {"median": 3.1, "worst": 10.1}}, ["cut", "worstCutSeconds"]),
    ({"falselyDown": ["link a is down"]}, ["falselyDown"]),
    ({"idle": {"active": 0.76, "inactive": 0.5}}, ["idleCpu"]),
    ({"lspSeconds": 10.1}, ["lsps"]),
])
def test_each_figure_at_scale_has_its_own_target(change, missed):
    embedded = {"firstConvergence": 10, "seconds": {"median": 1, "worst": 2}, "lspSeconds": 5}
    onos = {"firstConvergence": 30, "seconds": {"median": 3, "worst": 10}, "falselyDown": [], "lspSeconds": 10,
            "idle": {"active": 0.75, "inactive": 0.5}}
    result = judge(embedded, onos | change)
    assert (result["missed"], result["met"]) == (missed, not missed)


@pytest.mark.topology("ring")
def test_a_link_that_goes_down_unannounced_is_noticed(lab):
    watch = LinkWatch(lab)
    watch.unexplained.clear()
    announced, other = lab.topology.links[:2]
    with lab.network.without(announced, other):
        lab.converge()
    watch.look(cut=[announced.id])
    assert [message.partition(":")[0] for message in watch.unexplained] == [f"link {other.id} is down"]
