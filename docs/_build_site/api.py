"""The reference, from each ``__all__`` and the docstrings of its names."""

import importlib
import inspect
import pkgutil
import re

from sphinx.application import Sphinx

import kcp_ref

PLACEHOLDER = "<!-- Every public name follows here, on the site. -->"

# The explorer has no public name, and importing it would need its extra.
_PRIVATE = re.compile(r"\._|\.explore\.")

# "name: meaning", with the more deeply indented lines that continue it.
_ENTRY = re.compile(r"^ {4}(\S[^:\n]*): (.*(?:\n {8}.*)*)", re.MULTILINE)


def public_names() -> dict[str, list[str]]:
    """For each module, the names that no shorter path has offered already."""
    found = pkgutil.walk_packages(kcp_ref.__path__, "kcp_ref.")
    paths = ["kcp_ref", *(each.name for each in found if not _PRIVATE.search(each.name))]
    names: dict[str, list[str]] = {}
    seen: set[tuple[str, int]] = set()
    for path in sorted(paths, key=lambda path: (path.count("."), path)):
        module = importlib.import_module(path)
        for name in module.__all__:
            thing = getattr(module, name)
            if not inspect.ismodule(thing) and (name, id(thing)) not in seen:
                seen.add((name, id(thing)))
                names.setdefault(path, []).append(name)
    return dict(sorted(names.items()))


def _add_the_names(app: Sphinx, page: str, source: list[str]) -> None:
    if PLACEHOLDER not in source[0]:
        return
    lines = []
    for path, names in public_names().items():
        lines += [f"## {path}", "```{eval-rst}"]
        for name in names:
            thing = getattr(importlib.import_module(path), name)
            if inspect.isclass(thing) and thing.__module__.startswith("kcp_ref"):
                lines += [f".. autoclass:: {path}.{name}", "   :members:", "   :undoc-members:"]
            elif inspect.isfunction(thing):
                lines += [f".. autofunction:: {path}.{name}"]
            else:
                lines += [f".. autodata:: {path}.{name}"]
            lines.append("")
        lines += ["```", ""]
    source[0] = source[0].replace(PLACEHOLDER, "\n".join(lines))


def _as_markup(app: Sphinx, kind: str, name: str, *rest: object) -> None:
    """The docstrings are plain text, full of the paper's stars and bars. Their layout is kept."""
    lines = rest[-1]
    assert isinstance(lines, list)
    paragraphs, marked = re.split(r"\n\n(?=\S)", "\n".join(lines).strip()), []
    for text in filter(None, paragraphs):
        if text.startswith(("Args:\n", "Attributes:\n")):
            for term, meaning in _ENTRY.findall(text):
                marked += [_escaped(term), f"   {_escaped(meaning)}", ""]
        elif text.startswith(">>>") or "\n " in text:
            language = "pycon" if text.startswith(">>>") else "text"
            marked += [f".. code-block:: {language}", "", *(f"   {s}" for s in text.splitlines())]
        else:
            marked.append(_escaped(text))
        marked.append("")
    lines[:] = marked


def _escaped(text: str) -> str:
    """One line of reStructuredText, in which only the words between backticks are marked up."""
    parts = re.split(r"`+([^`]+)`+", " ".join(text.split()))
    parts[0::2] = [re.sub(r"([*|_\\:])", r"\\\1", part) for part in parts[0::2]]
    parts[1::2] = [rf"\ ``{part}``\ " for part in parts[1::2]]
    return "".join(parts)


def setup(app: Sphinx) -> None:
    app.connect("source-read", _add_the_names)
    app.connect("autodoc-process-docstring", _as_markup)
