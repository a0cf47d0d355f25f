"""An instance as a referee would read it: the values of its symbols, and a line of text."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from kcp_ref import Segmentation
from kcp_ref.inputs.types import Number
from kcp_ref.theory import Model
from proofs_checks.kit.instances import Case
from proofs_checks.kit.tails import Blocks

_MOST_SHOWN = 14


def symbols_of(instance: object) -> dict[str, Number]:
    """n, D, D* and M², as far as the instance has them."""
    match instance:
        case Case(model=model, tau=tau):
            return _symbols_of_model(model) | {"D": tau.n_segments}
        case Model():
            return dict(_symbols_of_model(instance))
        case Blocks(block=block, d=d):
            return {"n": block.n * d, "D": d, "M²": _symbols_of_model(block)["M²"]}
        case (Segmentation() as a, Segmentation() as b):
            return {"n": a.n, "D": a.n_segments, "D′": b.n_segments}
        case Segmentation():
            return {"n": instance.n, "D": instance.n_segments}
        case tuple():
            return {name: value for part in instance for name, value in symbols_of(part).items()}
    return {}


def in_words(instance: object, symbols: Mapping[str, Number]) -> str:
    """The instance, and the values that the check chose for it."""
    chosen = [f"{name} = {float(value):.4g}" for name, value in symbols.items()]
    return "; ".join(filter(None, [_text(instance), *chosen]))


def in_full(instance: object, symbols: Mapping[str, Number]) -> str:
    """The same with nothing rounded or left out, for an instance on which a check has failed."""
    chosen = [f"{name} = {value}" for name, value in symbols.items()]
    return "; ".join(filter(None, [_exactly(instance), *chosen]))


def _exactly(instance: object) -> str:
    match instance:
        case Case(model=model, x=x, tau=tau):
            sample = np.array(x, object).tolist()
            return f"τ = {tau!r}, τ* = {model.tau_star!r}, x = {sample}, under {model!r}"
        case tuple():
            return " and ".join(map(_exactly, instance))
    return "" if instance is None else repr(instance)


def _text(instance: object) -> str:
    match instance:
        case Case(model=model, x=x, tau=tau):
            return f"{_text(model)}, τ = {_text(tau)}, x = {_text(list(x))}"
        case Model():
            jumps = _text(list(instance.squared_jumps))
            return f"{instance.kernel!r}, τ* = {_text(instance.tau_star)}, squared jumps {jumps}"
        case Blocks(name=name, block=block, d=d):
            return f"{name}, D = {d}, {block.n} points in each segment"
        case Segmentation():
            return _text(list(instance.boundaries))
        case list() | set():
            items = [_text(item) for item in instance]
            if len(items) > _MOST_SHOWN:
                items[_MOST_SHOWN - 2 : -1] = ["…"]
            return f"[{', '.join(items)}]"
        case tuple() | np.ndarray():
            return f"({', '.join(map(_text, instance))})"
        case _ if isinstance(instance, Number):
            return f"{float(instance):.7g}"
    return "" if instance is None else str(instance)


@lru_cache(maxsize=64)
def _symbols_of_model(model: Model) -> dict[str, Number]:
    symbols: dict[str, Number] = {"n": model.n, "D*": model.tau_star.n_segments}
    # Where the noise is put in by hand, the laws are single points, and their M² means nothing.
    if model.max_variance and model.m_squared < math.inf:
        symbols["M²"] = model.m_squared
    return symbols
