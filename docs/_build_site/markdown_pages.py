"""What lets pages that were written as plain Markdown serve as a site, with no network."""

import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

_LINK = re.compile(r"\[([^\]]+)\]\(([^)#\s]+)\)")
_CONTENTS = re.compile(r"<!-- contents: (.*?)\n(.*?)-->", re.DOTALL)

# A browser lays formulas out well only in a font made for them. Most systems have one of these.
_FONTS = (
    "font-family: 'Cambria Math', 'STIX Two Math', 'Latin Modern Math', 'Noto Sans Math',"
    " 'DejaVu Math TeX Gyre', math; font-size: 1.1em"
)


def _adapt(app: Sphinx, page: str, source: list[str]) -> None:
    folder = Path(app.srcdir, page).parent

    def without_folders(link: re.Match[str]) -> str:
        return link[1] if (folder / link[2]).is_dir() else link[0]

    text = _LINK.sub(without_folders, source[0])
    text = text.replace("</summary>\n", "</summary>\n\n")
    source[0] = _CONTENTS.sub(r"```{toctree}\n:hidden:\n:caption: \1\n\n\2```", text)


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
    app.add_lexer("mermaid", TextLexer)
    # Browsers draw MathML themselves, so the site needs no script from elsewhere.
    app.add_html_math_renderer("mathml", (_inline, None), (_displayed, None))
