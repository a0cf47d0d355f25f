"""Pictures. Each function takes matplotlib axes (or makes some), draws, and returns them.

They need the ``plot`` extra. The colours are Okabe and Ito's, which colour-blind readers can tell
apart, and no distinction rests on colour alone.
"""

from kcp_ref.plots.data import series
from kcp_ref.plots.segmentations import strips
from kcp_ref.plots.theory import dimension_jump, gram, risk_path, terms

__all__ = ["dimension_jump", "gram", "risk_path", "series", "strips", "terms"]
