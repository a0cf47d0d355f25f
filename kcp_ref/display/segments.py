"""A segmentation as a headline and a table of its segments."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from kcp_ref.display.grid import Rows, as_html, as_text, html_text, plural, printable
from kcp_ref.display.labelled_series import LabelledSeries
from kcp_ref.inputs.types import Floats
from kcp_ref.segmentation import Segmentation

WHAT_CHANGED = "what changed"

_SUMMARISED_COLUMNS = 3
_NAMED_CHANGES = 10
_HTML_SEGMENTS = 60


def segments_as_text(
    tau: Segmentation, series: LabelledSeries, changes: Rows, held_back: int
) -> str:
    """What the command prints first. ``changes`` is their table, which may have no rows."""
    parts = ["\n".join(map(printable, _headline(tau, series, held_back, tau.n_segments)))]
    parts.append(as_text(_rows(tau, series, tau.n_segments)))
    if changes:
        parts.append(
            as_text(changes, left=[len(changes[0]) - 1] if changes[0][-1] == WHAT_CHANGED else [])
        )
    return "\n\n".join(parts)


def segments_as_html(
    tau: Segmentation, series: LabelledSeries, changes: Rows, held_back: int, notes: Sequence[str]
) -> str:
    """The same for a notebook, with the notes. A long table is cut short."""
    below = [f"Note: {note}" for note in notes]
    if tau.n_segments > _HTML_SEGMENTS:
        below.insert(0, f"These are the first {_HTML_SEGMENTS} segments; print() shows them all.")
    parts = [f"<p>{html_text(' '.join(_headline(tau, series, held_back, _HTML_SEGMENTS)))}</p>"]
    parts.append(as_html(_rows(tau, series, _HTML_SEGMENTS)))
    if changes:
        parts.append(as_html(changes[:_HTML_SEGMENTS]))
    parts += [f"<p>{html_text(text)}</p>" for text in below]
    # These classes keep a notebook from reading two dollar signs as mathematics.
    return "\n".join(['<div class="tex2jax_ignore mathjax_ignore">', *parts, "</div>"])


def count_in_words(tau: Segmentation, held_back: int) -> str:
    """How many change points there are, and how many more the default held back."""
    count = plural(tau.n_segments - 1, "change point") if tau.change_points else "No change point"
    held = f", with {held_back} held back as drift or autocorrelation" if held_back else ""
    return f"{count} in {plural(tau.n, 'row')}{held}"


def _headline(tau: Segmentation, series: LabelledSeries, held_back: int, most: int) -> list[str]:
    changes = tau.change_points
    if not changes:
        return [f"{count_in_words(tau, held_back)}."]
    listed = ", ".join(map(str, changes[:most]))
    if len(changes) > most:
        listed += ", ..."
    lines = [f"{count_in_words(tau, held_back)}: {listed}"]
    if series.has_labels and len(changes) <= _NAMED_CHANGES:
        labels = series.label_texts(map(series.last_before, series.in_time(changes)))
        lines.append(f"After {', '.join(labels)}.")
    return lines


def _rows(tau: Segmentation, series: LabelledSeries, most: int) -> list[list[str]]:
    segments = series.in_time(tau.segments)[:most]
    columns = [
        ["segment", *(str(number + 1) for number in range(len(segments)))],
        ["rows", *(f"{part.start}:{part.stop}" for part in segments)],
        ["length", *(str(part.stop - part.start) for part in segments)],
    ]
    if series.has_labels:
        pairs = (series.in_time((part.start, part.stop - 1)) for part in segments)
        ends = series.label_texts(row for pair in pairs for row in pair)
        columns += [["from", *ends[0::2]], ["to", *ends[1::2]]]
    if len(series.columns) <= _SUMMARISED_COLUMNS:
        for name, values in zip(series.columns, series.values.T, strict=True):
            if series.is_numeric:
                means, sds = zip(*(_mean_and_sd(values[part]) for part in segments), strict=True)
                columns += [[f"mean {name}", *means], [f"sd {name}", *sds]]
            else:
                columns.append([f"mode {name}", *(_mode(values[part]) for part in segments)])
    return [list(row) for row in zip(*columns, strict=True)]


def _mode(words: Sequence[str | None]) -> str:
    counts = Counter(word for word in words if word is not None)
    commonest, _ = counts.most_common(1)[0]
    return commonest[:30]


def _mean_and_sd(values: Floats) -> tuple[str, str]:
    values = values[~np.isnan(values)]
    unit = float(np.abs(values).max()) or 1.0
    mean, sd = float((values / unit).mean()) * unit, float((values / unit).std()) * unit
    # A large offset needs more digits before the segments' means differ.
    digits = int(np.clip(np.log10(abs(mean) / sd) + 3, 5, 15)) if mean and sd else 12
    return f"{mean:.{digits}g}", f"{sd:.4g}"
