"""What a program can see of the package: its names, its flags, and what some calls give."""

import contextlib
import dataclasses
import inspect
import io
import json
import pkgutil
import re
import shlex
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np

import kcp_ref as kcp
from docs._build_site.names import public_names as listed_names
from kcp_ref import cli

HERE = Path(__file__).parent
COMMANDS = ["demo", "detect", "explore", "verify", "check", "vectors", "reproduce"]


def public_names():
    """The dotted name of everything in an ``__all__``, and of the members of its classes."""
    for dotted, thing in listed_names().items():
        name = ":".join(dotted.rsplit(".", 1))
        yield name
        if inspect.isclass(thing) and not issubclass(thing, Exception):
            yield from (f"{name}.{member}" for member in dir(thing) if not member.startswith("_"))


def describe(name):
    """The parameters of a function or a class, and the fields and built-in bases of a class."""
    thing, description = pkgutil.resolve_name(name), {}
    is_class = inspect.isclass(thing)
    if is_class:
        description["bases"] = [base.__name__ for base in thing.__mro__ if _is_public(base)]
    if dataclasses.is_dataclass(thing):
        description["fields"] = [field.name for field in dataclasses.fields(thing)]
    is_function = inspect.isfunction(thing) or inspect.ismethod(thing)
    if is_function or (is_class and not issubclass(thing, Exception)):
        description["parameters"] = [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(thing).parameters.values()
        ]
    return description


def _is_public(base):
    return base.__module__ == "builtins" or base.__name__ in ("Kernel", *kcp.errors.__all__)


def run_command(line):
    """The exit status and the output of ``kcp-ref``, run in this folder."""
    out = io.StringIO()
    with contextlib.chdir(HERE), contextlib.redirect_stdout(out):
        try:
            status = cli.main(shlex.split(line.replace("PYTHON", shlex.quote(sys.executable))))
        except SystemExit as leaving:
            status = leaving.code
    return status, out.getvalue()


def flags(command):
    return sorted(set(re.findall(r"--[a-z-]+", run_command(f"{command} --help")[1])))


def outcome(call):
    """What a line of calls.txt gives, as JSON."""
    if call.startswith("kcp-ref "):
        status, text = run_command(call.removeprefix("kcp-ref "))
        return {"status": status, "json": json.loads(text)}
    return plain(evaluate(call))


def evaluate(expression):
    x = [0.5, 0.0, 0.25, 4.0, 4.5, 3.0, 4.25, 9.0, 8.5, 9.5, 1.0, 2.0]
    coins = [kcp.theory.Finite([-1, 1], [p, 1 - p]) for p in (Fraction(9, 10), Fraction(1, 10))]
    names = {"kcp": kcp, "k": kcp.kernels, "S": kcp.Segmentation, "F": Fraction, "x": x}
    names |= {"theory": kcp.theory, "oracle": kcp.oracle, "coins": coins, "HERE": HERE}
    return eval(expression, names)


def plain(value):
    """A result as JSON, in which an int, a float and a fraction stay apart."""
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
        fields = {name: plain(getattr(value, name)) for name in names if name[0] != "_"}
        return {"class": type(value).__name__} | fields
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value if isinstance(value, int | float | str | None) else repr(value)


def evidence(found):
    """What a detection shows beside its fields."""
    try:
        changes = plain(found.changes)
    except kcp.errors.InputError:
        changes = None
    segments = str(found).split("\n\n")[1]
    return {"labels": plain(found.change_labels), "changes": changes, "segments": segments}


def lines_of(name):
    lines = (HERE / name).read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]
