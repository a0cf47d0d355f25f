"""The rules by name, and the arguments that go with them."""

from typing import Literal, TypeAlias, get_args

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.inputs.arguments import finite_number
from kcp_ref.selection.auto.permutation import LEVEL

__all__ = ["Rule"]

LinearRule: TypeAlias = Literal[
    "auto", "permutation", "dimension_jump", "largest_jump", "largest_drop"
]
Rule: TypeAlias = Literal[LinearRule, "slope"]
"""A rule that chooses the penalty. ``"largest_drop"`` is another name for ``"largest_jump"``."""

RULES: tuple[Rule, ...] = get_args(Rule)
WITH_A_LEVEL, ON_A_PATH = RULES[:2], RULES[2:]


def rule_asked_for(n_segments: object, penalty: object, max_segments: object) -> Rule | None:
    """The rule that these arguments of `kcp_ref.detect` name, if they name one."""
    rule: Rule | None = None
    if penalty is None and n_segments is None:
        rule = "auto"
    elif isinstance(penalty, str):
        if penalty not in RULES:
            raise InputError(f"penalty={penalty!r} names no rule; give a number or one of {RULES}")
        rule = "largest_jump" if penalty == "largest_drop" else penalty
    elif callable(penalty):
        raise InputTypeError(
            "for a function of D as the penalty, pass it and a risk_path to selection.select"
        )
    if max_segments is not None and rule not in ON_A_PATH:
        raise InputError(f"max_segments applies only to the rules {ON_A_PATH}; leave it out")
    return rule


def level_asked_for(level: object, rule: Rule | None) -> float:
    """The false-alarm rate, checked."""
    if level is None:
        return LEVEL
    if rule not in WITH_A_LEVEL:
        raise InputError(f"level applies only to the rules {WITH_A_LEVEL}; leave it out")
    if not 1e-12 <= (number := finite_number("level", level)) < 1:
        raise InputError(f"level is a probability from 1e-12 to under 1, such as 0.05; got {level}")
    return number
