"""Plants faults in the bounds, losses, theorems and model, and requires their own audit to fail.

    python -m proofs_checks.kit.faults [NAME ...]

A fault drops or changes one factor, term, exponent, constant, comparison or argument. It is planted
in memory, in a forked process, so this needs a Unix. A fault that survives must leave a true
statement: survivors.toml gives the reason for each, and the run fails on one that is not listed.
"""

import ast
import copy
import gc
import inspect
import multiprocessing
import os
import sys
import textwrap
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from types import CodeType, FunctionType

import pytest

from kcp_ref import losses
from kcp_ref.theory import Model, bounds, sharp, theorems
from proofs_checks.kit import ledger

_HELPERS = {"_farthest": "five_losses", "_overlaps": "eq_b_1", "_length_at": "eq_b_1"}

_NO_QUANTITY = {"sample", "_number", "__repr__"}
"""The methods of `Model` that give none of the paper's quantities."""

_OPTIONS = ["-x", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
_OPTIONS += ["-p", "pytest_timeout", "--timeout=90"]
"""A fault can make a loop endless. No check takes more than about ten seconds."""

_MISTAKEN_FOR = {
    "min": "max",
    "max": "min",
    "lambda_min": "lambda_max",
    "lambda_max": "lambda_min",
    "change_points": "boundaries",
    "boundaries": "change_points",
    "d_inf_1": "d_inf_2",
    "d_inf_2": "d_inf_1",
    "a": "b",
    "b": "a",
    "d": "d_star",
    "d_star": "d",
    "c_min": "c_max",
    "c_max": "c_min",
    "delta_min": "delta_max",
    "delta_max": "delta_min",
    "delta_min_squared": "delta_max_squared",
    "delta_max_squared": "delta_min_squared",
    "m_squared": "max_variance",
    "max_variance": "m_squared",
    "tau_star": "segmentation",
}
_OTHER_COMPARISONS: dict[type[ast.cmpop], list[ast.cmpop]] = {
    ast.Lt: [ast.LtE(), ast.Gt()],
    ast.LtE: [ast.Lt(), ast.GtE()],
    ast.Gt: [ast.GtE(), ast.Lt()],
    ast.GtE: [ast.Gt(), ast.LtE()],
    ast.Eq: [ast.NotEq()],
}


@dataclass(frozen=True)
class Fault:
    function: str
    """Its name in `kcp_ref`."""
    change: str
    source: str
    statement: str

    def __str__(self) -> str:
        return f"{self.function}: {self.change}"


def functions() -> dict[str, FunctionType]:
    """Each function that gets faults, by its name in `kcp_ref`."""
    found = {f"losses.{name}": getattr(losses, name) for name in [*losses.__all__, *_HELPERS]}
    for prefix, module in (("theory.bounds", bounds), ("theory.sharp", sharp)):
        found |= {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    for name in ("theorem_3_1", "theorem_3_2", "_first_n"):
        found[f"theory.{name}"] = getattr(theorems, name)
    for name, member in vars(Model).items():
        function = getattr(member, "fget", None) or getattr(member, "__func__", member)
        if inspect.isfunction(function) and name not in _NO_QUANTITY:
            found[f"theory.Model.{name}"] = function
    return found


def owner(name: str) -> str:
    """The statement that a function is named after, or else the first that lists it."""
    short = name.rpartition(".")[2]
    if name.startswith("theory.Model."):
        return "example_2_1" if short == "asymptotic" else "eq_2_4"
    if short == "_first_n":
        return "theorem_3_1"
    listing = [s.key for s in ledger.STATEMENTS.values() if name in s.code] or [_HELPERS[short]]
    if short.startswith("frobenius"):
        return "eq_b_1"
    return next((key for key in listing if short.startswith(key)), listing[0])


def faults_of(name: str) -> Iterator[Fault]:
    """Every fault of one function."""
    function = functions()[name]
    tree = ast.parse(_source_of(name))
    names = {*function.__code__.co_varnames, *function.__globals__, "min", "max"}
    seen = {ast.unparse(tree)}
    for index, (node, whole) in enumerate(_formulas(tree)):
        for text in _changes(node, names, whole):
            changed = copy.deepcopy(tree)
            target = _formulas(changed)[index][0]
            source = ast.unparse(_Replace(target, text).visit(changed))
            if source not in seen:
                seen.add(source)
                line = node.lineno - tree.body[0].lineno
                place = f"at {line}:{node.col_offset}"
                yield Fault(name, f"{ast.unparse(node)} → {text}, {place}", source, owner(name))


def _no_fault(name: str) -> Fault:
    return Fault(name, "no change", _source_of(name), owner(name))


def _source_of(name: str) -> str:
    return textwrap.dedent(inspect.getsource(functions()[name]))


def _formulas(tree: ast.AST) -> list[tuple[ast.expr, bool]]:
    """Each part of what is computed, and whether it is a whole result. Checks of input are left."""
    parts = []
    for statement in ast.walk(tree):
        value = statement.value if isinstance(statement, ast.Return | ast.Assign) else None
        if isinstance(statement, ast.For):
            value = statement.iter
        if isinstance(statement, ast.Yield):
            value = statement.value
        if isinstance(statement, ast.If) and not isinstance(statement.body[0], ast.Raise):
            value = statement.test
        if isinstance(statement, ast.AugAssign):
            value = statement.value
        if value and not ast.unparse(value).startswith(("as_segmentation", "_same_series")):
            is_a_truth = isinstance(value, ast.Compare | ast.BoolOp)
            whole = value if isinstance(statement, ast.Return) and not is_a_truth else None
            parts += [(n, n is whole) for n in _computed(value)]
    return parts


def _computed(node: ast.AST) -> list[ast.expr]:
    """The expressions within a node, but for those that only word a message."""
    wording = {
        n for each in ast.walk(node) if isinstance(each, ast.JoinedStr) for n in ast.walk(each)
    }
    return [n for n in ast.walk(node) if isinstance(n, ast.expr) and n not in wording]


def _changes(node: ast.expr, names: set[str], whole: bool) -> Iterator[str]:
    text = ast.unparse(node)
    if whole:
        yield from ("0", f"({text}) / 100", f"({text}) * 99 / 100", f"({text}) * 101 / 100")
    match node:
        case ast.Constant(value=int(value)) if not isinstance(value, bool):
            yield from (str(value - 1), str(value + 1))
        case ast.BinOp(left=left, op=op, right=right):
            a, b = f"({ast.unparse(left)})", f"({ast.unparse(right)})"
            yield a
            if isinstance(op, ast.Add | ast.Sub):
                yield from (b, f"{a} {'-' if isinstance(op, ast.Add) else '+'} {b}")
            elif isinstance(op, ast.Mult):
                yield from (b, f"{a}**2 * {b}", f"{a} * {b}**2", f"{a} / {b}")
            elif isinstance(op, ast.Div):
                yield from (f"1 / {b}", f"{a} / {b}**2", f"{a} * {b}")
        case ast.Compare(left=left, ops=ops, comparators=others):
            for i, comparison in enumerate(ops):
                for other in _OTHER_COMPARISONS.get(type(comparison), []):
                    yield ast.unparse(ast.Compare(left, [*ops[:i], other, *ops[i + 1 :]], others))
        case ast.BoolOp(values=values):
            yield from map(ast.unparse, values)
        case ast.Call(func=func, args=arguments):
            if ast.unparse(func) in ("sqrt", "math.sqrt", "log", "abs", "min", "max"):
                single = (each for each in arguments if not isinstance(each, ast.GeneratorExp))
                yield from map(ast.unparse, single)
        case ast.Name(id=name, ctx=ast.Load()) if _MISTAKEN_FOR.get(name) in names:
            yield _MISTAKEN_FOR[name]
        case ast.Attribute(value=value, attr=attribute) if attribute in _MISTAKEN_FOR:
            yield f"{ast.unparse(value)}.{_MISTAKEN_FOR[attribute]}"


class _Replace(ast.NodeTransformer):
    def __init__(self, target: ast.expr, text: str) -> None:
        self._target, self._text = target, text

    def visit(self, node: ast.AST) -> ast.AST:
        if node is self._target:
            return ast.parse(self._text, mode="eval").body
        return self.generic_visit(node)


class _ProofsFirst:
    """A proof takes a fraction of a second, and the first failure ends the run."""

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items.sort(key=lambda item: ("proved" not in item.name, "fields" not in item.name))


def is_caught(fault: Fault) -> bool:
    """Plant the fault, for the rest of this process, and audit its statement."""
    compiled = compile(fault.source, "<fault>", "exec").co_consts
    functions()[fault.function].__code__ = next(c for c in compiled if isinstance(c, CodeType))
    modules = {c.module for key in ledger.selection(fault.statement) for c in ledger.checks()[key]}
    paths = [str(ledger.FOLDER / module) for module in sorted(modules)]
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    status = pytest.main([*_OPTIONS, "-k", fault.statement, *paths], plugins=[_ProofsFirst()])
    assert status in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED), f"{fault}: {status!r}"
    return status == pytest.ExitCode.TESTS_FAILED


def main(wanted: list[str]) -> int:
    """Try the faults of the functions whose names hold one of ``wanted``, or of all."""
    reasons = tomllib.loads((ledger.FOLDER / "survivors.toml").read_text("utf-8"))
    names = [name for name in functions() if any(part in name for part in wanted or [""])]
    faults = [fault for name in names for fault in faults_of(name)]
    # Imported here once, the checks are ready in every process that is forked.
    ledger.checks()
    gc.freeze()
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    survivors = []
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        controls = {owner(name): _no_fault(name) for name in names}
        assert not any(pool.imap(is_caught, controls.values())), "the audit fails with no fault"
        for fault, caught in zip(faults, pool.imap(is_caught, faults), strict=True):
            if not caught:
                survivors.append(str(fault))
                print(f"{fault}\n    {reasons.get(str(fault), 'UNEXPLAINED')}", flush=True)
    unexplained = [each for each in survivors if each not in reasons]
    print(
        f"{len(faults)} faults in {len(names)} functions: {len(faults) - len(survivors)} caught, "
        f"{len(survivors) - len(unexplained)} true statements, {len(unexplained)} unexplained"
    )
    return 1 if unexplained else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
