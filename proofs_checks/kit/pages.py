"""The pages that are written from the ledger. Each keeps its own text above a marker."""

import pkgutil
from functools import cached_property

from proofs_checks.kit import report
from proofs_checks.kit.ledger import FOLDER, GAPS, GRADES, PRINTED, STATEMENTS, Statement, checks

DOCS = FOLDER.parent / "docs"

MARKER = "<!-- `pytest proofs_checks --write-docs` writes the rest of this page. -->\n\n"


def write(outcomes: list[report.Outcome]) -> None:
    """Rewrite each page below its marker."""
    parts = from_the_ledger()
    parts["audit.md"] = f"{_results(outcomes)}\n\n{parts['audit.md']}"
    for name, text in parts.items():
        own_text = (DOCS / name).read_text("utf-8").partition(MARKER)[0]
        (DOCS / name).write_text(own_text + MARKER + text, "utf-8")


def from_the_ledger() -> dict[str, str]:
    """How each page ends, which does not depend on a run."""
    return {"audit.md": _statements(), "errata.md": _errata(), "paper.md": _numbered_items()}


def source_link(name: str) -> str:
    """A name of the package, as a link from the docs to the file that defines it."""
    thing = pkgutil.resolve_name(f"kcp_ref.{name}")
    if isinstance(thing, property | cached_property):
        thing = thing.fget if isinstance(thing, property) else thing.func
    module = thing.__module__
    return f"[`{name}`](../{module.replace('.', '/')}.py)"


def _results(outcomes: list[report.Outcome]) -> str:
    rows = [[f"[{key}](#{key})", *rest] for key, *rest in report.rows(outcomes)]
    rule = ["---", "--:", "--:", "--:", "--:", "---"]
    return f"## Results of the default run\n\n{_table([report.HEADER, rule, *rows])}"


def _statements() -> str:
    edges = [f"  {used} --> {s.key}" for s in PRINTED.values() for used in s.uses]
    graph = "\n".join(["```mermaid", "graph LR", *edges, "```"])
    entries = "\n".join(map(_entry, STATEMENTS.values()))
    key = "An arrow leads from a statement to one that uses it."
    return f"## What rests on what\n\n{key}\n\n{graph}\n\n## The statements\n\n{entries}"


def _entry(statement: Statement) -> str:
    own = checks()[statement.key]
    facts = [
        ("Equations", ", ".join(f"({number})" for number in statement.equations)),
        ("Assumes", statement.assumes),
        ("Uses", ", ".join(f"[{key}](#{key})" for key in statement.uses)),
        ("Code", ", ".join(f"`kcp_ref.{name}`" for name in statement.code)),
        *(
            (
                "Proved whole" if c.is_whole else "Step proved",
                f"{c.summary} ([proof](../proofs_checks/{c.module}))",
            )
            for c in own
            if c.is_proof
        ),
        ("By hand", statement.by_hand),
        ("Given", ", ".join(f"[{key}](#{key})" for key in statement.given)),
        ("Trusts", statement.trusts),
        ("Only checked" if not any(c.is_proof for c in own) else "Checked", _links(statement)),
    ]
    if statement.erratum:
        facts.append(("Erratum", f"[{statement.erratum.grade}](errata.md#{statement.key})"))
    listed = "".join(f"- {name}: {text}\n" for name, text in facts if text)
    return _plain(f"### {statement.key}\n\n**{statement.title}.** {statement.says}\n\n{listed}")


def _links(statement: Statement) -> str:
    others = [check for check in checks()[statement.key] if not check.is_proof]
    return ", ".join(f"[`{c.name}`](../proofs_checks/{c.module})" for c in others)


def _errata() -> str:
    sections = []
    for grade, heading in GRADES.items():
        sections.append(f"## {heading}\n")
        for statement in PRINTED.values():
            if (e := statement.erratum) and e.grade == grade:
                sections.append(
                    f"### {statement.key}\n\n**{e.where}** has {e.printed}. {e.trouble}\n\n"
                    f"- Example: {e.counterexample}\n- Repair: {e.repair}\n"
                    f"- What stands: {e.survives}\n"
                    f"- Checks: [{statement.key}](audit.md#{statement.key})\n"
                )
    rows = [["Where", "What", "Check"], ["---"] * 3]
    for each in GAPS:
        link = f"[{each['check']}](audit.md#{each['check']})" if "check" in each else ""
        rows.append([each["where"], each["what"], link])
    return _plain("\n".join([*sections, f"## Gaps and small print\n\n{_table(rows)}\n"]))


def _numbered_items() -> str:
    rows = [["In the paper", "Code, in `kcp_ref`", "Audit"], ["---"] * 3]
    for s in PRINTED.values():
        inside = [f"({number})" for number in s.equations if number not in s.title]
        title = f"{s.title}, with Eq. {', '.join(inside)}" if inside else s.title
        rows.append([title, ", ".join(map(source_link, s.code)), f"[{s.key}](audit.md#{s.key})"])
    return _plain(f"## Numbered items\n\n{_table(rows)}\n")


def _table(rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _plain(text: str) -> str:
    """Keep Markdown from reading the stars of τ*, μ*, λ* and D* as emphasis."""
    for symbol in "τμλD":
        text = text.replace(f"{symbol}*", f"{symbol}\\*")
    return text
