"""A file of problems, and a file of answers to it: for a solver that is slow to start."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence

from kcp_ref.errors import InputError, KCPError
from kcp_ref.inputs.types import Json
from kcp_ref.oracle.adapters.command_solver import FORMAT_VERSION
from kcp_ref.oracle.adapters.program import ProgramError
from kcp_ref.oracle.adapters.replies import answer_in, reply_in, scalar
from kcp_ref.oracle.answer import Answer, Breakpoints
from kcp_ref.oracle.problem import Problem, Solver
from kcp_ref.oracle.runner.check import OWN
from kcp_ref.oracle.runner.runner import Posed
from kcp_ref.oracle.suite.catalogue import every_family


def problem_lines(suite: Iterable[Posed]) -> Iterator[str]:
    """The suite as the protocol would pose it, with each problem's family."""
    posed = ((family.name, problem) for family in suite for problem in family.problems)
    for number, (name, problem) in enumerate(posed, start=1):
        header = {"format_version": FORMAT_VERSION, "id": number, "family": name}
        yield json.dumps(header | problem.to_dict())


def problems_in(text: str, path: str) -> list[tuple[object, str, Problem]]:
    """The id, the family and the problem of each record. A file of test vectors will do too."""
    found = []
    for number, (line, record) in enumerate(_records(text, path, "problem"), start=1):
        try:
            family = record.get("family")
            fields = record.get("problem", record)
            problem = Problem.from_dict(fields)
        except (KCPError, ValueError, TypeError, AttributeError) as error:
            raise InputError(f"{path}, line {line}: {error}") from None
        name = family if isinstance(family, str) and family in every_family() else OWN
        found.append((_id_of(record, number), name, problem))
    return found


def answers_in(text: str, path: str) -> dict[object, Json]:
    """The replies by their ids. One with no id answers the problem at its own place."""
    replies: dict[object, Json] = {}
    for number, (line, record) in enumerate(_records(text, path, "answer"), start=1):
        if (reply := reply_in(record)) is None:
            raise InputError(
                f"{path}, line {line}: an answer needs breakpoints, skip or error, as in "
                f'{{"id": 1, "breakpoints": [3, 10]}}, but this is {json.dumps(record):.60}'
            )
        if replies.setdefault(key := _id_of(reply, number), reply) is not reply:
            raise InputError(f"{path}, line {line}: the id {key!r} has two answers; keep one")
    return replies


def by_family(
    problems: Sequence[tuple[object, str, Problem]], replies: dict[object, Json], source: str
) -> list[Posed]:
    """The problems in their families, each with a solver that gives its recorded answer."""
    ids = {key for key, _, _ in problems}
    if len(ids) < len(problems):
        raise InputError(f"two of the problems in {source} have the same id; number them all")
    if strays := [key for key in replies if key not in ids]:
        raise InputError(
            f"the answer with the id {strays[0]!r} has no problem in {source}, whose ids run "
            f"from {problems[0][0]!r} to {problems[-1][0]!r}; copy each problem's id, and pass "
            "--problems with the file that was answered"
        )
    families = []
    for name in dict.fromkeys(name for _, name, _ in problems):
        own = [(key, problem) for key, family, problem in problems if family == name]
        recorded = [_recorded(replies.get(key), key) for key, _ in own]
        families.append(Posed(name, [p for _, p in own], f"{source}, {name}", recorded))
    return families


def _recorded(reply: Json | None, key: object) -> Solver:
    def solver(problem: Problem) -> Breakpoints | Answer:
        if reply is None:
            raise ProgramError(f"The file has no answer with the id {key!r}. To decline, skip it.")
        return answer_in(reply, problem.n)

    return solver


def _id_of(record: Json, place: int) -> object:
    key = scalar(record.get("id", place))
    if isinstance(key, str) and key.isdecimal() and len(key) < 19:
        return int(key)
    return key if isinstance(key, int | str) else f"{key!r:.40}"


def _records(text: str, path: str, what: str) -> list[tuple[int, Json]]:
    """Each object with its first line. They may be in an array, or be the cases of vectors."""
    records, decoder, start = [], json.JSONDecoder(), re.compile(r"\S")
    line, end, counted = 1, 0, 0
    while found := start.search(text, end):
        line, counted = line + text.count("\n", counted, found.start()), found.start()
        try:
            value, end = decoder.raw_decode(text, found.start())
        except (ValueError, RecursionError) as error:
            remedy = f"write each {what} as one JSON object on one line"
            raise InputError(f"{path}, line {line}: {error}; {remedy}") from None
        value = value.get("cases", value) if isinstance(value, dict) else value
        records += [(line, each) for each in (value if isinstance(value, list) else [value])]
    if not records:
        raise InputError(f"{path} holds no {what}; write each as one line of JSON")
    return records
