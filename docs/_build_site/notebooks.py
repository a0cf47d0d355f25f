"""The guide's chapters as Jupyter notebooks, which are written beside the site's pages."""

import doctest
import re
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from sphinx.application import Sphinx

_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def notebook_of(markdown: str) -> nbformat.NotebookNode:
    """Prose becomes Markdown cells, and each example a cell of code."""
    before, *rest = _BLOCK.split(markdown)
    cells = _prose(before)
    for language, code, after in zip(rest[0::3], rest[1::3], rest[2::3], strict=True):
        cells += [new_code_cell(source.rstrip()) for source in _sources(language, code)]
        cells += _prose(after)
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _sources(language: str, code: str) -> list[str]:
    if language == "console":
        return [f"!{command}" for command in re.findall(r"^\$ (.*)", code, re.MULTILINE)]
    if language == "python":
        return [re.sub(r"\A# (\w+\.py)\n", r"%%writefile \1\n", code)]
    # A cell shows only its last value, so it ends where an example prints something.
    sources = [""]
    for example in doctest.DocTestParser().get_examples(code):
        sources[-1] += example.source
        if example.want:
            sources.append("")
    return list(filter(None, sources))


def _prose(text: str) -> list[nbformat.NotebookNode]:
    """The pictures are left out, since the cells draw them."""
    text = re.sub(r"^!\[.*\n|^</details>\n", "", text, flags=re.MULTILINE)
    text = re.sub(r"<details><summary>(.*)</summary>", r"### \1", text)
    text = re.sub(r"\]\((\d[\w-]+)\.md", r"](\1.ipynb", text)
    text = re.sub(r"\]\(([\w./-]+)\.md", r"](\1.html", text)
    return [new_markdown_cell(text.strip())] if text.strip() else []


def _offer(app: Sphinx, page: str, source: list[str]) -> None:
    if re.match(r"guide/\d", page):
        target = Path(app.outdir, f"{page}.ipynb")
        target.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook_of(Path(app.srcdir, f"{page}.md").read_text("utf-8")), target)
        link = f'<p><a href="{target.name}" download>This chapter as a notebook</a></p>'
        source[0] = source[0].replace("\n", f"\n\n{link}\n", 1)


def setup(app: Sphinx) -> None:
    app.connect("source-read", _offer)
