"""An audit of Garreau and Arlot's paper, statement by statement. See docs/audit.md.

ledger.toml lists the statements, and errata.toml what is amiss in print. Each test_*.py checks one
part of the paper. `kit` is the machinery that runs the checks and reports on them.
"""
