"""Kernel change-point detection, as analysed by Garreau and Arlot (arXiv:1612.04740).

>>> import kcp_ref as kcp
>>> kcp.detect([1, 1, 1, 8, 8, 8, 8], kcp.kernels.Linear(), penalty=1.0).change_points
(3,)
"""

import importlib as _importlib
import typing as _typing

from kcp_ref import _moved, errors, kernels, limits, losses, scores, search, selection, transforms
from kcp_ref.changes import Change
from kcp_ref.detection import Detection, detect
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.projection import project, projection_matrix
from kcp_ref.risk import (
    criterion,
    empirical_risk,
    linear_penalty,
    risk_from_features,
    risk_from_gram,
)
from kcp_ref.search import RiskPath, risk_path
from kcp_ref.segmentation import Segmentation, SegmentationLike, count_segmentations, segmentations

_moved.keep_old_names()

if _typing.TYPE_CHECKING:
    from kcp_ref import experiments, oracle, plots, tables, theory
else:

    def __getattr__(name: str) -> object:
        """These subpackages load on first use, which keeps ``import kcp_ref`` quick."""
        if name in ("experiments", "oracle", "plots", "tables", "theory"):
            return _importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = "0.2.0"

__all__ = [
    "Change",
    "Detection",
    "Number",
    "RiskPath",
    "Segmentation",
    "SegmentationLike",
    "SeriesLike",
    "count_segmentations",
    "criterion",
    "detect",
    "empirical_risk",
    "errors",
    "experiments",
    "kernels",
    "limits",
    "linear_penalty",
    "losses",
    "oracle",
    "plots",
    "project",
    "projection_matrix",
    "risk_from_features",
    "risk_from_gram",
    "risk_path",
    "scores",
    "search",
    "segmentations",
    "selection",
    "tables",
    "theory",
    "transforms",
]
