"""Which penalties select each number of segments, when larger numbers compete too."""

from collections.abc import Mapping

from kcp_ref.search.fast.search import Search

_PAST_A_TIE = 1.000001


def least_penalty_within(search: Search, costs: Mapping[int, float], lowest: float) -> float:
    """From ``lowest`` up, the least penalty whose optimum has one of the counts in ``costs``.

    They are the fewest counts, each with its least cost. An optimum with more segments stays ahead
    until one of them ties with it, so the next search is there, and finds fewer segments.
    """
    while True:
        more = search.with_penalty(lowest * _PAST_A_TIE)
        count = more.segmentation.n_segments
        if count in costs:
            return lowest
        tie = min((cost - more.cost) / (count - d) for d, cost in costs.items())
        lowest = max(tie, lowest * _PAST_A_TIE)
