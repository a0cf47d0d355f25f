"""The project's own files on the site: a page for each that is linked, and an archive of all."""

import html
import os
from collections.abc import Iterator
from pathlib import Path

from docutils import nodes
from hatchling.builders.sdist import SdistBuilder
from pygments.lexers import find_lexer_class_for_filename
from sphinx import addnodes
from sphinx.application import Sphinx

from kcp_ref import __version__

PLACEHOLDER = "<!-- The archive is offered here, on the site. -->"
ROOT = Path(__file__).resolve().parents[2]


def _page_of(path: Path) -> str:
    return f"source/{path.relative_to(ROOT).as_posix()}"


def _link_to_pages(app: Sphinx, page: nodes.document) -> None:
    """Left alone, a link to a file would download it, and one to a folder would be an error."""
    here, linked = app.env.docname, []
    for link in list(page.findall(addnodes.download_reference)) + [
        link for link in page.findall(addnodes.pending_xref) if link["reftype"] == "myst"
    ]:
        path = Path(app.srcdir, here).parent.joinpath(link["reftarget"]).resolve()
        if path.exists() and not path.is_relative_to(app.srcdir):
            address = app.builder.get_relative_uri(here, _page_of(path))
            link.replace_self(nodes.reference("", "", *link.children, refuri=address))
            linked.append(path)
    app.env.metadata[here]["linked_files"] = linked


def _members(folder: Path) -> list[Path]:
    """Its Python files and its packages."""
    paths = folder.iterdir()
    return sorted(path for path in paths if path.suffix == ".py" or any(path.glob("*.py")))


def _pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    linked = {path for page in app.env.metadata.values() for path in page.get("linked_files", [])}
    for folder in [path for path in linked if path.is_dir()]:
        linked |= {path for file in folder.rglob("*.py") for path in (file, file.parent)}
    for path in sorted(linked):
        title = html.escape(path.relative_to(ROOT).as_posix())
        body = _listing(path) if path.is_dir() else _highlighted(app, path)
        yield _page_of(path), {"title": title, "body": f"<h1>{title}</h1>\n{body}"}, "page.html"


def _listing(folder: Path) -> str:
    links = (
        f'<a href="{folder.name}/{path.name}.html">{path.name}</a>' for path in _members(folder)
    )
    return f"<ul>{''.join(f'<li>{link}</li>' for link in links)}</ul>"


def _highlighted(app: Sphinx, file: Path) -> str:
    lexer = find_lexer_class_for_filename(file.name)
    language = lexer.aliases[0] if lexer else "text"
    return app.builder.highlighter.highlight_block(file.read_text("utf-8"), language)


def _offer_the_archive(app: Sphinx, page: str, source: list[str]) -> None:
    """The package is on no registry, so a reader who has only the site gets it from there."""
    if PLACEHOLDER in source[0]:
        (archive,) = SdistBuilder(os.fspath(ROOT)).build(directory=os.fspath(app.outdir))
        name, folder = Path(archive).name, f"kcp_ref-{__version__}"
        offer = (
            f'Download <a href="{name}" download>{name}</a>, unpack it, and go into its folder:\n\n'
            f"```sh\ntar xf {name}\ncd {folder}\n```"
        )
        source[0] = source[0].replace(PLACEHOLDER, offer)


def _pack_again(app: Sphinx, *changes: object) -> list[str]:
    """The archive goes out of date with any file of the project, and not only with its page."""
    return ["install"]


def setup(app: Sphinx) -> None:
    app.connect("source-read", _offer_the_archive)
    app.connect("env-get-outdated", _pack_again)
    # Before Sphinx collects the files to download, at the default priority of 500.
    app.connect("doctree-read", _link_to_pages, priority=400)
    app.connect("html-collect-pages", _pages)
