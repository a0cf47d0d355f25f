"""The site and the notebooks. These need Graphviz, and are skipped without the docs extra."""

import inspect
import re
import subprocess
import sys
import tarfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import matplotlib.pyplot as plt
import pytest
from playwright.sync_api import expect

from tests.browser import browsing
from tests.docs.pages import PAGES, ROOT, public_names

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
    pages = "".join(page.read_text("utf-8") for page in site.glob("api/*.html"))
    listed = {name.rpartition(".")[2] for name in re.findall(r'id="(kcp_ref[\w.]+)"', pages)}
    public = [name for name, thing in public_names().items() if not inspect.ismodule(thing)]
    assert [name for name in public if name.rpartition(".")[2] not in listed] == []
    assert "_modules/kcp_ref/detection/procedure.html#detect" in pages
    # The list above is the site's own, so a walk that missed a module would go unseen.
    assert {"detect", "Gaussian", "lemma_6_6", "rustures"} <= listed


def entry(page, name):
    return page.locator(f'[id="kcp_ref.{name}"] ~ dd')


def test_the_docstrings_read_as_they_were_written(address):
    with browsing(address) as page:
        page.goto(f"{address}api/kcp_ref.theory.html")
        expect(entry(page, "theory.Terms")).to_contain_text("‖μ* − Π_τ μ*‖², the approximation")
        page.goto(f"{address}api/kcp_ref.html")
        expect(entry(page, "Segmentation.lengths")).to_contain_text("|λ_1|, …, |λ_D|.")
        expect(entry(page, "Segmentation.change_points")).to_contain_text("τ_{D−1}: each is the")
        arguments = entry(page, "detect").locator(".field-list li")
        expect(arguments.first).to_contain_text("x – The series: numbers")
        # A star or a bar in an example is code already, and must get no backslash.
        assert not re.search(r"\\[*|]", page.locator("article").inner_text())


def test_an_alias_keeps_its_name_and_names_link_to_their_entries(address):
    with browsing(address) as page:
        page.goto(f"{address}reference.html")
        page.get_by_role("link", name="risk_from_gram").click()
        expect(page).to_have_url(re.compile(r"api/kcp_ref.html#kcp_ref.risk_from_gram$"))
        signature = page.locator('[id="kcp_ref.detect"]')
        expect(signature).to_contain_text("x: SeriesLike,")
        expect(page.locator('[id="kcp_ref.Detection.dropped"]')).to_contain_text(
            ": tuple[int, ...]"
        )
        expect(entry(page, "detect").get_by_role("link", name="kernels.Delta")).to_be_visible()
        signature.get_by_role("link", name="KernelLike").click()
        alias = page.locator('[id="kcp_ref.kernels.KernelLike"]')
        expect(alias).to_contain_text("KernelLike = Kernel | KernelName")


def test_every_link_opens_a_page_of_the_site(site):
    for page in site.rglob("*.html"):
        for target in re.findall(r'<a [^>]*href="([^":#]+)[#"]', page.read_text("utf-8")):
            assert (page.parent / target).is_file(), (page, target)
            assert target.endswith((".html", ".ipynb", ".tar.gz", ".md.txt", ".rst.txt")), target


def test_code_and_folders_open_in_the_browser(address):
    with browsing(address) as page:
        page.goto(f"{address}architecture.html")
        page.get_by_role("link", name="kernels/", exact=True).click()
        page.get_by_role("link", name="radial.py").click()
        expect(page.locator("article")).to_contain_text("class Gaussian(BandwidthKernel):")


def test_the_audits_graph_is_drawn_and_leads_to_the_statements(address):
    with browsing(address) as page:
        page.goto(f"{address}audit.html")
        expect(page.locator("article")).not_to_contain_text("graph LR")
        page.locator("#graph text", has_text="lemma_6_2").click()
        expect(page.get_by_role("heading", name=re.compile("^lemma_6_2"))).to_be_in_viewport()


def test_a_blocks_button_copies_code_that_runs(address):
    with browsing(address) as page:
        page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        page.goto(f"{address}guide/2-kernels.html")
        names = {}
        for text in ("import kcp_ref", "for h in"):
            page.locator(".highlight", has_text=text).locator(".copybtn").click()
            exec(page.evaluate("navigator.clipboard.readText()"), names)
        assert names["h"] == 100


def test_no_formula_overflows(site, address):
    with browsing(address) as page:
        for path in [path for path in PAGES if "$$" in path.read_text("utf-8")]:
            page.goto(address + path.relative_to(ROOT / "docs").with_suffix(".html").as_posix())
            boxes = page.locator("div:has(> math)")
            script = "all => all.filter(b => b.scrollWidth > b.clientWidth).map(b => b.textContent)"
            assert boxes.count() and boxes.evaluate_all(script) == [], path


def test_the_archive_that_it_offers_holds_the_project(site):
    (name,) = re.findall(r'href="([^"]+\.tar\.gz)"', (site / "install.html").read_text("utf-8"))
    with tarfile.open(site / name) as archive:
        held = {member.partition("/")[2] for member in archive.getnames()}
    sources = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("kcp_ref/**/*.py")}
    assert {*sources, "pyproject.toml", "README.md", "proofs_checks/ledger.toml"} <= held
    assert not [member for member in held if member.startswith((".venv", ".git/"))]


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
