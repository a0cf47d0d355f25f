"""The site and the notebooks. These need the docs extra, and are skipped without it."""

import inspect
import re
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest

from tests.docs.pages import ROOT, public_names

pytest.importorskip("myst_parser")
nbformat = pytest.importorskip("nbformat")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, "-m", "sphinx", "-q", "-W", ROOT / "docs", folder], check=True)
    return folder


def test_the_reference_has_every_public_name_and_links_to_the_source(site):
    page = (site / "api.html").read_text("utf-8")
    listed = {name.rpartition(".")[2] for name in re.findall(r'id="(kcp_ref[\w.]+)"', page)}
    public = [name for name, thing in public_names().items() if not inspect.ismodule(thing)]
    assert [name for name in public if name.rpartition(".")[2] not in listed] == []
    assert "_modules/kcp_ref/detection.html#detect" in page


def test_the_mathematics_is_rendered_with_no_script_from_elsewhere(site):
    page = (site / "guide/3-risk.html").read_text("utf-8")
    assert "<mfrac>" in page and "$$" not in page
    assert not re.search(r'<script[^>]*src="(https?:)?//', page)


def test_the_guide_can_be_searched(site):
    assert '"guide/6-theorem"' in (site / "searchindex.js").read_text("utf-8")


@pytest.mark.parametrize("chapter", sorted(ROOT.glob("docs/guide/[0-9]*.md")), ids=lambda p: p.stem)
def test_each_chapter_is_a_notebook_whose_python_runs(site, chapter, tmp_path, monkeypatch):
    notebook = nbformat.read(site / f"guide/{chapter.stem}.ipynb", as_version=4)
    nbformat.validate(notebook)
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert cells
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = {}
    for source in cells:
        first_line, _, rest = source.partition("\n")
        if first_line.startswith("%%writefile "):
            (tmp_path / first_line.split()[1]).write_text(rest, "utf-8")
        elif not source.startswith("!"):  # test_docs.py runs the commands.
            exec(source, names)
    plt.close("all")
