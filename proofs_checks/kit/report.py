"""What a run prints: a table of the statements, and one statement in full if it was asked for."""

import textwrap
from dataclasses import dataclass

from proofs_checks.kit.audit import BY_Z3, PROVED, WHOLE, Findings, gap
from proofs_checks.kit.ledger import (
    GAPS,
    STATEMENTS,
    Statement,
    checks,
    is_proved_whole,
    key_of,
    still_given,
)

HEADER = ["statement", "proofs", "instances", "observed/bound", "variants refuted", "verdict"]


@dataclass(frozen=True)
class Outcome:
    """One check of one statement."""

    name: str
    passed: bool
    found: Findings


def outcomes_of(key: str, outcomes: list[Outcome]) -> list[Outcome]:
    """Those of one statement, in the order of the source, however they were run."""
    by_name = {outcome.name: outcome for outcome in outcomes if key_of(outcome.name) == key}
    return [by_name[check.name] for check in checks()[key] if check.name in by_name]


def rows(outcomes: list[Outcome]) -> list[list[str]]:
    """A row for each statement that had a check in the run."""
    table = []
    for key, statement in STATEMENTS.items():
        if seen := outcomes_of(key, outcomes):
            counts, tightest = _instances(seen), _tightest(seen)
            proved = counts.get(PROVED, 0) + counts.get(WHOLE, 0)
            counts = {kind: count for kind, count in counts.items() if kind not in BY_Z3}
            table.append(
                [
                    key,
                    str(proved or "-"),
                    f"{sum(counts.values()):,}" if counts else "-",
                    f"{tightest.ratio:.3g}" if tightest else "-",
                    str(len(_refuted(seen)) or "-"),
                    verdict(statement, seen),
                ]
            )
    return table


def verdict(statement: Statement, seen: list[Outcome]) -> str:
    """What the outcomes of one statement's checks amount to."""
    if not all(outcome.passed for outcome in seen):
        return "FAILED"
    if len(seen) < len(checks()[statement.key]):
        return "partly run"
    status = "steps proved" if statement.by_hand else "checked"
    if is_proved_whole(statement.key):
        status = ", given ".join(["proved whole", *still_given(statement.key)])
    if statement.erratum is None:
        return status
    if statement.erratum.grade == "false":
        return f"false as stated; repair: {status}"
    return f"{status}; {statement.erratum.grade}"


def in_full(statement: Statement, outcomes: list[Outcome]) -> str:
    """One statement, as a referee would want it."""
    seen, erratum = outcomes_of(statement.key, outcomes), statement.erratum
    passed = {outcome.name for outcome in seen if outcome.passed}
    counts, tightest = _instances(seen), _tightest(seen)
    counts = {kind: count for kind, count in counts.items() if kind not in BY_Z3}
    facts = {
        "Says": [statement.says],
        "Assumes": [statement.assumes or "Nothing more."],
        "Erratum": [f"{erratum.grade}. {erratum.trouble} {erratum.repair}"] if erratum else [],
        "Small print": [each["what"] for each in GAPS if each.get("check") == statement.key],
        "Proved": [c.summary for c in checks()[statement.key] if c.is_proof and c.name in passed],
        "By hand": [statement.by_hand],
        "Given": [", ".join(statement.given)],
        "Trusts": [statement.trusts],
        "Checked on": [", ".join(f"{count:,} {kind}" for kind, count in counts.items())],
        "Range": [_ranges(seen)],
        "Tightest": [f"observed/bound = {tightest.ratio:.4g}", tightest.tightest]
        if tightest
        else [],
        "Refuted": _refuted(seen),
        "Not implied": _not_implied(seen),
        "Run with it": [", ".join(statement.runs)],
        "Verdict": [verdict(statement, seen)],
    }
    lines = [statement.title]
    for label, paragraphs in facts.items():
        for i, paragraph in enumerate(filter(None, paragraphs)):
            start = f"  {label if i == 0 else '':<13}"
            lines += textwrap.wrap(paragraph, 100, initial_indent=start, subsequent_indent=" " * 17)
    return "\n".join(lines)


def _instances(seen: list[Outcome]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for outcome in seen:
        for kind, count in outcome.found.instances.items():
            counts[kind] = counts.get(kind, 0) + count
    return counts


def _tightest(seen: list[Outcome]) -> Findings | None:
    """A check with ``__step`` in its name bounds something else than the statement does."""
    own = [each.found for each in seen if each.found.ratio and "__step" not in each.name]
    return min(own, key=lambda found: gap(found.ratio or 1), default=None)


def _refuted(seen: list[Outcome]) -> list[str]:
    """The false variants, each once."""
    names = (name for each in seen for name, refuted in each.found.variants.items() if refuted)
    return list(dict.fromkeys(names))


def _not_implied(seen: list[Outcome]) -> list[str]:
    """The stronger claims that z3 shows not to follow from a step's hypotheses."""
    names = dict.fromkeys(name for each in seen for name in each.found.not_implied)
    return (
        ["These stronger claims do not follow from the steps' hypotheses:", *names] if names else []
    )


def _ranges(seen: list[Outcome]) -> str:
    values: dict[str, list[float]] = {}
    for outcome in seen:
        for symbol, ends in outcome.found.ranges.items():
            values.setdefault(symbol, []).extend(ends)
    spans = {symbol: dict.fromkeys((min(ends), max(ends))) for symbol, ends in values.items()}
    return "; ".join(
        f"{symbol}: {' to '.join(map(_number, span))}" for symbol, span in spans.items()
    )


def _number(value: float) -> str:
    return f"{value:,.0f}" if value.is_integer() else f"{value:.3g}"
