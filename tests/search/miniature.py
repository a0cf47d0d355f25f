from contextlib import contextmanager

import pytest

from kcp_ref.engine import costs
from kcp_ref.search.fast import block, table
from kcp_ref.search.fast.penalised import grouped_starts, penalised_search

ROUTES = ["pairs", "features", "table"]


@contextmanager
def miniature(route, group=4, supergroup=3):
    """Shrink every size at which the search changes gear, so that a short series meets them all."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(block, "BLOCK", group // 2 + 1)
        patch.setattr(grouped_starts, "GROUP", 2 * group)
        patch.setattr(grouped_starts, "SUPERGROUP", supergroup)
        patch.setattr(penalised_search, "SHORT_SERIES", 10**9 if route == "table" else 0)
        patch.setattr(table, "FEATURES_FROM", 0)
        patch.setattr(penalised_search, "FIRST_WIDTH", 10**9 if route == "pairs" else 1)
        patch.setattr(penalised_search, "affordable_rank", lambda width: costs.MOST_RANK)
        yield
