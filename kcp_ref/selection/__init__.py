"""Choosing the penalty from the data.

`dimension_jump` and `slope_heuristic` are the rules that the paper recommends, and work on a
`kcp_ref.risk_path`. The default of `kcp_ref.detect`, ``"auto"``, is this project's own.
"""

from kcp_ref.selection.heuristics import SlopePenalty, dimension_jump, select, slope_heuristic
from kcp_ref.selection.rules import Rule

__all__ = ["Rule", "SlopePenalty", "dimension_jump", "select", "slope_heuristic"]
