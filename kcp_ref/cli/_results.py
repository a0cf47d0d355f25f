"""A detection as text for people, or as JSON for programs."""

import json
from collections import Counter
from dataclasses import asdict
from typing import Any

import numpy as np

from kcp_ref import Detection, kernels
from kcp_ref._data import NUMERIC_KINDS
from kcp_ref.cli._terminal import print_table, printable
from kcp_ref.selection import SlopePenalty
from kcp_ref.tables import Table

FORMAT_VERSION = 1
_SUMMARISED_COLUMNS = 3


def print_json(table: Table, found: Detection) -> None:
    tau, labels = found.segmentation, table.labels
    record = {
        "n": tau.n,
        "n_segments": tau.n_segments,
        "change_points": tau.change_points,
        "breakpoints": tau.breakpoints,
        "change_labels": labels and [labels[i] for i in tau.change_points],
        "risk": found.risk,
        "criterion": found.criterion,
        "kernel": kernels.to_dict(found.kernel),
        "penalty": asdict(p) if isinstance(p := found.penalty, SlopePenalty) else p,
        "rule": found.rule,
        "min_size": found.min_size,
        "columns": table.columns,
        "unused_columns": table.unused,
        "label_column": table.label_column,
        "dropped": found.dropped,
        "notes": table.notes + found.notes,
    }
    print_record(record)


def print_record(record: dict[str, Any]) -> None:
    """One line of JSON, with the version of the format."""
    print(json.dumps({"format_version": FORMAT_VERSION, **record}, allow_nan=False))


def print_text(table: Table, found: Detection) -> None:
    tau, labels = found.segmentation, table.labels
    count = len(tau.change_points)
    print(
        f"{count or 'No'} change point{'s' * (count > 1)} in {tau.n} row{'s' * (tau.n > 1)}"
        + (": " + ", ".join(map(str, tau.change_points)) if count else ".")
    )
    if labels and 0 < count <= 10:
        print(printable("After " + ", ".join(labels[i - 1] for i in tau.change_points) + "."))
    print()
    _print_segments(table, found)
    print()
    print_source(table)
    if found.dropped:
        print(f"Dropped: {len(found.dropped)} of the rows; positions still count them")
    if found.rule:
        print(f"Penalty: chosen by the {found.rule} rule")
    print(f"Risk:    {found.risk:.6g} (criterion {found.criterion:.6g})")
    print(f"Repeat:  {_flags(found)}")


def print_source(table: Table) -> None:
    """Which columns were used, and which gave the labels."""
    print(printable(f"Columns: {', '.join(table.columns)}"))
    print(printable(f"Labels:  {table.label_column or 'none'}"))
    if table.unused:
        print(printable(f"Unused:  {', '.join(table.unused)} (choose with --columns)"))


def _print_segments(table: Table, found: Detection) -> None:
    numeric = table.values.dtype.kind in NUMERIC_KINDS
    shown = table.columns if len(table.columns) <= _SUMMARISED_COLUMNS else ()
    header = ["segment", "rows", "length", *["from", "to"] * bool(table.labels)]
    header += [f"{s} {name}" for name in shown for s in (("mean", "sd") if numeric else ("mode",))]
    kept = np.ones(found.segmentation.n, bool)
    kept[list(found.dropped)] = False
    rows = []
    for number, part in enumerate(found.segmentation.segments, start=1):
        row: list[Any] = [number, f"{part.start}:{part.stop}", part.stop - part.start]
        if table.labels:
            row += [table.labels[part.start], table.labels[part.stop - 1]]
        for c in range(len(shown)):
            values = table.values[part, c][kept[part]]
            row += _mean_and_sd(values) if numeric else [Counter(values).most_common(1)[0][0][:30]]
        rows.append(row)
    print_table(header, rows)


def _mean_and_sd(values: Any) -> list[str]:
    unit = float(np.abs(values.astype(float)).max()) or 1.0
    mean, sd = float((values / unit).mean()) * unit, float((values / unit).std()) * unit
    # A large offset needs more digits before the segments' means differ.
    digits = int(np.clip(np.log10(abs(mean) / sd) + 3, 5, 15)) if mean and sd else 12
    return [f"{mean:.{digits}g}", f"{sd:.4g}"]


def _flags(found: Detection) -> str:
    """The options that give this result again, with nothing left to a rule."""
    options = kernels.to_dict(found.kernel)
    options = {"kernel": options.pop("name"), **options}
    if isinstance(found.penalty, SlopePenalty):
        slope = found.penalty
        options |= {"penalty": [slope.c1, slope.c2], "max-segments": slope.max_segments}
    elif found.penalty is None:
        options["segments"] = found.segmentation.n_segments
    else:
        options["penalty"] = found.penalty
    if found.min_size > 1:
        options["min-size"] = found.min_size
    if found.dropped:
        options["missing"] = "drop"
    return " ".join(
        f"--{name}={','.join(map(repr, value))}" if isinstance(value, list) else f"--{name} {value}"
        for name, value in options.items()
    )
