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
    return {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}
