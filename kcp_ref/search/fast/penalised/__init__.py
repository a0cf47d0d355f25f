"""The fast recurrence for Eq. (2.2): best(t) = min over s of best(s) + cost(s, t) + penalty.

`paired_starts` and `grouped_starts` read best(s), and say which old starts are worth trying.
`best_totals` tries them, and alone writes best(t). `penalised_search` passes between the two.
"""
