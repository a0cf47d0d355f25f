"""The textbook programme, a block of right ends at a time, without the starts that cannot win.

For each block, `block` gives the costs, and `pruning` says which old starts are worth trying. With
a penalty, `penalised` runs the recurrence, and on long segments `groups` rules out starts by the
thousand. A fixed D comes from a few such searches (`counted`), and a whole path from the `table`.
`solver.Search` is the way in. docs/performance.md has the inequality behind each shortcut.
"""

__all__: list[str] = []
