"""Columns of text cells, and a quick way to judge millions of them.

A cell's shape is its text with every digit set to 0. A column has few shapes however long it is,
so patterns run once per shape in Python, and digits are then read by position in NumPy.
"""

import re
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from h2opt.simulator.series.clock import Flags, Seconds

Cells: TypeAlias = Any
"""A pyarrow array of strings, with no nulls."""
Rows: TypeAlias = Seconds
"""Positions in a column."""

_DIGITS = r"^[-+−–(€$£ ]*[.,]?\d[\d.,'’ \x{a0}\x{202f}]*([eE][-+]?\d+)?[-)€$£ \x{a0}]*"  # noqa: RUF001
CURRENCY_CODES = "EUR|GBP|USD|CHF|NOK|SEK|DKK|PLN|CZK|HUF|RON|BGN|UAH"
NUMBER_LIKE = f"{_DIGITS}(?:{CURRENCY_CODES})?$"

_TO_ZERO = bytes.maketrans(b"123456789", b"000000000")
_MOST_SHAPES, _LONGEST_SHAPE = 5_000, 100
_SAMPLE = 100


class Shapes:
    """The shapes of a column. Very long and very rare ones all become "0?", which fits nothing."""

    def __init__(self, cells: Cells) -> None:
        _, offsets, data = cells.buffers()
        raw = data.to_pybytes() if data else b""
        zeroed = pa.py_buffer(raw.translate(_TO_ZERO))
        masked = pa.Array.from_buffers(
            pa.string(), len(cells), [None, offsets, zeroed], offset=cells.offset
        )
        encoded = masked.dictionary_encode()
        ids = encoded.indices.to_numpy()
        kept = np.argsort(-np.bincount(ids), kind="stable")[:_MOST_SHAPES]
        renumbered = np.full(len(encoded.dictionary), len(kept))
        renumbered[kept] = np.arange(len(kept))
        found = encoded.dictionary.take(kept).to_pylist()
        self.texts: list[str] = [each if len(each) <= _LONGEST_SHAPE else "0?" for each in found]
        self.texts.append("0?")
        self.ids: Rows = renumbered[ids]
        self._bytes = np.frombuffer(raw + b"\0" * 4, dtype=np.uint8)
        self._starts = np.frombuffer(offsets, dtype=np.int32)[cells.offset :][: len(cells)]

    def where(self, test: Callable[[str], object]) -> Flags:
        """For each cell, whether its shape passes `test`."""
        return np.array([bool(test(text)) for text in self.texts])[self.ids]

    def digits(self, spans: list[tuple[int, int]]) -> Seconds:
        """For each cell, the number of up to four digits at its shape's span of bytes."""
        first, last = np.array(spans, dtype=np.int32).T
        position, width = self._starts + first[self.ids], (last - first)[self.ids]
        number = np.zeros(len(self.ids), dtype=np.int64)
        for place in range(int((last - first).max())):
            number = np.where(
                place < width, number * 10 + self._bytes[position + place] - 48, number
            )
        return number


def as_cells(texts: list[str]) -> Cells:
    return pa.array(texts, type=pa.string())


def shape_of(text: str) -> str:
    return re.sub("[1-9]", "0", text) if len(text) <= _LONGEST_SHAPE else "0?"


def matches(cells: Cells, pattern: str) -> Flags:
    """For each cell, whether the RE2 pattern is found in it."""
    found: Flags = pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)
    return found


def sample_of(count: int) -> Rows:
    """The first rows of `count`, and others spread over the rest."""
    spread = np.linspace(0, count - 1, min(count, _SAMPLE)).astype(np.int64)
    return np.union1d(np.arange(min(count, _SAMPLE // 4)), spread)


def quoted(text: object) -> str:
    """A user's text, short enough for a message."""
    text = str(text)
    return repr(text if len(text) <= 80 else text[:77] + "...")
