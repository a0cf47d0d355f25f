"""Running a solver through the suite.

`check` is the way in. The `runner` makes an `attempt` at each problem of a family, shrinks what
fails, and hands its counts to the `report`.
"""
