"""From a series to its change points: `detect`, and the `Detection` that it returns."""

from kcp_ref.detection.detection import Detection
from kcp_ref.detection.procedure import detect

__all__ = ["Detection", "detect"]
