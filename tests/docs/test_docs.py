import codeop
import inspect
import pkgutil
import re

import matplotlib.pyplot as plt
import pytest

from kcp_ref import cli, experiments
from proofs_checks.kit.pages import source_link
from tests.docs.pages import BLOCK, PAGES, ROOT, public_names, run_page

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def links(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", prose(page))
    return [target.partition("#")[::2] for target in targets if not target.startswith("https://")]


def with_its_mark(page):
    """These pages run the whole conformance suite, an audit or an experiment."""
    is_slow = page.name in ("audit.md", "experiments.md", "kts.md", "oracle.md")
    return pytest.param(page, id=page.name, marks=[pytest.mark.slow] if is_slow else [])


@pytest.mark.parametrize("page", [with_its_mark(page) for page in PAGES])
def test_the_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page(page)
    plt.close("all")
    assert {p.name for p in tmp_path.glob("*.png")} <= {p.name for p in ROOT.glob("docs/figures/*")}


@pytest.mark.parametrize(
    "block",
    ["pycon\n>>> 1 + 1\n3", "console\n$ kcp-ref --version\nruptures", "sh\nmake", "ruby\n1"],
)
def test_a_wrong_block_fails(block, tmp_path):
    (page := tmp_path / "page.md").write_text(f"```{block}\n```\n")
    with pytest.raises(AssertionError):
        run_page(page)


def typed(language, code):
    """The lines that a reader gives to Python's prompt."""
    if language == "pycon":
        return re.findall(r"(?m)^(?:>>>|\.\.\.)(?: (.*))?$", code)
    is_pasted = language == "python" and not code.startswith("# ")
    return [*code.splitlines(), ""] if is_pasted else []


@every_page
def test_the_blocks_can_be_typed_at_the_prompt(page):
    """Unlike a file, the prompt raises a SyntaxError if no empty line follows a loop."""
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        statement = []
        for line in typed(language, code):
            statement.append(line)
            if codeop.compile_command("\n".join(statement)):
                statement = []
        assert statement == []


@every_page
def test_the_links_lead_somewhere(page):
    for path, anchor in links(page):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_page_and_picture_is_linked_and_small():
    linked = {(page.parent / path).resolve() for page in PAGES for path, _ in links(page)}
    pictures = list(ROOT.glob("docs/figures/*.png"))
    assert {*PAGES[1:], *pictures} <= linked
    assert max(picture.stat().st_size for picture in pictures) < 60_000


def test_every_public_class_and_function_has_a_docstring():
    """The site's reference is made of them. A dataclass without one gets its signature instead."""
    undocumented = [
        name
        for name, thing in public_names().items()
        if (inspect.isclass(thing) or inspect.isfunction(thing))
        and (not thing.__doc__ or thing.__doc__.startswith(f"{thing.__name__}("))
    ]
    assert undocumented == []


@pytest.mark.parametrize(
    "command", ["demo", "detect", "explore", "verify", "check", "problems", "vectors", "reproduce"]
)
def test_every_flag_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        cli.main([command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert flags <= set(re.findall(r"--[a-z-]+", (ROOT / "docs/command.md").read_text("utf-8")))


def test_the_names_in_the_map_of_the_paper_exist():
    names = re.findall(r"`([\w.]+)`", (ROOT / "docs/paper.md").read_text("utf-8"))
    assert all(pkgutil.resolve_name(f"kcp_ref.{name}") for name in set(names) - {"kcp_ref"})


@pytest.mark.parametrize("name", experiments.NAMES)
def test_the_experiments_page_has_the_full_runs_tables(name):
    result = experiments.Result.load(ROOT / f"docs/figures/{name}.json")
    assert result.repetitions == 1000
    assert result.text in (ROOT / "docs/experiments.md").read_text("utf-8")


def test_each_name_in_the_map_of_the_paper_links_to_its_source():
    text = (ROOT / "docs/paper.md").read_text("utf-8")
    for name in set(re.findall(r"`([\w.]+)`", text)) - {"kcp_ref"}:
        assert text.count(source_link(name)) == text.count(f"`{name}`"), name
