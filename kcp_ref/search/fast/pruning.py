"""Which starts need not be tried. It all comes from one fact: splitting never raises a cost,

    cost(s, t) ≥ cost(s, a) + cost(a, t)    for s < a < t.

So a last segment x[s:t] gives at least the partial total of s, plus cost(a, t). `contenders` skips
a start for one block on that ground, and `PairedStarts` prunes for good all that come before
`first_unbeaten`. A start goes only when it is worse by more than rounding can explain, so ties
survive. With a ``slack``, so do all the starts that come within it of the best.

``before`` is the best total for x[:s], as a double, measured from a base that takes huge costs out.
"""

import sys

import numpy as np

from kcp_ref.inputs.types import Flags, Floats
from kcp_ref.search.fast.block import Block, PairBlock
from kcp_ref.search.fast.feature_block import TableBlock

_LARGEST = sys.float_info.max
"""An infinite total belongs to a start that no segmentation reaches: it never contends."""


def threshold_for(block: Block, totals: Floats) -> Floats:
    """The partial total above which a start can match none of these totals, one for each end.

    It is the max over t of total(t) − cost(a, t).
    """
    from_a = block.cost_from_a
    each = totals - from_a + block.margin(np.abs(totals) + from_a)
    return np.asarray(np.minimum(each.max(axis=-1), _LARGEST))


def partial_totals(block: Block, before: Floats, costs: Floats) -> Floats:
    """before(s) + cost(s, a), at its lowest: where the cost is huge, so is its rounding."""
    return before + costs * (1 - block.relative_margin)


def contenders(block: PairBlock | TableBlock, before: Floats, slack: float = 0.0) -> Flags:
    """Which old starts may be best for some end in the block, for each row of ``before``."""
    partial = partial_totals(block, before, block.old_costs)
    # One start sets the threshold: the lowest of those that are allowed for every end in the block.
    earliest = max(block.b - block.sizes.max_size, block.first) - block.first
    latest = min(block.a + 1 - block.sizes.min_size, block.a - 1) - block.first
    if earliest > latest:
        return partial < np.inf
    leaders = earliest + partial[:, earliest : latest + 1].argmin(axis=1)
    distinct = np.array(sorted(set(leaders.tolist())))
    costs = block.old_starts(distinct + block.first).costs.T[distinct.searchsorted(leaders)]
    # Where a huge cost and the base cancel, the total is small but its rounding is not.
    totals = before[np.arange(len(before)), leaders, None] + costs * (1 + block.relative_margin)
    return np.asarray(partial <= (threshold_for(block, totals) + slack)[:, None])


def first_unbeaten(block: PairBlock, before: Floats, costs: Floats, slack: float = 0.0) -> int:
    """The earliest start with before(s) + cost(s, b) ≤ before(b), where ``costs`` are cost(s, b).

    ``before`` runs from the block's first start to b. All earlier starts lose to the start b at
    every later end (this is PELT), but only once a segment from b is allowed: the caller must keep
    them until the end b + min_size. A segment from b is the shorter, so max_size never bars it.
    """
    at_b = before.item(-1)
    unbeaten = partial_totals(block, before[:-1], costs) <= at_b + block.margin(abs(at_b)) + slack
    earliest = int(unbeaten.argmax())
    return block.first + earliest if unbeaten[earliest] else block.b
