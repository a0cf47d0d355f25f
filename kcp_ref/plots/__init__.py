"""Pictures. Each function takes matplotlib axes (or makes some), draws, and returns them.

They need the ``plot`` extra. The colours are Okabe and Ito's, which colour-blind readers can tell
apart, and no distinction rests on colour alone.
"""

from kcp_ref.plots._series import series

__all__ = ["series"]
