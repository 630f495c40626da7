"""Which kind of fault comes when, and when the heap is sampled: a function of the seed and the count alone."""

import random
from typing import Collection

from . import heap

KILLS = ("kill", "kill-and-fault")
WEIGHTS = {"cut": 22, "partition": 4, "flap": 12, "switch-restart": 10, "lsp-add": 14, "lsp-update": 8,
           "lsp-remove": 7, "lsp-refusal": 4, "drain": 12, "overload": 7,
           "control-loss": 5, "renumber": 5, "edge-loop": 5, "small-mtu": 5}
KINDS = (*WEIGHTS, *KILLS)

FEWEST_FOR_HEAP = 250
_KILLS_END = 0.4
_WARM_UP_END = 0.6


def kinds(seed: int, count: int, faults_per_kill: int, left_out: Collection[str] = ()) -> list[str]:
    """Every kind comes at least once if `count` allows.

    A kill empties the heap, so in a run whose heap is judged all kills come early.
    """
    generator = random.Random(f"{seed} kinds")
    weights = {kind: weight for kind, weight in WEIGHTS.items() if kind not in left_out}
    kills = [KILLS[number % 2] for number in range(max(2, count // faults_per_kill) if count > len(weights) else 0)]
    others = count - len(kills)
    order = [*weights, *generator.choices(list(weights), list(weights.values()), k=others)][:others]
    generator.shuffle(order)
    latest = round(_KILLS_END * count) - len(kills) if count >= FEWEST_FOR_HEAP else others
    for kill in kills:
        order.insert(generator.randint(latest // 4, latest), kill)
    return order


def heap_samples(count: int) -> set[int]:
    """The faults after which the heap is sampled: well after the last kill, when histories and caches are full."""
    if count < FEWEST_FOR_HEAP:
        return set()
    first = round(_WARM_UP_END * count)
    return {first + (count - first) * number // (heap.SAMPLES - 1) for number in range(heap.SAMPLES)}
