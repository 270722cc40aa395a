"""Makes DataFrames of the tables in an answer."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ._command import Command
from ._labels import Labels
from ._messages import Column

# The program's tables have only floats and texts. These columns hold integers, nodes, and truth values.
_INTEGER_COLUMNS = ("run", "runs", "runs_made", "degree", "population", "component", "component_size")
_NODE_COLUMNS = ("node", "infector", "infected", "parent")
_TRUTH_COLUMNS = ("at_risk", "partial")

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def frame_of(columns: list[Column], parts: Sequence[bytearray], command: Command, axes: list[str]) -> pd.DataFrame:
    """The first columns are the axes of a sweep, if the table has any."""
    values = []
    for place, column in enumerate(columns):
        name = column["name"]
        if "numbers" in column:
            numbers = np.frombuffer(parts[column["numbers"]], "<f8")
            is_integer = name in _INTEGER_COLUMNS and np.all(numbers % 1 == 0)
            values.append(numbers.astype(np.int64) if is_integer else numbers)
            continue
        codes = np.frombuffer(parts[column["codes"]], "<i4")
        texts = column["levels"]
        if place < len(axes):
            levels = _axis_values(texts, command.varied.get(axes[place]))
        elif name in _NODE_COLUMNS:
            levels = node_labels(texts, command.labels)
        elif name in _TRUTH_COLUMNS:
            levels = pd.Index([text == "true" for text in texts])
        else:
            levels = pd.Index(texts)
        values.append(levels.take(codes))
    names = _header(*(
        command.axis_names.get(column["name"], column["name"]) if place < len(axes) else column["name"]
        for place, column in enumerate(columns))).view()
    if all(isinstance(column, np.ndarray) and column.dtype == np.float64 for column in values):
        return pd.DataFrame(np.stack(values).T, columns=names, copy=False)  # One block is far quicker to make.
    frame = pd.DataFrame(dict(enumerate(values)))
    frame.columns = names  # A dict by name would lose one of two columns with the same name.
    return frame


@functools.lru_cache(maxsize=32)
def _header(*names: str) -> pd.Index:
    """Making an index is a good part of a small call, and a loop of those has the same columns each time."""
    return pd.Index(names)


def node_labels(ids: list[str], known: Labels | None) -> pd.Index:
    """The ids of a file or a generator become integers if all are. An empty one stands for no node."""
    if "" in ids:
        at = ids.index("")
        labels = node_labels(ids[:at] + ids[at + 1:], known)
        with_gap = labels.tolist()
        with_gap.insert(at, None)
        return pd.Index(with_gap, dtype="Int64" if labels.dtype.kind == "i" else object, tupleize_cols=False)
    own_labels = None if known is None else known.labels_of(ids)
    if own_labels is not None:
        return own_labels
    if all(map(_INTEGER.fullmatch, ids)):
        return pd.Index(list(map(int, ids)), dtype=np.int64)
    return pd.Index(ids)


def _axis_values(texts: list[str], labels: dict[str, object] | None) -> pd.Index:
    if labels is not None:
        return pd.Index([labels.get(text, text) for text in texts], tupleize_cols=False)
    if all(map(_INTEGER.fullmatch, texts)):
        return pd.Index(list(map(int, texts)))
    if all(map(_is_number, texts)):
        return pd.Index(list(map(float, texts)))
    if set(texts) <= {"true", "false"}:
        return pd.Index([text == "true" for text in texts])
    return pd.Index(texts)


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
