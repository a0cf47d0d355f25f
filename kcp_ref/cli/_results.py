"""A detection or a verdict as text for people, or as JSON for programs."""

import csv
import io
import json
import math
import shlex
from dataclasses import asdict, replace
from itertools import compress

import numpy as np

from kcp_ref import Change, Detection, kernels
from kcp_ref.display.grid import printable
from kcp_ref.inputs.types import Json
from kcp_ref.inputs.values import missing_rows
from kcp_ref.oracle import Verdict
from kcp_ref.selection import SlopePenalty
from kcp_ref.selection.auto.candidates import MUTED
from kcp_ref.tables import Table
from kcp_ref.transforms import Deseason
from kcp_ref.transforms.choice import to_dict

FORMAT_VERSION = 1


def detection_record(table: Table, found: Detection) -> Json:
    tau = found.segmentation
    return {
        "n": tau.n,
        "n_segments": tau.n_segments,
        "change_points": tau.change_points,
        "breakpoints": tau.breakpoints,
        "change_labels": found.change_labels,
        "changes": [_change_record(change) for change in found.changes],
        "risk": found.risk,
        "criterion": found.criterion,
        "kernel": kernels.to_dict(found.kernel),
        "penalty": asdict(p) if isinstance(p := found.penalty, SlopePenalty) else p,
        "rule": found.rule,
        "min_size": found.min_size,
        "max_size": found.max_size,
        "transform": found.transform and to_dict(found.transform),
        "columns": table.columns,
        "unused_columns": table.unused,
        "label_column": table.label_column,
        "dropped": found.dropped,
        "held_back": found.held_back,
        "newest_first": table.newest_first,
        "notes": table.notes + found.notes,
    }


def _change_record(change: Change) -> Json:
    strength = change.strength if math.isfinite(change.strength) else None
    return asdict(change) | {"strength": strength}


def print_record(record: Json) -> None:
    """One line of JSON, with the version of the format."""
    print(json.dumps({"format_version": FORMAT_VERSION, **record}, allow_nan=False))


def print_text(table: Table, found: Detection) -> None:
    # The notes go to standard error instead.
    print(replace(found, notes=()), end="\n\n")
    print_source(table)
    if found.dropped:
        print(f"Dropped: {len(found.dropped)} of the rows; positions still count them")
    if found.rule:
        print(f"Penalty: chosen by the {found.rule} rule")
    print(f"Risk:    {found.risk:.6g} (criterion {found.criterion:.6g})")
    print(f"Repeat:  {printable(_flags(table, found))}")


def print_source(table: Table) -> None:
    """Which columns were used, and which gave the labels."""
    print(printable(f"Columns: {', '.join(table.columns)}"))
    print(printable(f"Labels:  {table.label_column or 'none'}"))
    if table.unused:
        print(printable(f"Unused:  {', '.join(table.unused)} (choose with --columns)"))


def _flags(table: Table, found: Detection) -> str:
    """The options that give this result again, with nothing left to a rule."""
    options: Json = dict(kernels.to_dict(found.kernel))
    options = {"kernel": options.pop("name"), **options}
    if (kept := _kept_columns(table, found)) is not None:
        names = io.StringIO()
        csv.writer(names, lineterminator="").writerow(compress(table.columns, kept))
        options["scales"] = list(compress(options["scales"], kept))
        options["columns"] = [shlex.quote(names.getvalue())]
    if isinstance(found.penalty, SlopePenalty):
        slope = found.penalty
        options |= {"penalty": [slope.c1, slope.c2], "max-segments": slope.max_segments}
    elif found.penalty is None:
        options["segments"] = found.segmentation.n_segments
    else:
        options["penalty"] = found.penalty
    if found.min_size > 1:
        options["min-size"] = found.min_size
    if found.max_size is not None:
        options["max-size"] = found.max_size
    if isinstance(season := found.transform, Deseason):
        name = "deseason" if season.trend is None else "auto"
        options |= {"transform": name, "period": list(season.period or ())}
    elif found.transform is not None:
        options["transform"] = found.transform.name
    if found.dropped:
        options["missing"] = "drop"
    return " ".join(
        f"--{name}={','.join(map(str, value))}" if isinstance(value, list) else f"--{name} {value}"
        for name, value in options.items()
    )


def _kept_columns(table: Table, found: Detection) -> list[bool] | None:
    """Those that the kernel sees, if it mutes others and ``--columns`` would have that effect."""
    scales = getattr(found.kernel, "scales", None)
    # A transform is fitted to all the columns together.
    if (
        scales is None
        or found.transform is not None
        or len(set(table.columns)) < len(table.columns)
    ):
        return None
    values = np.delete(table.values.astype(float), found.dropped, axis=0)
    kept = np.array(scales) / MUTED < np.ptp(values, axis=0) / 2
    # A row that was dropped for a gap in a muted column would come back.
    drops_the_same = missing_rows(table.values[:, kept]).sum() == len(found.dropped)
    return kept.tolist() if 0 < kept.sum() < len(kept) and drops_the_same else None


def verdict_record(verdict: Verdict) -> Json:
    gap = verdict.gap if math.isfinite(verdict.gap) else None
    return vars(verdict) | {"gap": gap, "optimum": verdict.optimum.breakpoints}
