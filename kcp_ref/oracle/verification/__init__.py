"""Judging one answer.

`verify` is the way in. It solves the problem itself, in `reference` or `exact_reference`, and
`judge` reaches the `verdict` by comparing the two answers. `claims` checks a criterion or a path
that came with the answer, and `hints` names a misread convention that would explain a wrong one.
"""
