"""A solver's process: its pipes, its last words, and making sure that it ends."""

import os
import queue
import signal
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress

_LONGEST_LINE = 2**26
_ERROR_LINES = 150
"""A sanitizer prints where the fault is, and then some sixty lines of memory and legend."""

_GRACE = 2.0

_WATCHDOG = """
import os, signal, sys
groups = set()
for line in sys.stdin:
    groups ^= {int(line)}
for group in groups:
    try:
        os.killpg(group, signal.SIGKILL)
    except OSError:
        pass
"""


class ProgramError(RuntimeError):
    """The program crashed, hung, reported an error or broke the protocol."""

    def __init__(self, message: str, fault: str = "exception") -> None:
        super().__init__(message)
        self.fault = fault


class Watchdog:
    """A small process that kills the solver's if ours dies, by whatever signal.

    It hears of each process group as it starts and again as it ends, and acts when its input ends.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def tell(self, group: int) -> None:
        if not hasattr(os, "killpg"):
            return
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-I", "-S", "-c", _WATCHDOG],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                start_new_session=True,
            )
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.write(b"%d\n" % group)

    def close(self) -> None:
        if self._process is not None:
            self._process.communicate()
            self._process = None


class Program:
    """A running process. Threads serve its pipes, so that a full one never blocks the timeout."""

    def __init__(self, command: list[str], watchdog: Watchdog) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except OSError as error:
            raise ProgramError(f"The program could not be started: {error}") from None
        self._watchdog = watchdog
        watchdog.tell(self._process.pid)
        self._requests: queue.SimpleQueue[tuple[bytes, bool] | None] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._errors: deque[bytes] = deque(maxlen=_ERROR_LINES)
        self._collector = threading.Thread(target=self._collect, daemon=True)
        self._collector.start()
        threading.Thread(target=self._converse, daemon=True).start()

    def _converse(self) -> None:
        """Read one line for each request, so a program that floods its output merely blocks."""
        stdin, stdout = self._process.stdin, self._process.stdout
        assert stdin is not None and stdout is not None
        with stdout:
            while item := self._requests.get():
                request, is_last = item
                with suppress(OSError):
                    stdin.write(request)
                    stdin.flush()
                    if is_last:
                        stdin.close()
                self._replies.put(stdout.readline(_LONGEST_LINE))
            with suppress(OSError):
                stdin.close()
            # Whatever it prints as it leaves must not meet a closed pipe.
            stdout.read(2**20)

    def _collect(self) -> None:
        assert self._process.stderr is not None
        with self._process.stderr as stderr:
            while line := stderr.readline(300):
                self._errors.append(line)

    def send(self, request: bytes, *, is_last: bool) -> None:
        """Write the request. After the last, the program's input ends."""
        self._requests.put((request, is_last))

    def reply(self, timeout: float) -> bytes | None:
        """The next line: empty if the program's output has ended, and None if it is silent."""
        try:
            return self._replies.get(timeout=timeout)
        except queue.Empty:
            return None

    def ending(self) -> tuple[int | None, str]:
        """The exit status, and the last lines of standard error."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE)
            self._collector.join(_GRACE)
        lines = b"".join(list(self._errors)).decode(errors="replace").strip().splitlines()
        if not lines:
            return self._process.returncode, ""
        words = "".join(f"\n    {line}" for line in lines) if len(lines) > 1 else f" {lines[0]!r}"
        return self._process.returncode, f" Its last words:{words}"

    def end(self, *, at_once: bool) -> None:
        """Close its input and, unless ``at_once``, let it leave. Then kill what is left."""
        self._requests.put(None)
        try:
            if not at_once:
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(_GRACE)
        finally:
            with suppress(OSError):
                if hasattr(os, "killpg"):
                    # The whole group, since the program may be a script that started the solver.
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            self._process.wait()
            self._watchdog.tell(self._process.pid)
