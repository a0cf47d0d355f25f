"""The problems, in families that each look for one kind of fault.

`catalogue` lists the families, which are in `targeted`, `crossed`, `reach`, `large` and `by_name`.
They draw their data from a `generator`, and sharpen them with `near_ties`. `strategy` draws
problems for Hypothesis.
"""

from kcp_ref.oracle.suite.catalogue import families, problems

__all__ = ["families", "problems"]
