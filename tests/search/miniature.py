from contextlib import contextmanager

import pytest

from kcp_ref.engine import costs
from kcp_ref.search.fast import block, groups, penalised, table

ROUTES = ["pairs", "features", "table"]


@contextmanager
def miniature(route, group=4, shelf=3):
    """Shrink every size at which the search changes gear, so that a short series meets them all."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(block, "BLOCK", group // 2 + 1)
        patch.setattr(groups, "GROUP", 2 * group)
        patch.setattr(groups, "SHELF", shelf)
        patch.setattr(penalised, "SHORT_SERIES", 10**9 if route == "table" else 0)
        patch.setattr(table, "_SHORT_SERIES", 0)
        patch.setattr(penalised, "FIRST_WIDTH", 10**9 if route == "pairs" else 1)
        patch.setattr(penalised, "affordable_rank", lambda width: costs.MOST_RANK)
        yield
