"""A public name links to its entry in the reference, however little of its path is written."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.nodes import make_refnode

# In a page's prose, a lone word in lower case is more often an argument or a command than a name.
_NAME = re.compile(r"((?:\w+\.)+\w+|[A-Z]\w+|\w+_\w+|\w+(?=\())(\(.*\))?")


def _link(
    app: Sphinx, environment: BuildEnvironment, node: addnodes.pending_xref, text: nodes.Element
) -> nodes.Element | None:
    if node.get("refdomain") != "py":
        return None
    objects = environment.domains["py"].objects
    name = re.sub(r"^kcp(_ref)?\.", "", node["reftarget"])
    found = [f"kcp_ref.{name}"] if f"kcp_ref.{name}" in objects else []
    # A member needs its class to be named, since many share a name with an argument.
    found = found or [
        dotted
        for dotted, entry in objects.items()
        if dotted.endswith(f".{name}")
        and ("." in name or entry.objtype not in ("attribute", "property", "method"))
    ]
    if len(found) != 1:
        return None
    entry = objects[found[0]]
    return make_refnode(app.builder, node["refdoc"], entry.docname, entry.node_id, text, found[0])


def _mark_the_names(app: Sphinx, page: nodes.document) -> None:
    """Code in the prose of a Markdown page, unless it is in a link or a heading already."""
    if app.env.docname.startswith("api/"):
        return
    for code in list(page.findall(nodes.literal)):
        name = _NAME.fullmatch(code.astext())
        if name and isinstance(code.parent, nodes.paragraph):
            place = {"refdomain": "py", "reftype": "obj", "refdoc": app.env.docname}
            code.replace_self(
                addnodes.pending_xref("", code.deepcopy(), reftarget=name[1], **place)
            )


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _mark_the_names)
    app.connect("missing-reference", _link)
