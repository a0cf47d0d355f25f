"""Whether the commas of a file part its columns, or belong to its numbers, as in ``3,14``."""

import re
from itertools import compress, takewhile

from kcp_ref.inputs.cells import MISSING, NUMBER, kind_of, spread_out
from kcp_ref.tables.columns.units import number_and_unit
from kcp_ref.tables.errors import AdvisedError

_PAIR = re.compile(r"([+-]?\d+),(\d+)(?:[eE][+-]?\d+)?")


def commas_are_in_numbers(lines: list[str], decimal: str | None) -> bool:
    """Weigh the signs in turn, from the surest on. With none, the file is refused."""
    # Without their units, the lines of numbers have no letter but an exponent's.
    sample = [(number_and_unit(line.strip()) or [line.strip()])[0] for line in spread_out(lines)]
    is_wordy = [any(c.isalpha() and c not in "eE" for c in line) for line in sample]
    heading = list(compress(sample[:5], is_wordy))
    end = len(sample) - len(list(takewhile(bool, is_wordy[::-1])))
    body = [line for line in sample[:end] if line not in heading and line.lower() not in MISSING]
    if _spaces_part_whole_values(body):
        return True
    could_be_numbers = any(all(map(pattern.fullmatch, body)) for pattern in NUMBER.values())
    if not body or not could_be_numbers or (heading and "," in heading[-1]):
        return False

    pairs = [(match[1], match[2]) for line in body if (match := _PAIR.fullmatch(line))]
    if any(left == "-0" or re.match(r"0\d", right) for left, right in pairs):
        # No integer is written as -0 or as 07.
        return True
    if len(pairs) == len(body) and (decimal == "." or _look_like_two_integers(pairs)):
        return False
    if not pairs and len({line.count(",") for line in body}) > 1:
        # Every row would have as many delimiters, so these part thousands.
        return True
    if heading:
        # It has no comma, so it names a single column.
        return True
    if not pairs and _start_with_row_numbers(body):
        return False
    raise AdvisedError(
        f"a line such as {next(s for s in body if ',' in s)!r} may be two columns or one number; "
        f"pass --delimiter , for columns, or --delimiter none{'' if decimal else ' --decimal .'} "
        "for thousands",
        decimal="--decimal , for decimal commas",
    )


def _spaces_part_whole_values(body: list[str]) -> bool:
    """As in ``3,14 2,72``, and unlike ``3, 14``. After a time, a comma is a delimiter."""
    words = [word for line in body for word in line.split()]
    are_values = (kind_of(word) == "number" and word[-1] != "," for word in words if "," in word)
    return len(words) > len(body) and all(are_values) and "text" not in map(kind_of, words)


def _look_like_two_integers(pairs: list[tuple[str, str]]) -> bool:
    """Whether the left parts count up, or the right parts are not written as decimals are."""
    lefts = [int(left) for left, _ in pairs]
    if len(lefts) > 2 and lefts == sorted(set(lefts)):
        return True
    # Decimals are written to a fixed width or without trailing zeros, never as a mix of both.
    widths_vary = len({len(right) for _, right in pairs}) > 1
    return widths_vary and any(right != "0" and right.endswith("0") for _, right in pairs)


def _start_with_row_numbers(body: list[str]) -> bool:
    firsts = [line.partition(",")[0] for line in body]
    return any(firsts == [str(base + i) for i in range(len(body))] for base in (0, 1))
