"""The evidence for each change: how strong it is, where it may lie, and what changed."""

from kcp_ref.changes.change import Change

__all__ = ["Change"]
