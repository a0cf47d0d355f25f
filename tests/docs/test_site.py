"""The site and the notebooks. These need the docs extra, and are skipped without it."""

import inspect
import re
import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import matplotlib.pyplot as plt
import pytest
from playwright.sync_api import expect

from tests.browser import browsing
from tests.docs.pages import ROOT, public_names

pytestmark = pytest.mark.slow
pytest.importorskip("myst_parser")
nbformat = pytest.importorskip("nbformat")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, "-m", "sphinx", "-q", "-W", ROOT / "docs", folder], check=True)
    return folder


@pytest.fixture(scope="module")
def address(site):
    """From file://, a browser would not let the search fetch the extracts that it shows."""
    handler = partial(SimpleHTTPRequestHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_the_reference_has_every_public_name_and_links_to_the_source(site):
    page = (site / "api.html").read_text("utf-8")
    listed = {name.rpartition(".")[2] for name in re.findall(r'id="(kcp_ref[\w.]+)"', page)}
    public = [name for name, thing in public_names().items() if not inspect.ismodule(thing)]
    assert [name for name in public if name.rpartition(".")[2] not in listed] == []
    assert "_modules/kcp_ref/detection/procedure.html#detect" in page
    # The list above is the site's own, so a walk that missed a module would go unseen.
    assert {"detect", "Gaussian", "lemma_6_6", "rustures"} <= listed


def test_the_docstrings_read_as_they_were_written(address):
    with browsing(address) as page:
        page.goto(f"{address}api.html")

        def entry(name):
            # Overloads put several signatures before the one description.
            return page.locator(f'[id="kcp_ref.{name}"] ~ dd')

        expect(entry("Segmentation.lengths")).to_have_text("|λ_1|, …, |λ_D|.")
        expect(entry("theory.Terms")).to_contain_text("‖μ* − Π_τ μ*‖², the approximation error.")
        expect(entry("Segmentation.change_points")).to_contain_text("τ_{D−1}: each is the 0-based")
        arguments = entry("detect").locator(".field-list li")
        expect(arguments.first).to_contain_text("x – The series: numbers")
        expect(arguments.locator("code").first).to_have_text("kcp_ref.kernels")
        # A star or a bar in an example is code already, and must get no backslash.
        assert not re.search(r"\\[*|]", page.locator("article").inner_text())


def test_the_mathematics_is_rendered_with_no_script_from_elsewhere(site):
    page = (site / "guide/3-risk.html").read_text("utf-8")
    assert "<mfrac>" in page and "$$" not in page
    assert not re.search(r'<script[^>]*src="(https?:)?//', page)


def test_a_search_leads_to_the_guides_chapter(address):
    with browsing(address) as page:
        box = page.get_by_placeholder("Search")
        box.fill("cautious")
        box.press("Enter")
        results = page.locator("#search-results li")
        expect(results.first).to_contain_text("6. The theorem, step by step")
        expect(results.first).to_contain_text("How cautious is it?")
        results.first.get_by_role("link").click()
        expect(page).to_have_url(re.compile("/guide/6-theorem.html"))
        expect(page.get_by_role("heading", name="How cautious is it?")).to_be_visible()
        page.wait_for_load_state()

        box.fill("marmalade")
        box.press("Enter")
        expect(page.locator("#search-results")).to_contain_text("did not match any documents")
        expect(results).to_have_count(0)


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
