"""A solver's reply in JSON, as a program prints it or as a file of answers holds it.

R has no scalars, and few integers. So it may write 2.0 for 2, a lone breakpoint with no list, any
single value in a list, and NULL as ``{}``. All of these are understood.
"""

from typing import cast

from kcp_ref.inputs.types import Json
from kcp_ref.oracle.adapters.program import ProgramError
from kcp_ref.oracle.answer import Answer, Breakpoints


def reply_in(record: object) -> Json | None:
    """The fields that have a value; or None, if the record is not a reply."""
    if not isinstance(record, dict):
        return None
    reply = {name: value for name, value in record.items() if value not in (None, {}, [None])}
    for name in {"id", "criterion", "skip", "error"} & reply.keys():
        reply[name] = scalar(reply[name])
    if "breakpoints" in reply:
        # A record with every field has an empty reason beside its answer.
        reply = {k: value for k, value in reply.items() if value or k not in ("skip", "error")}
    return reply if {"breakpoints", "skip", "error"} & reply.keys() else None


def answer_in(reply: Json, n: int) -> Breakpoints | Answer:
    """What a `Solver` would return or raise, on a problem of ``n`` points."""
    if "skip" in reply:
        raise NotImplementedError(reply["skip"])
    if "error" in reply:
        raise ProgramError(f"The program reported an error: {reply['error']!r:.300}")
    if isinstance(path := reply.get("path"), list):
        path = [_entry(entry, d, n) for d, entry in enumerate(path, start=1)]
    elif isinstance(path, dict):
        # The keys of a JSON object are strings.
        path = {int(d) if str(d).isdecimal() and len(str(d)) < 19 else d: path[d] for d in path}
        path = {d: _entry(entry, d, n) for d, entry in path.items()}
    # The judge says what is wrong with fields of other types.
    answer = Answer(
        cast(Breakpoints, _integers(reply["breakpoints"])), reply.get("criterion"), path
    )
    return answer if "criterion" in reply or "path" in reply else answer.breakpoints


def _entry(entry: object, count: object, n: int) -> object:
    """A single number in a path is a risk, unless it is the one breakpoint of D = 1."""
    is_breakpoints = isinstance(scalar(entry), list) or (count, scalar(entry)) == (1, n)
    return _integers(entry) if is_breakpoints else scalar(entry)


def scalar(value: object) -> object:
    """A single value out of its list, and a whole number as an integer."""
    value = value[0] if isinstance(value, list) and len(value) == 1 else value
    return _whole(value)


def _integers(value: object) -> object:
    if isinstance(value, list):
        return list(map(_whole, value))
    return [_whole(value)] if type(value) in (int, float) else value


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value
