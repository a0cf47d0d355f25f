"""A pickle names the module of each class in it, so modules that have moved keep their names."""

import importlib
import sys

MOVED = {
    "kernels._discrete": "kernels.discrete",
    "kernels._dot_product": "kernels.dot_product",
    "kernels._histogram": "kernels.histogram",
    "kernels._radial": "kernels.radial",
    "kernels._supplied": "kernels.supplied",
    "search._enumeration": "search.enumeration",
    "search._path": "search.path",
    "selection._heuristics": "selection.heuristics",
}


def keep_old_names() -> None:
    """Let ``pickle`` find each module under the name that it had in release 0.1.0."""
    for old, new in MOVED.items():
        sys.modules[f"kcp_ref.{old}"] = importlib.import_module(f"kcp_ref.{new}")
