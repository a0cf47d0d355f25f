"""From cells to columns: which are signals and which are labels, and what their numbers are."""
