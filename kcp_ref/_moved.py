"""Programs and pickles name modules and classes, so those that have moved keep their old names."""

import importlib
import sys
from types import ModuleType

from kcp_ref.display.labelled_series import LabelledSeries

MOVED = {
    "kernels._discrete": "kernels.discrete",
    "kernels._dot_product": "kernels.dot_product",
    "kernels._histogram": "kernels.histogram",
    "kernels._radial": "kernels.radial",
    "kernels._supplied": "kernels.supplied",
    "search._enumeration": "search.enumeration",
    "search._path": "search.path",
    "search.fast.solver": "search",
    "selection._heuristics": "selection.heuristics",
}


def keep_old_names() -> None:
    """`kcp_ref.oracle` loads only when it is used, so it does this for itself."""
    for old, new in MOVED.items():
        sys.modules[f"kcp_ref.{old}"] = importlib.import_module(f"kcp_ref.{new}")
    sheet = sys.modules["kcp_ref.display.sheet"] = ModuleType("kcp_ref.display.sheet")
    vars(sheet)["Sheet"] = LabelledSeries
