import math
from contextlib import contextmanager

import pytest

from kcp_ref.engine import costs
from kcp_ref.search.fast import block, race, routes, table
from kcp_ref.search.fast.penalised import grouped_starts, paired_starts, penalised_search

ROUTES = ["pairs", "features", "table", "race"]


@contextmanager
def miniature(route, group=4, supergroup=3):
    """Shrink every size at which the search changes gear, so that a short series meets them all."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(block, "BLOCK", group // 2 + 1)
        patch.setattr(grouped_starts, "GROUP", 2 * group)
        patch.setattr(grouped_starts, "SUPERGROUP", supergroup)
        patch.setattr(paired_starts, "FEW_STARTS", group - 1)
        patch.setattr(paired_starts, "SUMMED_TOGETHER", supergroup)
        patch.setattr(penalised_search, "SHORT_SERIES", 0)
        patch.setattr(routes, "_is_worth_searching", lambda n, work: route != "table")
        # In a race, the table and the searches take turns from the first block on.
        patch.setattr(race, "least_work_of_table", lambda *_: 0 if route == "race" else math.inf)
        patch.setattr(race, "SHARE", 3 * group)
        patch.setattr(table, "FEATURES_FROM", 0)
        patch.setattr(
            penalised_search, "FIRST_WIDTH", 10**9 if route in ("pairs", "race") else 0.01
        )
        patch.setattr(penalised_search, "affordable_rank", lambda width: costs.MOST_RANK)
        yield
