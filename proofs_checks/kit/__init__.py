"""The machinery of the audit.

A check asserts through `audit`, on what `sources` feed it: `instances` and `extremes` in exact
arithmetic, `tails` of whole laws, or symbols for the `prover`. A `scan` proves a lemma for every n,
and is replayed on real `vectors`. `ledger` lists the statements, `report` and `pages` write up a
run, and `faults` tries the audit on wrong statements. `plugin` lends the kit to other test files.
"""
