"""Phrases that several messages share."""

from collections.abc import Sequence


def first_few(items: Sequence[object], most: int = 10) -> str:
    """A list with commas, which counts the items that it leaves out.

    >>> first_few([3, 5, 8, 13], most=2), first_few([3, 5], most=2)
    ('3, 5 and 2 more', '3, 5')
    """
    listed = ", ".join(map(str, items[:most]))
    return f"{listed} and {len(items) - most} more" if len(items) > most else listed
