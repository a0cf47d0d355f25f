"""From a path to bytes, and from bytes to text or an array."""

import codecs
import gzip
import io
import math
import os
import re
import sys
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kcp_ref import limits
from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.tables.errors import AdvisedError

NPY = b"\x93NUMPY"

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CONTAINERS = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls)",
    b"BZh91AY": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"%PDF": "a PDF",
}
_REMEDY = "keep only the rows and columns that you need, or load it in Python"
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def load(source: str | os.PathLike[str]) -> bytes:
    """The bytes of a file, or of standard input for ``-``; unpacked, if it is gzipped."""
    try:
        is_path = source != "-"
        with open(source if is_path else sys.stdin.fileno(), "rb", closefd=is_path) as f:
            data = _up_to_the_limit(f, os.fstat(f.fileno()).st_size, "bytes")
        if data.startswith(b"\x1f\x8b"):
            # The file ends in its unpacked length, or what that leaves over 2³².
            stream, size = (
                gzip.GzipFile(fileobj=io.BytesIO(data)),
                int.from_bytes(data[-4:], "little"),
            )
            data = _up_to_the_limit(stream, size, "bytes, unpacked,")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"cannot read {source}: {getattr(error, 'strerror', '') or error}"
        ) from None
    return data


def _up_to_the_limit(stream: io.BufferedIOBase, declared: int, what: str) -> bytes:
    """Count the bytes and the rows on the way. A stream may be longer than its declared size."""
    chunks, size, rows = [], 0, -1
    while chunk := stream.read(2**24):
        chunks.append(chunk)
        size += len(chunk)
        within_limit(max(size, declared), "MAX_FILE_BYTES", what, _REMEDY)
        if not chunks[0].startswith(NPY):
            rows += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
        # A tenth of the limit shows how long a row is. The later ones may be a tenth longer.
        to_come = 0.9 * rows * max(declared / size - 1, 0) if 10 * rows > limits.MAX_POINTS else 0
        within_limit(rows + int(to_come), "MAX_POINTS", "rows or so", _REMEDY)
    return b"".join(chunks)


def to_array(data: bytes) -> NDArray[Any]:
    """The array in a ``.npy`` file. Pickles are never loaded."""
    try:
        stream = io.BytesIO(data)
        reader = np.lib.format.read_array_header_2_0
        if np.lib.format.read_magic(stream) == (1, 0):
            reader = np.lib.format.read_array_header_1_0
        shape, _, dtype = reader(stream)
        if dtype.hasobject:
            raise ValueError("it holds pickled objects, which could run code")
        if math.prod(shape) * dtype.itemsize > len(data):
            raise ValueError(f"it is too short for its shape {shape}")
        array: NDArray[Any] = np.load(io.BytesIO(data), allow_pickle=False)
    # A damaged header fails in NumPy's parser with any of several exceptions.
    except Exception as error:
        raise InputError(f"cannot read the .npy file: {error}; save a plain array") from None
    if array.ndim not in (1, 2) or array.dtype.names or not array.size:
        raise InputError(
            f"the .npy file holds shape {array.shape} of {array.dtype}; save a plain, non-empty "
            "array of shape (n,) or (n, columns)"
        )
    return array.reshape(len(array), -1)


def to_text(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with every line end as a line feed."""
    for mark, kind in _CONTAINERS.items():
        if data.startswith(mark):
            raise InputError(f"the file is {kind}, not a text table; save or unpack it as CSV")
    try:
        text = data.decode(encoding or _marked_encoding(data) or "utf-8")
    except LookupError:
        raise InputError(f"there is no text encoding named {encoding!r}; try cp1252") from None
    except UnicodeError as error:
        if encoding or _marked_encoding(data):
            problem = f"cannot decode the file ({error}); save it as UTF-8"
            raise AdvisedError(problem, encoding="set --encoding") from None
        # Five bytes mean nothing in cp1252. They must stay distinct, since they may be categories.
        text = data.decode("cp1252", errors="backslashreplace")
        notes.append("The file is not UTF-8, and was read as Windows-1252 (see --encoding).")
    if _CONTROL.search(text):
        raise InputError("the file is binary, not a text table; save it as CSV or .npy")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16 without a mark, every second byte of a digit is zero.
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None
