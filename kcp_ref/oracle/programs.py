"""A solver in any language, as a program that speaks JSON Lines (see docs/formats.md)."""

import json
import os
import queue
import shlex
import shutil
import signal
import subprocess
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Self

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import positive_number
from kcp_ref.inputs.types import Json
from kcp_ref.oracle.problem import Breakpoints, Problem

__all__ = ["CommandSolver"]

FORMAT_VERSION = 1
_LONGEST_LINE = 2**24


class ProgramError(RuntimeError):
    """The program crashed, hung, reported an error or broke the protocol."""

    def __init__(self, message: str, fault: str = "exception") -> None:
        super().__init__(message)
        self.fault = fault


class CommandSolver:
    """A `Solver` that runs ``command``, with no shell, and gives it ``timeout`` seconds a problem.

    One process serves all the problems, and is started again after a crash or a timeout. Use it in
    a ``with`` block, which ends the process.
    """

    def __init__(
        self, command: str | Sequence[str | os.PathLike[str]], *, timeout: float = 10.0
    ) -> None:
        self._timeout = min(positive_number("timeout", timeout), threading.TIMEOUT_MAX)
        try:
            words = (
                shlex.split(command, posix=os.name == "posix")
                if isinstance(command, str)
                else command
            )
        except ValueError as error:
            raise InputError(f"cannot split the command {command!r}: {error}") from None
        self._command = [os.fspath(word) for word in words]
        if not self._command or not shutil.which(self._command[0]):
            raise InputError(
                f"cannot run {command!r}: there is no such executable; give its path, as in "
                "./solver. No shell is used, so pipes and variables are not expanded"
            )
        self._program: _Program | None = None
        self._count = 0

    def __call__(self, problem: Problem) -> Breakpoints:
        self._count += 1
        request = {"format_version": FORMAT_VERSION, "id": self._count, **problem.to_dict()}
        try:
            reply = self._parsed(self._exchange(json.dumps(request).encode() + b"\n"))
        except ProgramError:
            self.close()
            raise
        if "skip" in reply:
            raise NotImplementedError(reply["skip"])
        if "error" in reply:
            raise ProgramError(f"The program reported an error: {reply['error']!r:.300}")
        breakpoints: Breakpoints = reply["breakpoints"]
        return breakpoints

    def _exchange(self, request: bytes) -> bytes:
        used = self._program is not None
        program = self._program = self._program or _Program(self._command)
        line = program.ask(request, self._timeout)
        if line:
            return line
        status, errors = program.ending()
        if used and status == 0:
            # A program may answer one problem and leave.
            self.close()
            return self._exchange(request)
        if status is None:
            raise ProgramError(f"The program closed its output: it gave no answer.{errors}")
        how = (
            f"signal {-status} ({signal.strsignal(-status)})" if status < 0 else f"status {status}"
        )
        raise ProgramError(f"The program crashed or left: it ended with {how}, unanswered.{errors}")

    def _parsed(self, line: bytes) -> Json:
        with suppress(ValueError, RecursionError):
            reply = json.loads(line)
            answers = isinstance(reply, dict) and {"breakpoints", "skip", "error"} & set(reply)
            if answers and reply.get("id") == self._count:
                return dict(reply)
        raise ProgramError(
            f"The program broke the protocol: it printed {line[:100]!r}, not a line such as "
            f'{{"id": {self._count}, "breakpoints": [3, 10]}}. Send logs to standard error.'
        )

    def close(self) -> None:
        """End the process, if one is running."""
        if self._program is not None:
            self._program.kill()
            self._program = None

    def __repr__(self) -> str:
        return f"CommandSolver({self._command!r}, timeout={self._timeout:g})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class _Program:
    """A running process. Threads serve its pipes, so that a full one never blocks the timeout."""

    def __init__(self, command: list[str]) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except OSError as error:
            raise ProgramError(f"The program could not be started: {error}") from None
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._errors: deque[bytes] = deque(maxlen=5)
        self._threads = [
            threading.Thread(target=serve, args=(stream,), daemon=True)
            for serve, stream in (
                (self._converse, self._process.stdin),
                (self._collect, self._process.stderr),
            )
        ]
        for thread in self._threads:
            thread.start()

    def _converse(self, stdin: IO[bytes]) -> None:
        """Read one line for each request, so a program that floods its output merely blocks."""
        assert self._process.stdout is not None
        with suppress(OSError), stdin, self._process.stdout as stdout:
            while request := self._requests.get():
                with suppress(OSError):
                    stdin.write(request)
                    stdin.flush()
                self._replies.put(stdout.readline(_LONGEST_LINE))

    def _collect(self, stderr: IO[bytes]) -> None:
        with stderr:
            self._errors.extend(iter(lambda: stderr.readline(300), b""))

    def ask(self, request: bytes, timeout: float) -> bytes:
        """The reply, which is empty if the program's output has ended."""
        self._requests.put(request)
        try:
            return self._replies.get(timeout=timeout)
        except queue.Empty:
            raise ProgramError(
                f"The program hung: no answer in {timeout:g} seconds. It must end each answer with "
                "a newline and flush it. If it is only slow, raise the timeout.",
                "timeout",
            ) from None

    def ending(self) -> tuple[int | None, str]:
        """The exit status, and the last lines of standard error."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
            self._threads[1].join(2)
        errors = b"".join(list(self._errors)).decode(errors="replace").strip()
        return self._process.returncode, f" Its last words: {errors!r}" if errors else ""

    def kill(self) -> None:
        with suppress(OSError):
            if hasattr(os, "killpg"):
                # The whole group, since the program may be a script that started the solver.
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        self._requests.put(b"")
