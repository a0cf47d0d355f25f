"""The table at the end of a run, and the pages that are written from the ledger."""

import pkgutil
from dataclasses import dataclass

from proofs_checks.ledger import STATEMENTS, Statement, checks

MAP_START = "## Numbered items"


@dataclass(frozen=True)
class Outcome:
    """One test of one statement."""

    key: str
    kind: str
    passed: bool
    instances: int
    slack: float | None
    refuted: int


HEADER = ["statement", "evidence", "instances", "least slack", "false variants", "verdict"]


def rows(outcomes: list[Outcome]) -> list[list[str]]:
    """A row for each statement that had a test in the run."""
    table, all_checks = [], checks()
    for key in STATEMENTS:
        if seen := [outcome for outcome in outcomes if outcome.key == key]:
            slacks = [outcome.slack for outcome in seen if outcome.slack is not None]
            table.append(
                [
                    key,
                    ", ".join(sorted({outcome.kind for outcome in seen}, key=str.lower)),
                    f"{sum(outcome.instances for outcome in seen):,}",
                    f"{round(min(slacks), 12):.3g}" if slacks else "-",
                    str(sum(outcome.refuted for outcome in seen) or "-"),
                    verdict(seen, sum(len(check.kinds) for check in all_checks[key])),
                ]
            )
    return table


def verdict(seen: list[Outcome], expected: int) -> str:
    """What the outcomes of one statement's ``expected`` tests amount to."""
    if not all(outcome.passed for outcome in seen):
        return "FAILED"
    if len(seen) < expected:
        return "partly run"
    if any(outcome.kind == "counterexample" for outcome in seen):
        return "erratum; repair checked"
    return "checked"


def audit_page(outcomes: list[Outcome]) -> str:
    """docs/audit.md."""
    lines = [HEADER, ["---", "---", "--:", "--:", "--:", "---"]]
    lines += [[f"[{key}](#{key})", *rest] for key, *rest in rows(outcomes)]
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"{_AUDIT_INTRODUCTION}\n{table}\n\n{ledger_section()}"


def ledger_section() -> str:
    """The part of docs/audit.md that does not depend on a run."""
    edges = [f"  {used} --> {s.key}" for s in STATEMENTS.values() for used in s.uses]
    graph = "\n".join(["```mermaid", "graph LR", *edges, "```"])
    entries = "\n".join(map(_entry, STATEMENTS.values()))
    return f"## What rests on what\n\n{graph}\n\n## The statements\n\n{entries}"


def _entry(statement: Statement) -> str:
    facts = {
        "Equations": ", ".join(f"({number})" for number in statement.equations),
        "Assumes": _plain(statement.assumes),
        "Uses": ", ".join(f"[{key}](#{key})" for key in statement.uses),
        "Code": ", ".join(f"`kcp_ref.{name}`" for name in statement.code),
        "Checks": _links(statement),
        "Erratum": f"[see the errata](errata.md#{statement.key})" if statement.erratum else "",
    }
    listed = "".join(f"- {name}: {text}\n" for name, text in facts.items() if text)
    wording = f"**{_plain(statement.title)}.** {_plain(statement.says)}"
    return f"### {statement.key}\n\n{wording}\n\n{listed}"


def _links(statement: Statement) -> str:
    return ", ".join(f"[`{c.name}`](../proofs_checks/{c.module})" for c in checks()[statement.key])


def _plain(text: str) -> str:
    """Keep Markdown from reading the stars of τ*, μ* and D* as emphasis."""
    for symbol in "τμD":
        text = text.replace(f"{symbol}*", f"{symbol}\\*")
    return text


def source_link(name: str) -> str:
    """A name of the package, as a link from the docs to the file that defines it."""
    thing = pkgutil.resolve_name(f"kcp_ref.{name}")
    module = (thing.fget if isinstance(thing, property) else thing).__module__
    return f"[`{name}`](../{module.replace('.', '/')}.py)"


