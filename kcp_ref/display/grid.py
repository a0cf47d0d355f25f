"""Rows of cells as a table: for a terminal, for Markdown, or for a notebook."""

import unicodedata
from collections.abc import Collection, Sequence
from html import escape
from typing import TypeAlias

Rows: TypeAlias = Sequence[Sequence[object]]
"""The header, and then the rows of the table."""


def printable(text: str) -> str:
    """Users' text with its control characters spelled out, so that it cannot steer a terminal."""
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cf", "Cs", "Zl", "Zp") else c
        for c in text
    )


def as_text(rows: Rows, left: Collection[int] = ()) -> str:
    """Columns two spaces apart, aligned to the right but for those numbered in ``left``."""
    return "\n".join("  ".join(row).rstrip() for row in _padded(rows, left, 1))


def as_markdown(rows: Rows) -> str:
    """A table that reads well both on a terminal and as Markdown."""
    header, *body = _padded(rows, range(len(rows[0])), 3)
    rule = ["-" * len(cell) for cell in header]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))


def as_html(rows: Rows) -> str:
    """An HTML table."""
    lines = []
    for i, row in enumerate(rows):
        tag = "th" if i == 0 else "td"
        cells = "".join(f"<{tag}>{html_text(str(cell))}</{tag}>" for cell in row)
        lines.append(f"<tr>{cells}</tr>")
    return "\n".join(["<table>", *lines, "</table>"])


def html_text(text: str) -> str:
    """Text that HTML shows as it is."""
    return escape(printable(text))


def plural(count: int, noun: str) -> str:
    """``1 row``, ``2 rows``."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _padded(rows: Rows, left: Collection[int], least_width: int) -> list[list[str]]:
    columns = []
    for number, column in enumerate(zip(*rows, strict=True)):
        cells = [printable(str(cell)) for cell in column]
        width = max(least_width, *map(len, cells))
        columns.append([c.ljust(width) if number in left else c.rjust(width) for c in cells])
    return [list(row) for row in zip(*columns, strict=True)]
