"""The ledger is whole, and says nothing of the checks that is not so."""

import importlib
import inspect
import pkgutil
import sys
from contextlib import suppress
from functools import cached_property
from graphlib import TopologicalSorter

import pytest

from kcp_ref import losses
from kcp_ref.theory import bounds, sharp
from proofs_checks import test_kolmogorov
from proofs_checks.kit import ledger, pages
from proofs_checks.kit.audit import Audit
from proofs_checks.kit.ledger import STATEMENTS

PRINTED = {
    "theorem_3": 2, "proposition_3": 1, "corollary_3": 1, "lemma_3": 1, "lemma_6": 10, "lemma_b": 1,
    "remark_6": 4, "remark_b": 1, "example_2": 1, "assumption": 2,
    "eq_2": 6, "eq_3": 7, "eq_6": 11, "eq_a": 1, "eq_b": 8,
}  # fmt: skip


def test_every_numbered_item_has_exactly_one_entry():
    names = [name for statement in STATEMENTS.values() for name in statement.names]
    for prefix, count in PRINTED.items():
        assert [names.count(f"{prefix}_{i + 1}") for i in range(count)] == [1] * count, prefix


def test_every_entry_has_a_check_and_every_check_an_entry():
    assert set(ledger.checks()) == set(STATEMENTS)


def test_every_bound_and_loss_has_an_entry():
    listed = {name for statement in STATEMENTS.values() for name in statement.code}
    for module in (bounds, sharp, losses):
        prefix = module.__name__.removeprefix("kcp_ref.")
        assert {f"{prefix}.{name}" for name in module.__all__} <= listed


def test_no_link_is_dead_or_circular():
    graph = {key: s.uses + s.runs + s.given for key, s in STATEMENTS.items()}
    assert set(TopologicalSorter(graph).static_order()) == set(STATEMENTS)


def test_each_erratum_has_a_grade_a_counterexample_and_a_checked_repair():
    for key, checks in ledger.checks().items():
        erratum = STATEMENTS[key].erratum
        refuted = any("counterexample" in check.kinds for check in checks)
        repaired = any("repaired" in check.name for check in checks)
        assert refuted == repaired == (erratum is not None), key
        assert erratum is None or erratum.grade in ledger.GRADES


def test_each_proof_names_its_step_and_what_is_left_to_the_hand():
    for key, checks in ledger.checks().items():
        proofs = [check for check in checks if check.is_proof]
        assert proofs == [check for check in checks if "proved" in check.name], key
        assert all(check.summary for check in proofs), key
        is_whole, statement = ledger.is_proved_whole(key), STATEMENTS[key]
        assert (bool(proofs) and not is_whole) == bool(statement.by_hand), key
        assert is_whole == bool(statement.trusts) >= bool(statement.given), key


def test_the_theorems_rest_on_their_concentration_inequalities_alone():
    given = {key: ledger.still_given(key) for key, s in STATEMENTS.items() if s.given}
    assert given == {
        "theorem_3_1": ["lemma_6_9"],
        "theorem_3_2": ["lemma_6_10"],
        "sharp_theorem_3_1": ["sharp_psi"],
        "sharp_theorem_3_2": ["lemma_6_10"],
    }


def test_the_pages_are_current(request):
    if request.config.getoption("--write-docs", False):
        pytest.skip("they are being rewritten")
    for name, text in pages.from_the_ledger().items():
        assert (pages.DOCS / name).read_text("utf-8").endswith(text), name


class Enough(BaseException):
    """Ends a check early."""


def is_call_of(name):
    """A test of whether a frame runs this function, or a method on an object of this class."""
    thing = pkgutil.resolve_name(f"kcp_ref.{name}")
    if inspect.isclass(thing):
        return lambda frame: (
            frame.f_code.co_varnames[:1] == ("self",) and type(frame.f_locals.get("self")) is thing
        )
    if isinstance(thing, property | cached_property):
        thing = thing.fget if isinstance(thing, property) else thing.func
    return lambda frame: frame.f_code is thing.__code__


def never_called(key, names):
    """Those of the names that the first instances of the statement's own checks do not reach."""
    missing = {name: is_call_of(name) for name in names}
    # What another test left in this cache would hide the calls that made it.
    test_kolmogorov.outcomes.cache_clear()

    def watch(frame, event, _):
        if event == "call":
            for name in [name for name, test in missing.items() if test(frame)]:
                del missing[name]
            if not missing:
                raise Enough

    def feed(test, source):
        audit, runs = Audit(), iter(range(12))

        def run(*case):
            if next(runs, None) is None:
                raise Enough
            return audit.run(source.kind, test.check, *case)

        audit.found.instances[source.kind] = 0
        source.feed(audit, run)

    # These are the soonest to reach what they call.
    quickest = ("proved whole", "proved", "Monte Carlo")
    for check in sorted(
        ledger.checks()[key], key=lambda c: (*quickest, c.kinds[0]).index(c.kinds[0])
    ):
        module = importlib.import_module(f"proofs_checks.{check.module.removesuffix('.py')}")
        test = getattr(module, check.name)
        if missing:
            sys.setprofile(watch)
            try:
                with suppress(Enough):
                    feed(test, test.sources[0])
            finally:
                sys.setprofile(None)
    return list(missing)


@pytest.mark.parametrize("index", range(len(STATEMENTS)))
def test_the_listed_code_is_called(index):
    statement = list(STATEMENTS.values())[index]
    assert never_called(statement.key, statement.code) == [], statement.key


def test_code_that_is_not_called_is_noticed():
    names = ["losses.d_inf_1", "losses.frobenius", "theory.Model"]
    assert never_called("figure_3", names) == names[1:]
