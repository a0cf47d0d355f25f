"""What lets pages that were written as plain Markdown serve as a site, with no network."""

import re
import shutil
import subprocess

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.writers.html5 import HTML5Translator

_GRAPH = re.compile(r"```mermaid\n(.*?)```", re.DOTALL)
_CONTENTS = re.compile(r"<!-- contents: (.*?)\n(.*?)-->", re.DOTALL)

# A browser lays formulas out well only in a font made for them. Most systems have one of these.
_FONTS = (
    "font-family: 'Cambria Math', 'STIX Two Math', 'Latin Modern Math', 'Noto Sans Math',"
    " 'DejaVu Math TeX Gyre', math; font-size: 1.1em"
)

# In Graphviz's language, \N is a node's name.
_GRAPH_STYLE = r"""
nodesep=0.08 ranksep=0.4
node [shape=box style="rounded,filled" fillcolor="#EEF1F4" href="#\N"]
node [fontname=Helvetica fontsize=12 height=0.25 margin=0.08]
edge [color="#777777" arrowsize=0.6]
"""


def _adapt(app: Sphinx, page: str, source: list[str]) -> None:
    text = source[0].replace("</summary>\n", "</summary>\n\n")
    text = _GRAPH.sub(lambda graph: f"```{{raw}} html\n{_drawn(graph[1])}\n```", text)
    source[0] = _CONTENTS.sub(r"```{toctree}\n:hidden:\n:caption: \1\n\n\2```", text)


def _drawn(mermaid: str) -> str:
    """The audit's graph as a picture, in which each statement links to its entry."""
    if shutil.which("dot") is None:
        raise ExtensionError("The audit's graph needs the program dot: install Graphviz.")
    edges = [f"{start} -> {end}" for start, end in re.findall(r"(\w+) --> (\w+)", mermaid)]
    graph = "\n".join(["digraph {", _GRAPH_STYLE, *edges, "}"])
    svg = subprocess.check_output(["dot", "-Tsvg"], input=graph, encoding="utf-8")
    # With no size of its own, it takes the width of the page.
    svg = re.sub(r'.*<svg width="\w+" height="\w+"', "<svg", svg, flags=re.DOTALL)
    return f'<div id="graph">{svg}</div>'


def _mathml(node: nodes.Element, display: str) -> str:
    spaced = re.sub(r"\\log (?=\w)", r"\\log\\,", node.astext())
    return convert(spaced, display=display).replace("<math ", f'<math style="{_FONTS}" ', 1)


def _inline(writer: HTML5Translator, node: nodes.Element) -> None:
    writer.body.append(_mathml(node, "inline"))
    raise nodes.SkipNode


def _displayed(writer: HTML5Translator, node: nodes.Element) -> None:
    mathml = _mathml(node, "block")
    writer.body.append(f'<div style="overflow-x: auto; padding: 0.6em 0">{mathml}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", _adapt)
    # Browsers draw MathML themselves, so the site needs no script from elsewhere.
    app.add_html_math_renderer("mathml", (_inline, None), (_displayed, None))
