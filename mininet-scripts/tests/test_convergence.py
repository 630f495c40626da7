"""The convergence benchmark's graph, its verdict, and one of its cuts."""

from collections import Counter

import pytest

from sidestep_lab.convergence_benchmark import Cut, chorded_ring, measure_cut, summarise


def test_the_generated_graph_is_always_the_same_and_has_three_links_at_each_switch():
    graph = chorded_ring(140)
    ends = [(link["source"], link["target"]) for link in graph["links"]]
    assert Counter(node for pair in ends for node in pair) == {node["id"]: 3 for node in graph["nodes"]}
    assert len(set(map(frozenset, ends))) == 210
    assert graph == chorded_ring(140)


@pytest.mark.parametrize("target, met", [(1, False), (5, True), (None, True)])
def test_the_worst_cut_decides(target, met):
    result = summarise([Cut("a", 0.2, 30), Cut("b", 1.5, 10), Cut("c", 0.3, 20)], target)
    assert (result["seconds"], result["met"]) == ({"median": 0.3, "worst": 1.5}, met)
    assert result["rulesChanged"] == {"median": 20, "worst": 30}


@pytest.mark.embedded_only
@pytest.mark.topology("cost239")
def test_a_cut_is_measured_and_repaired(lab):
    cut = measure_cut(lab, lab.topology.link("s1-s2"))
    assert cut.rules_changed > 0
    assert not lab.network.cut_links
    assert lab.status()["links"] == {"up": len(lab.topology.links), "down": 0}
