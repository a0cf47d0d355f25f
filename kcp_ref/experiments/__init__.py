"""The paper's simulations (Section 4), and two more. See docs/experiments.md.

>>> run("figure-2").numbers["found"]
[50, 70]
"""

from kcp_ref.experiments.catalogue import NAMES, Result, run

__all__ = ["NAMES", "Result", "run"]
