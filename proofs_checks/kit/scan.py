"""Proofs for every n and every segmentation, by an invariant of a scan from left to right.

A scan has a state of a few numbers. Each point, true change or cut that it meets is a move, which
updates the state. If the invariant holds at the start, survives every move, and gives the
conclusion at the end, then the conclusion holds after any number of moves in any order. z3 settles
each of those claims for all values, and the induction is the only step left.

The moves must describe the paper's objects. `replay` tests that. It follows a real instance, holds
the real values to each move's conditions, and returns the state, to compare with the real terms.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

import sympy

from kcp_ref.inputs.types import Number
from proofs_checks.kit.prover import Claim

Values: TypeAlias = Mapping[sympy.Symbol, Number]

_ROUNDING = sympy.Rational(1, 10**25)
"""A norm is the root of a square that has 60 digits, so a condition may miss by less than this."""


@dataclass(frozen=True)
class Move:
    """New values for some of the state, which may use ``free`` symbols that meet ``given``."""

    updates: Mapping[sympy.Symbol, sympy.Expr | int]
    given: Sequence[sympy.Basic] = field(default_factory=list)
    free: Sequence[sympy.Symbol] = field(default_factory=list)
    """They take new values at each move. A symbol that is neither free nor state is a constant."""


@dataclass(frozen=True)
class Scan:
    start: Mapping[sympy.Symbol, sympy.Expr | int]
    """The symbols of the state, with their first values."""
    moves: Mapping[str, Move]
    at_the_end: Sequence[sympy.Basic]
    """What is known of the state after the last move."""

    def claims(self, invariant: sympy.Basic, conclusion: sympy.Basic) -> dict[str, Claim]:
        """All that the proof needs, by name."""
        self._refuse_unsound_symbols(invariant, conclusion)
        claims = {"the start": Claim([], _after(invariant, self.start))}
        for name, move in self.moves.items():
            # A symbol's own sign is assumed before each move, so it must be shown after it.
            signs = [new >= 0 for old, new in _as_sympy(move.updates) if old.is_nonnegative]
            kept = sympy.And(_after(invariant, move.updates), *signs)
            claims[name] = Claim([invariant, *move.given], kept)
        return claims | {"the end": Claim([invariant, *self.at_the_end], conclusion)}

    def _refuse_unsound_symbols(self, invariant: sympy.Basic, conclusion: sympy.Basic) -> None:
        for old, new in _as_sympy(self.start):
            signs = ({"real": True}, {"nonnegative": True})
            assert old in [sympy.Symbol(old.name, **each) for each in signs], f"{old} assumes more"
            assert new.is_nonnegative or not old.is_nonnegative, f"{old} starts below 0"
        lasting = sympy.Tuple(invariant, conclusion, *self.at_the_end, *self.start.items())
        for name, move in self.moves.items():
            assert move.updates.keys() <= self.start.keys(), f"{name!r} changes a constant"
            assert lasting.free_symbols.isdisjoint(move.free), f"{name!r} frees a lasting symbol"

    def replay(self, constants: Values, steps: Iterable[tuple[str, Values]]) -> Values:
        """The last state. Each step names a move, and gives the real values of its free symbols."""
        known = _checked(constants)
        state = {old: new.xreplace(known) for old, new in _as_sympy(self.start)}
        for name, free in steps:
            move, values = self.moves[name], known | _checked(free) | state
            assert free.keys() == set(move.free), f"{name!r} is free in {move.free}, not in {free}"
            for condition in move.given:
                assert _is_met(condition, values), f"{name!r} needs {condition}, but has {values}"
            state |= {old: new.xreplace(values) for old, new in _as_sympy(move.updates)}
        for condition in self.at_the_end:
            assert _is_met(condition, known | state), f"the end needs {condition}, but has {state}"
        return {symbol: Fraction(value.p, value.q) for symbol, value in state.items()}


def _after(formula: sympy.Basic, updates: Mapping[sympy.Symbol, sympy.Expr | int]) -> sympy.Basic:
    """The formula with all the updates made at once."""
    return sympy.sympify(formula.xreplace(dict(_as_sympy(updates))))


def _as_sympy(
    updates: Mapping[sympy.Symbol, sympy.Expr | int],
) -> list[tuple[sympy.Symbol, sympy.Expr]]:
    return [(old, sympy.sympify(new)) for old, new in updates.items()]


def _checked(values: Values) -> dict[sympy.Symbol, sympy.Expr]:
    """The values as SymPy's, if each has the sign that its symbol assumes."""
    for symbol, value in values.items():
        assert value > 0 or not symbol.is_positive, f"{symbol} = {value} is not positive"
        assert value >= -_ROUNDING or not symbol.is_nonnegative, f"{symbol} = {value} is negative"
    return {symbol: sympy.Rational(Fraction(value)) for symbol, value in values.items()}


def _is_met(condition: sympy.Basic, values: Mapping[sympy.Symbol, sympy.Expr]) -> bool:
    if isinstance(condition, sympy.Eq):
        return bool(abs((condition.lhs - condition.rhs).xreplace(values)) <= _ROUNDING)
    if isinstance(condition, sympy.Le | sympy.Ge):
        return bool((condition.lts - condition.gts).xreplace(values) <= _ROUNDING)
    return bool(condition.xreplace(values))
