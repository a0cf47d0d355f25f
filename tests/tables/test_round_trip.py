"""Write a table in any supported form, read it back, and get the same table."""

import csv
import io
from datetime import date, timedelta

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

LABELS = {
    "none": None,
    "row": lambda i: str(i + 1),
    "year": lambda i: str(1990 + i),
    "iso": lambda i: (date(2020, 1, 1) + timedelta(i)).isoformat(),
    "european": lambda i: f"{date(2020, 1, 1) + timedelta(i):%d.%m.%Y}",
    "american": lambda i: f"{date(2020, 1, 1) + timedelta(i):%b %d, %Y}",
    "clock": lambda i: f"2020-01-01 10:{i:02}:00",
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
many = settings(max_examples=settings().max_examples * 8)


@st.composite
def saved(draw, names, rows, delimiters):
    """The rows as some program would save them, and whether it wrote the header."""
    delimiter, header = draw(st.sampled_from(delimiters)), draw(st.booleans())
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows([names] * header + rows)
    lines = stream.getvalue().splitlines()
    for extra in draw(st.lists(st.sampled_from(["", "  ", "# a remark, 1; 2"]), max_size=2)):
        lines.insert(draw(st.integers(0, len(lines))), extra)
    if header and draw(st.booleans()):
        lines = ["Débit du fleuve", *[""] * draw(st.integers(0, 1)), *lines]
    end = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    text = end.join(lines) + end * draw(st.integers(0, 2))
    return text.encode(draw(st.sampled_from(ENCODINGS))), header


@many
@given(data=st.data(), seed=st.integers(0, 999), n=st.integers(4, 30), p=st.integers(1, 3))
def test_numbers(read, data, seed, n, p):
    values = (np.random.default_rng(seed).normal(size=(n, p)) * 3000).round(2)
    # A first column that only rises would be a time axis.
    values[:3, 0] = [1.25, -7.05, 2500.5]
    label = LABELS[data.draw(st.sampled_from(list(LABELS)))]
    layout = data.draw(st.sampled_from(["{}", "{:.2f}", "{:,.2f}", "{:.8e}"]))
    marks = data.draw(st.sampled_from([",.", ".,"]))
    spell = str.maketrans(",.", marks)
    rows = [
        ([label(i)] if label else []) + [layout.format(v).translate(spell) for v in row]
        for i, row in enumerate(values.tolist())
    ]
    names = ["Größe", "flow rate", "$x_{"][:p]
    content, header = data.draw(saved(["when"] * bool(label) + names, rows, ",;\t |"))
    table = read(content)
    assert table.values.tolist() == values.tolist()
    assert table.labels == (label and tuple(map(label, range(n))))
    if header:
        assert table.columns == tuple(names)
        assert read(content, columns=["gRÖSSE"]).values.tolist() == values[:, :1].tolist()


@given(data=st.data(), words=st.lists(st.sampled_from(["sun", "light rain", "grêle"]), min_size=4))
def test_categories(read, data, words):
    words = words * 2
    label = LABELS[data.draw(st.sampled_from(["none", "iso", "row"]))]
    rows = [([label(i)] if label else []) + [word] for i, word in enumerate(words)]
    content, _ = data.draw(saved(["when"] * bool(label) + ["sky"], rows, ",;\t"))
    assert read(content).values[:, 0].tolist() == words


@given(st.sampled_from(["f8", ">f4", "i2", "?"]), st.sampled_from([(6,), (6, 1), (6, 2)]))
def test_npy(read, dtype, shape):
    array = np.resize([3, 0, 0, 1, 7], shape).astype(dtype)
    np.save(stream := io.BytesIO(), array)
    assert read(stream.getvalue()).values.tolist() == array.reshape(6, -1).tolist()
