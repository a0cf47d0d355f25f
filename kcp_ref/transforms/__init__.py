"""What the search looks at: the series less its `season` or its `trend`, or its `dynamics`.

The method itself does not change, so an answer is the exact optimum on the transformed series.
`regression` fits a season or a trend together with the segments. A season is a sum of `harmonics`,
whose `periods` show in the `spectrum`. `choice` has the names, ``"auto"``, and the default's note.

>>> import kcp_ref as kcp
>>> sawtooth = [t % 30 + 0.1 * (t % 7) for t in range(90)]
>>> kcp.detect(sawtooth, transform="detrend").change_points
(30, 60)
"""

from kcp_ref.transforms.base import Transform
from kcp_ref.transforms.choice import TransformLike
from kcp_ref.transforms.dynamics import Dynamics
from kcp_ref.transforms.season import Deseason
from kcp_ref.transforms.trend import Detrend

__all__ = ["Deseason", "Detrend", "Dynamics", "Transform", "TransformLike"]
