"""The public names. The tests import this too, so it must not need Sphinx."""

import importlib
import pkgutil
import re

import kcp_ref

# The explorer has no public name, and importing it would need its extra.
_PRIVATE = re.compile(r"\._|\.explore\.")


def public_names() -> dict[str, object]:
    """Everything in an ``__all__`` by its dotted name, with the shorter paths first."""
    found = pkgutil.walk_packages(kcp_ref.__path__, "kcp_ref.")
    paths = ["kcp_ref", *(each.name for each in found if not _PRIVATE.search(each.name))]
    paths.sort(key=lambda path: (path.count("."), path))
    modules = map(importlib.import_module, paths)
    listed = [(module, name) for module in modules for name in getattr(module, "__all__", [])]
    return {f"{module.__name__}.{name}": getattr(module, name) for module, name in listed}
