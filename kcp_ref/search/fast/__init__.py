"""The textbook programme, for many ends at once, without the starts that cannot win.

`search` is the way in, and `routes` picks the method: `penalised` for a penalty, `fixed_count` for
a fixed D from a few penalised searches, or `table` for every D at once. For a fixed D, the last two
may `race`. `pruning` says which starts cannot win. docs/performance.md has a picture, and the
inequality behind each shortcut.

The last segment x[s:t] has a *start* s and an *end* t. These words are the search's own:

block          The ends t = a + 1, …, b, which are settled together.
old start      A start s < a. Its best(s) is known before the block begins.
inner start    A start with a ≤ s < b, whose best(s) may be found in the same block.
partial total  best(s) + cost(s, a): what an old start has spent when it reaches the block.
group          The starts of one earlier block, which can be ruled out together.
supergroup     Sixteen groups in a row, which can be ruled out together too.
"""
