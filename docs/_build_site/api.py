"""The reference, from each ``__all__`` and the docstrings of its names."""

import inspect
import re

from names import public_names
from sphinx.application import Sphinx

PLACEHOLDER = "<!-- Every public name follows here, on the site. -->"

# An example, or code between backticks; or else a star or a bar that could open markup.
_CODE_OR_SIGN = re.compile(r"(>>> .*?(?:\n\n|\Z)|`+[^`]+`+)|(?<!\w)[*|]", re.DOTALL)


def _by_module() -> dict[str, dict[str, object]]:
    """For each module, the names that no shorter path has offered already."""
    modules: dict[str, dict[str, object]] = {}
    seen: set[tuple[str, int]] = set()
    for dotted, thing in public_names().items():
        path, _, name = dotted.rpartition(".")
        if not inspect.ismodule(thing) and (name, id(thing)) not in seen:
            seen.add((name, id(thing)))
            modules.setdefault(path, {})[name] = thing
    return dict(sorted(modules.items()))


def _add_the_names(app: Sphinx, page: str, source: list[str]) -> None:
    if PLACEHOLDER not in source[0]:
        return
    lines = []
    for path, things in _by_module().items():
        lines += [f"## {path}", "```{eval-rst}"]
        for name, thing in things.items():
            if inspect.isclass(thing) and thing.__module__.startswith("kcp_ref"):
                lines += [f".. autoclass:: {path}.{name}", "   :members:", "   :undoc-members:"]
            elif inspect.isfunction(thing):
                lines += [f".. autofunction:: {path}.{name}"]
            else:
                lines += [f".. autodata:: {path}.{name}"]
            lines.append("")
        lines += ["```", ""]
    source[0] = source[0].replace(PLACEHOLDER, "\n".join(lines))


def _keep_as_text(
    app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]
) -> None:
    """The paper's stars and bars are not markup, and what precedes a colon is not a type."""
    text = _CODE_OR_SIGN.sub(lambda found: found[1] or f"\\{found[0]}", "\n".join(lines))
    if text and kind in ("attribute", "data", "property"):
        # Napoleon reads these as "type: meaning", so it is given an empty type.
        text = f": {text}"
    lines[:] = text.split("\n")


def setup(app: Sphinx) -> None:
    app.connect("source-read", _add_the_names)
    # Before napoleon, which has the default priority of 500 and writes markup of its own.
    app.connect("autodoc-process-docstring", _keep_as_text, priority=400)
