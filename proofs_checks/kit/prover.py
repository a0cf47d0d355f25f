"""Settling a step for all values: the package's own formulas, run on symbols, and given to z3.

A step is proved if its negation has no solution in the real numbers, which z3 can decide. Whole
numbers are taken as reals that lie at least 1 apart, which only makes the claim stronger. A
solution, whether it shows that the hypotheses can be met or refutes a variant, must be whole where
its symbols are.
"""

import math
import operator
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce
from itertools import permutations

import pytest
import sympy
import z3

from kcp_ref.theory import bounds, sharp

_EFFORT = 20_000_000
"""z3's limit, in its own steps and not in seconds, so that a slow machine gets the same answer."""

_MILLISECONDS = 60_000
"""A backstop. Those steps leave out arithmetic on huge numbers, where a wrong bound can lead z3."""

_TRIED_FIRST = (2, 3, 1, 1000, 10**6)
"""Values for a whole number, tried before those next to z3's real solution."""

_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True)
class Claim:
    """For all values of the symbols: if everything ``given`` holds, ``then`` this does."""

    given: Sequence[sympy.Basic]
    then: sympy.Basic

    @property
    def symbols(self) -> list[sympy.Symbol]:
        return sorted(sympy.Tuple(*self.given, self.then).free_symbols, key=str)


@dataclass(frozen=True)
class AnySegmentation:
    """A segmentation of any size, known by symbols for what the bounds ask of it."""

    n: sympy.Expr
    n_segments: sympy.Expr
    shortest: sympy.Expr
    longest: sympy.Expr | None = None

    @property
    def lambda_min(self) -> sympy.Expr:
        return self.shortest / self.n

    @property
    def lambda_max(self) -> sympy.Expr:
        return self.longest / self.n


@contextmanager
def on_symbols() -> Iterator[None]:
    """Within this, `bounds` and `sharp` take symbols, and refuse a segmentation of a fixed size."""

    def as_segmentation(tau: AnySegmentation) -> AnySegmentation:
        assert isinstance(tau, AnySegmentation), "a proof cannot be run at a fixed size"
        return tau

    replacements = {
        "log": sympy.log,
        "sqrt": sympy.sqrt,
        "min": sympy.Min,
        "max": sympy.Max,
        "Fraction": lambda top, bottom: sympy.sympify(top) / bottom,
        "as_segmentation": as_segmentation,
    }
    with pytest.MonkeyPatch.context() as patch:
        for module in (bounds, sharp):
            for name, replacement in replacements.items():
                patch.setattr(module, name, replacement, raising=False)
        yield


def holds_for_all(claim: Claim) -> bool:
    """Whether the claim holds, and each root, logarithm and quotient in it is defined.

    That is so of the claim as SymPy holds it, in which x/x has already become 1.
    """
    return where_it_fails(claim) is None


def where_it_fails(claim: Claim) -> str | None:
    """Real values at which the claim fails or is not defined, as text; None if there are none."""
    formula = _Formula(claim.symbols)
    given, then = [formula.of(each) for each in claim.given], formula.of(claim.then)
    solution = _solve([*formula.facts, *given, z3.Not(z3.And(then, *formula.defined))])
    if solution is None:
        return None
    values = (solution.eval(formula.of(each), model_completion=True) for each in claim.symbols)
    return ", ".join(f"{each} = {value}" for each, value in zip(claim.symbols, values, strict=True))


def has_counterexample(claim: Claim) -> bool:
    """Whether we find values that meet the hypotheses and not the conclusion."""
    # z3 knows too little of a logarithm to solve for it, so its argument is given a value.
    parts = sympy.Tuple(*claim.given, sympy.Not(claim.then))
    inside_logs = {symbol for each in parts.atoms(sympy.log) for symbol in each.free_symbols}
    parts = parts.subs(dict.fromkeys(inside_logs, 10**6))

    symbols = sorted(parts.free_symbols, key=str)
    formula = _Formula(symbols)
    constraints = [formula.of(part) for part in parts]
    whole = [formula.of(symbol) for symbol in symbols if symbol.is_integer]
    return _has_whole_solution([*constraints, *formula.facts, *formula.defined], whole)


def _has_whole_solution(constraints: list[z3.BoolRef], whole: list[z3.ArithRef]) -> bool:
    solution = _solve(constraints)
    if solution is None or not whole:
        return solution is not None
    first, *others = whole
    near = float(solution.eval(first, model_completion=True).as_decimal(3).rstrip("?"))
    values = (*_TRIED_FIRST, math.floor(near), math.ceil(near))
    return any(_has_whole_solution([*constraints, first == value], others) for value in values)