def map_section() -> str:
    """The table at the end of docs/paper.md."""
    lines = [MAP_START, "", "| In the paper | Code, in `kcp_ref` | Audit |", "| --- | --- | --- |"]
    for s in STATEMENTS.values():
        inside = [f"({number})" for number in s.equations if number not in s.title]
        title = _plain(s.title)
        if inside:
            title += f", with Eq. {', '.join(inside)}"
        code = ", ".join(map(source_link, s.code))
        lines.append(f"| {title} | {code} | [{s.key}](audit.md#{s.key}) |")
    return "\n".join([*lines, ""])


def errata_page() -> str:
    """docs/errata.md."""
    sections = [
        f"### {s.key}\n\n**{s.title}.** {_plain(e.wrong)}\n\n"
        f"- Counterexample: {_plain(e.counterexample)}\n- Repair: {_plain(e.repair)}\n"
        f"- What survives: {_plain(e.survives)}\n- Checks: {_links(s)}\n"
        for s in STATEMENTS.values()
        if (e := s.erratum)
    ]
    return "\n".join([_ERRATA_INTRODUCTION, *sections, _GAPS])


_GENERATED = (
    "<!-- Written by `pytest proofs_checks --write-docs`, from the files of that folder. -->"
)

_AUDIT_INTRODUCTION = f"""{_GENERATED}

# The audit of the paper

| Command | What it does |
| --- | --- |
| `pytest proofs_checks` | Everything, the same on every run |
| `pytest proofs_checks -k lemma_6_2` | One statement; or one equation, as in `-k eq_b_4` |
| `pytest proofs_checks --deep` | 20 times the instances, from fresh seeds |
| `pytest proofs_checks --write-docs` | Rewrites this page, the errata and the [map](paper.md) |

A passing check means *checked*, never *proved*. What is false as printed is in the
[errata](errata.md). Figures 4 and 5 report simulations, and are in [experiments](experiments.md).

| Evidence | What it is |
| --- | --- |
| SymPy | An identity, a sign or a limit, in symbols |
| exhaustive | Every instance of a family up to some n, in exact fractions |
| Hypothesis | Larger instances under nine kernels, built to meet the hypothesis and steered towards tightness. Fractions again, with roots and exponentials to 60 digits |
| exact tails | A probability summed over every outcome |
| Monte Carlo | Seeded trials, whose 99.9% Clopper–Pearson upper limit on the chance of failure must be within the promise |
| worked example, counterexample | One instance, exactly |

An *instance* counts only if it met the hypothesis and the claim was not 0 ≤ 0; a check with too few
fails. The *slack* of left ≤ right is (right − left)/max(|left|, |right|), so 0 means attained. Each
inequality has *false variants*, which the same check must refute on the same instances.

## Results of the default run
"""  # noqa: E501

_ERRATA_INTRODUCTION = f"""{_GENERATED}

# Errata

These notes concern the 2017 preprint of Garreau and Arlot, *Consistent change-point detection with
kernels* (arXiv:1612.04740). We have not seen the journal version of 2018, which may differ.

The paper's results stand: both theorems, the proposition and the corollary pass
[every check](audit.md), with their printed constants. What follows are slips of the kind that any
long proof collects, listed so that a reader does not stumble on them. Each has a test of its
counterexample, and a test of its repair.

## False as printed
"""

_GAPS = """## Gaps and slips that change nothing

| Where | What | Check |
| --- | --- | --- |
| Theorem 3.1 | The text says any n ≥ 1, but the constant 0.27 needs n ≥ 2 | `union_bound` |
| Theorem 3.1 | With one true segment, Δ, Cmax and v1 are undefined. What remains is that C > Cmin gives one segment | `theorem_3_1` |
| Theorem 3.2 | It assumes v2 ≤ Λ, and its proof uses <. The proof of Lemma 6.6 has D\\* − 1 where the lemma has D\\*, and that slack closes the gap | `eq_6_11`, `lemma_6_6` |
| Below Eq. (B.6) | The bound by Γ·Δ² needs 1/n on its left side to give Lemma 6.2 | `eq_b_6` |
| The χ² kernel | A bin that is empty in both histograms gives 0/0, to be read as 0 | `kernels` |
| Figure 6 | Its seven fixed bandwidths are methods 2 to 8, not 2 to 9 | |
"""  # noqa: E501
