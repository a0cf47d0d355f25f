"""The API reference: a page for each module, from its ``__all__`` and the docstrings."""

import inspect
import os
import pkgutil
import re
from pathlib import Path

import annotations
from docutils import nodes
from names import public_names
from sphinx import addnodes
from sphinx.application import Sphinx

PLACEHOLDER = "<!-- The modules follow here, on the site. -->"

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


def _write_the_pages(app: Sphinx) -> None:
    """Sphinx reads pages from files only, so these go into a folder that git ignores."""
    folder = Path(app.srcdir, "api")
    folder.mkdir(exist_ok=True)
    modules = _by_module()
    for page in folder.glob("*.rst"):
        if page.stem not in modules:
            page.unlink()
    for path, things in modules.items():
        lines = [path, "=" * len(path), "", f".. automodule:: {path}", ""]
        lines += [", ".join(f":py:obj:`~{path}.{name}`" for name in things), ""]
        for name, thing in things.items():
            lines += [*_entry(path, name, thing), ""]
        # Another build may be reading the page, and must never see half of it.
        (draft := folder / f"{os.getpid()}.tmp").write_text("\n".join(lines), "utf-8")
        draft.replace(folder / f"{path}.rst")


def _entry(path: str, name: str, thing: object) -> list[str]:
    if inspect.isclass(thing) and thing.__module__.startswith("kcp_ref"):
        return [f".. autoclass:: {name}", "   :members:", "   :undoc-members:"]
    if inspect.isfunction(thing):
        return [f".. autofunction:: {name}"]
    value, is_alias, docstring = annotations.of_variable(path, name)
    if is_alias:
        head = [f".. py:type:: {name}", f"   :canonical: {value}"]
    else:
        head = [f".. py:data:: {name}", *([f"   :value: {thing:_}"] if type(thing) is int else [])]
    return [*head, "", *(f"   {line}" for line in _as_text(docstring).split("\n"))]


def _list_the_modules(app: Sphinx, page: str, source: list[str]) -> None:
    if PLACEHOLDER not in source[0]:
        return
    lines = ["| Module | What it holds |", "| --- | --- |"]
    for path in _by_module():
        summary = (pkgutil.resolve_name(path).__doc__ or "").partition("\n")[0]
        lines.append(f"| [{path}](api/{path}.rst) | {summary} |")
    lines += ["", "```{toctree}", ":hidden:", *(f"api/{path}" for path in _by_module()), "```"]
    source[0] = source[0].replace(PLACEHOLDER, "\n".join(lines))


def _as_text(docstring: str) -> str:
    """The paper's stars and bars are not markup."""
    return _CODE_OR_SIGN.sub(lambda found: found[1] or f"\\{found[0]}", docstring)


def _prepare_the_docstring(
    app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]
) -> None:
    text = re.sub(r"\bdocs/(\w+)\.md", r":doc:`/\1`", _as_text("\n".join(lines)))
    # A dataclass's attributes are its arguments. Napoleon would add their evaluated types.
    text = text.replace("\nAttributes:\n", "\nArgs:\n")
    if text and kind in ("attribute", "property"):
        # Napoleon reads these as "type: meaning", so it is given an empty type.
        text = f": {text}"
    lines[:] = text.split("\n")


def _add_the_type(app: Sphinx, domain: str, kind: str, content: addnodes.desc_content) -> None:
    """After the name of a field or a property, with each name in it as a link."""
    signature = content.parent[0]
    if kind not in ("attribute", "property"):
        return
    if written := annotations.of_attribute(f"{signature['module']}.{signature['fullname']}"):
        place = {"refdomain": "py", "reftype": "class", "refdoc": app.env.docname}
        parts = [
            addnodes.pending_xref("", nodes.Text(part), reftarget=part, **place)
            if part.isidentifier()
            else nodes.Text(part)
            for part in re.split(r"([\w.]+)", f": {written}")
        ]
        after_the_name = signature.first_child_matching_class(addnodes.desc_name) + 1
        signature[after_the_name:after_the_name] = parts


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _write_the_pages)
    app.connect("source-read", _list_the_modules)
    app.connect("object-description-transform", _add_the_type)
    app.connect("autodoc-process-signature", annotations.of_signature)
    # Before napoleon, which has the default priority of 500 and writes markup of its own.
    app.connect("autodoc-process-docstring", _prepare_the_docstring, priority=400)
