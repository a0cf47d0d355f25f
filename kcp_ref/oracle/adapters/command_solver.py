"""A solver in any language, as a program that speaks JSON Lines (see docs/formats.md)."""

import json
import os
import shlex
import shutil
import signal
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Self

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import positive_number
from kcp_ref.inputs.types import Json
from kcp_ref.oracle.adapters.program import Program, ProgramError, Watchdog
from kcp_ref.oracle.adapters.replies import answer_in, reply_in
from kcp_ref.oracle.answer import Answer, Breakpoints
from kcp_ref.oracle.problem import Problem

FORMAT_VERSION = 1

_PATIENCE = 1.0
"""Seconds of silence on the first problem, after which the program may be waiting for more."""


class CommandSolver:
    """A `Solver` that runs ``command``, with no shell, and gives it ``timeout`` seconds a problem.

    One process serves all the problems, and is started again after a crash or a timeout. A program
    that answers only when its input ends gets a process for each. Use it in a ``with`` block, which
    closes the program's input and lets it leave.
    """

    def __init__(
        self, command: str | Sequence[str | os.PathLike[str]], *, timeout: float = 10.0
    ) -> None:
        self._timeout = min(positive_number("timeout", timeout), threading.TIMEOUT_MAX)
        words = split_command(command, os.name == "nt") if isinstance(command, str) else command
        self._command = [os.fspath(word) for word in words]
        if not self._command or not shutil.which(self._command[0]):
            raise InputError(
                f"cannot run {command!r}: there is no such executable; give its path, as in "
                "./solver. No shell is used, so pipes and variables are not expanded"
            )
        self._watchdog = Watchdog()
        self._program: Program | None = None
        self._count = 0
        self._reads_to_the_end = False

    def __call__(self, problem: Problem) -> Breakpoints | Answer:
        self._count += 1
        request = {"format_version": FORMAT_VERSION, "id": self._count, **problem.to_dict()}
        try:
            reply = self._parsed(self._exchange(json.dumps(request).encode() + b"\n"))
        except BaseException:
            self._end_program(at_once=True)
            raise
        if self._reads_to_the_end:
            self._end_program(at_once=False)
        return answer_in(reply, problem.n)

    def _exchange(self, request: bytes) -> bytes:
        used = self._program is not None
        program = self._program = self._program or Program(self._command, self._watchdog)
        program.send(request, is_last=self._reads_to_the_end)
        is_first = self._count == 1
        line = self._first_reply(program, request) if is_first else program.reply(self._timeout)
        if line is None:
            raise ProgramError(
                f"The program hung: no answer in {self._timeout:g} seconds. It must end each "
                "answer with a newline and flush it. If it is only slow, raise the timeout.",
                "timeout",
            )
        if line:
            return line
        status, errors = program.ending()
        if used and status == 0:
            # A program may answer one problem and leave.
            self._end_program(at_once=True)
            return self._exchange(request)
        if status is None:
            raise ProgramError(f"The program closed its output: it gave no answer.{errors}")
        how = f"status {status}"
        if status < 0:
            how = f"signal {-status} ({signal.strsignal(-status)})"
        raise ProgramError(f"The program crashed or left: it ended with {how}, unanswered.{errors}")

    def _first_reply(self, program: Program, request: bytes) -> bytes | None:
        """A silent program may be slow to start, or may read to the end of its input.

        A second copy, whose input is closed, tells which: only then does it overtake the first.
        """
        started = time.monotonic()
        if (line := program.reply(min(_PATIENCE, self._timeout))) is not None:
            return line
        deadline = time.monotonic() + self._timeout
        copy, overtook = Program(self._command, self._watchdog), None
        try:
            copy.send(request, is_last=True)
            while line is None and not overtook and time.monotonic() < deadline:
                line, overtook = program.reply(0.01), copy.reply(0)
        finally:
            copy.end(at_once=not overtook)
        if line is None and overtook:
            line = program.reply(min(time.monotonic() - started, self._timeout))
            if line is None:
                self._reads_to_the_end = True
                return overtook
        return line

    def _parsed(self, line: bytes) -> Json:
        with suppress(ValueError, RecursionError):
            if (reply := reply_in(json.loads(line))) and reply.get("id") == self._count:
                return reply
        raise ProgramError(
            f"The program broke the protocol: it printed {line[:100]!r}, not a line such as "
            f'{{"id": {self._count}, "breakpoints": [3, 10]}}. Send logs to standard error.'
        )

    def _end_program(self, *, at_once: bool) -> None:
        program, self._program = self._program, None
        if program is not None:
            program.end(at_once=at_once)

    def close(self) -> None:
        """Close the program's input, give it two seconds to leave, and then kill it."""
        try:
            self._end_program(at_once=False)
        finally:
            self._watchdog.close()

    def __repr__(self) -> str:
        return f"CommandSolver({self._command!r}, timeout={self._timeout:g})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def split_command(command: str, on_windows: bool) -> list[str]:
    """The words of a command, unquoted. On Windows a backslash is part of a path, as is a '."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if on_windows:
        lexer.escape, lexer.quotes = "", '"'
    try:
        return list(lexer)
    except ValueError as error:
        raise InputError(f"cannot split the command {command!r}: {error}") from None
