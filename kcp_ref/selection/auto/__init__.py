"""The ``"auto"`` rule, which is this project's and not the paper's. It has no model of the noise.

1. `permutation` finds the penalty that independent noise seldom beats.
2. `residuals` asks whether the noise looks independent, given the changes at that penalty.
3. If not, `rule` raises the penalty, to keep the changes that lie at `jumps` which stand out.

With no kernel given, a few `candidates` go through these steps, and the best is taken.
docs/choosing.md states the rule, and has the measurements behind its constants.
"""
