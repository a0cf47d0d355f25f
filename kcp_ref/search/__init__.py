"""Three ways to find the best segmentation, each tested against the one before.

1. `by_enumeration` tries every segmentation on the literal Eq. (2.1), in exact arithmetic.
2. `by_textbook` is the plain dynamic programme.
3. `by_pruning` is the same programme, vectorised and pruned. It is what `kcp_ref.detect` runs.

All take ``n_segments`` for Eq. (3.6), or ``penalty`` for Eq. (2.2), with ``min_size`` and
``max_size`` for the fewest and the most points in a segment.

**Ties.** Where computed criteria are equal, the dynamic programmes take the longest last segment,
then the longest one before it, and so on. Optima that differ only by rounding may fall either way,
but the same way on every run.
"""

from kcp_ref.search.enumeration import Optima, by_enumeration
from kcp_ref.search.fast.search import by_pruning
from kcp_ref.search.path import RiskPath, risk_path
from kcp_ref.search.request import Progress
from kcp_ref.search.textbook import by_textbook

__all__ = [
    "Optima",
    "Progress",
    "RiskPath",
    "by_enumeration",
    "by_pruning",
    "by_textbook",
    "risk_path",
]
