"""The textbook programme, a block of right ends at a time, without the starts that cannot win.

For each block, `block.Block` gives the costs, `pruning.contenders` says which old starts are worth
trying, and the recurrence (`penalised` or `fixed`) runs on those and on the block's own starts.
`solver.Search` is the way in. docs/performance.md has the inequality behind each shortcut.
"""

__all__: list[str] = []
