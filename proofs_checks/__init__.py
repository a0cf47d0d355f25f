"""An audit of Garreau and Arlot's paper, statement by statement. See docs/audit.md.

`ledger` lists the statements and what is wrong in them. `evidence` runs the checks and
counts what they saw, `instances` makes their inputs, and `report` writes up the run.
"""
