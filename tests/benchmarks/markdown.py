"""The benchmarks print their tables as the docs have them."""


def row(*cells):
    shown = ("-" if c is None else f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells)
    print("|", " | ".join(shown), "|", flush=True)


def header(*names):
    print()
    row(*names)
    row("---", *["--:"] * (len(names) - 1))