def _solve(constraints: list[z3.BoolRef]) -> z3.ModelRef | None:
    solver = z3.Tactic("qfnra-nlsat", constraints[0].ctx).solver()
    solver.set(rlimit=_EFFORT, timeout=_MILLISECONDS)
    solver.add(*constraints)
    answer = solver.check()
    assert answer != z3.unknown, f"z3 could not decide: {solver.reason_unknown()}"
    return solver.model() if answer == z3.sat else None


class _Formula:
    """Writes SymPy's expressions for z3, and gathers what they take for granted."""

    def __init__(self, symbols: list[sympy.Symbol]) -> None:
        # In a context of its own, z3's search does not depend on what was solved before.
        self._context = z3.Context()
        self._names: dict[sympy.Basic, z3.ArithRef] = {}
        self.facts: list[z3.BoolRef] = []
        """True of the symbols, and of the names given to roots and logarithms."""
        self.defined: list[z3.BoolRef] = []
        """To be shown: no division by zero, and no root of a negative number."""
        for symbol in symbols:
            name = self._name(symbol)
            if symbol.is_positive:
                self.facts.append(name >= 1 if symbol.is_integer else name > 0)
            elif symbol.is_nonnegative:
                self.facts.append(name >= 0)
        whole = [self._names[symbol] for symbol in symbols if symbol.is_integer]
        self.facts += [z3.Implies(a < b, a + 1 <= b) for a, b in permutations(whole, 2)]

    def of(self, expression: sympy.Basic) -> z3.ExprRef:
        """The same expression, for z3."""
        expression = sympy.sympify(expression)
        if expression in self._names:
            return self._names[expression]
        if expression in (sympy.true, sympy.false):
            return z3.BoolVal(bool(expression), self._context)
        if expression.is_Rational:
            return z3.RealVal(str(expression), self._context)
        if expression.is_Pow:
            return self._power(*expression.args)
        if expression.func in (sympy.log, sympy.exp) or expression is sympy.E:
            return self._transcendental(expression)

        arguments = [self.of(argument) for argument in expression.args]
        if expression.is_Relational:
            return _RELATIONS[expression.rel_op](*arguments)
        if expression.func is sympy.Not:
            return z3.Not(*arguments)
        if expression.func is sympy.Abs:
            return z3.Abs(*arguments)
        combine = {
            sympy.Add: operator.add,
            sympy.Mul: operator.mul,
            sympy.Min: lambda a, b: z3.If(a <= b, a, b),
            sympy.Max: lambda a, b: z3.If(a >= b, a, b),
            sympy.And: z3.And,
            sympy.Or: z3.Or,
            sympy.Implies: z3.Implies,
        }
        assert expression.func in combine, f"z3 cannot be given {expression}"
        return reduce(combine[expression.func], arguments)

    def _name(self, expression: sympy.Basic) -> z3.ArithRef:
        self._names[expression] = z3.Real(f"{len(self._names)}: {expression}", self._context)
        return self._names[expression]

    def _power(self, base: sympy.Expr, exponent: sympy.Expr) -> z3.ArithRef:
        assert (2 * exponent).is_Integer, f"z3 cannot be given the exponent {exponent}"
        factor = self.of(base) if exponent.is_Integer else self._root(base)
        product = reduce(operator.mul, [factor] * abs(exponent.p))
        if exponent > 0:
            return product
        self.defined.append(factor != 0)
        return 1 / product

    def _root(self, square: sympy.Expr) -> z3.ArithRef:
        key = sympy.Pow(square, sympy.S.Half, evaluate=False)
        if key not in self._names:
            inside, root = self.of(square), self._name(key)
            self.defined.append(inside >= 0)
            self.facts.append(z3.Implies(inside >= 0, z3.And(root >= 0, root * root == inside)))
        return self._names[key]

    def _transcendental(self, expression: sympy.Expr) -> z3.ArithRef:
        """A constant is enclosed to 20 decimals. Of log n, z3 is told only its sign."""
        name = self._name(expression)
        if expression.is_number:
            below = sympy.floor(expression * 10**20)
            self.facts += [name >= self.of(below / 10**20), name <= self.of((below + 1) / 10**20)]
        else:
            assert expression.func is sympy.log, f"z3 cannot be given {expression}"
            inside = self.of(expression.args[0])
            self.defined.append(inside > 0)
            self.facts.append(z3.Implies(inside >= 1, name >= 0))
        return name
