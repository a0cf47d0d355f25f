"""Kernel change-point detection, as analysed by Garreau and Arlot (arXiv:1612.04740).

>>> import kcp_ref as kcp
>>> kcp.detect([1, 1, 1, 8, 8, 8, 8], kcp.kernels.Linear(), penalty=1.0).change_points
(3,)
"""

from kcp_ref import errors, kernels, limits, losses, scores, search, selection
from kcp_ref.detection import Detection, detect
from kcp_ref.projection import project, projection_matrix
from kcp_ref.risk import (
    criterion,
    empirical_risk,
    linear_penalty,
    risk_from_features,
    risk_from_gram,
)
from kcp_ref.search import RiskPath, risk_path
from kcp_ref.segmentation import Segmentation, count_segmentations, segmentations

__version__ = "0.1.0"

__all__ = [
    "Detection",
    "RiskPath",
    "Segmentation",
    "count_segmentations",
    "criterion",
    "detect",
    "empirical_risk",
    "errors",
    "kernels",
    "limits",
    "linear_penalty",
    "losses",
    "project",
    "projection_matrix",
    "risk_from_features",
    "risk_from_gram",
    "risk_path",
    "scores",
    "search",
    "segmentations",
    "selection",
]
