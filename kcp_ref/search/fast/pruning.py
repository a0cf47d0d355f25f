"""The two shortcuts. Both come from one fact: splitting a segment never raises its cost,

    cost(s, t) ≥ cost(s, a) + cost(a, t)    for s < a < t.

Let before(s) be the best total for x[:s], and standing(s) = before(s) + cost(s, a). Then a last
segment x[s:t] gives a total of at least standing(s) + cost(a, t). A start is dropped only when it
is worse by more than rounding can explain, so ties survive.
"""

import sys

import numpy as np
from numpy.typing import NDArray

from kcp_ref.inputs.types import Floats
from kcp_ref.search.fast.block import Block

__all__: list[str] = []

_LARGEST = sys.float_info.max
"""An infinite standing belongs to a start that no segmentation reaches: it never contends."""


def contenders(block: Block, before: Floats) -> NDArray[np.bool_]:
    """Which old starts may be best for some end in the block, for each row of ``before``.

    The leader r, with the least standing, reaches before(r) + cost(r, t). So s is out for the whole
    block if standing(s) > max over t of (before(r) + cost(r, t) − cost(a, t)).
    """
    standing = before + block.cost_until(block.a)
    # The leader has to be allowed for every end in the block.
    allowed = min(block.a + 2 - block.min_size, block.a) - block.first
    if allowed <= 0:
        return standing < np.inf
    leaders = standing[:, :allowed].argmin(axis=1)
    distinct = np.array(sorted(set(leaders.tolist())))
    reach = (block.costs(distinct + block.first).T - block.cost_from_a).max(axis=1)
    bar = before[np.arange(len(before)), leaders] + reach[distinct.searchsorted(leaders)]
    # The subtraction above rounds at the scale of cost(a, b), so the margin is taken at that scale.
    bar += block.margin(bar + block.cost_from_a[-1])
    return np.asarray(standing <= np.minimum(bar, _LARGEST)[:, None])


def first_unbeaten(block: Block, before: Floats) -> int:
    """The earliest start with before(s) + cost(s, b) ≤ before(b), once the block has advanced.

    All earlier starts lose to the start b at every later end (this is PELT), but only once a
    segment from b is allowed: the caller must keep them until the end b + min_size.
    """
    standing = before[block.first : block.b] + block.cost_until(block.b)
    unbeaten = standing <= before.item(block.b) + block.margin(before.item(block.b))
    earliest = int(unbeaten.argmax())
    return block.first + earliest if unbeaten[earliest] else block.b
