"""Reads DataFrames, arrays and lists, which hold a row for each edge or else a matrix."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np
import numpy.typing as npt
import pandas as pd

from .._errors import InputError, warn
from .edges import WEIGHT_NAMES, Edges, Indices, Reading, floats
from .matrices import check_square, from_dense

END_NAMES = (("source", "target"), ("from", "to"), ("origin", "destination"))


def from_rows(rows: npt.NDArray[np.generic] | Sequence[object], reading: Reading) -> Edges:
    """A square array is a matrix, and any other has a row for each edge. So has a list of tuples."""
    if isinstance(rows, np.ndarray):
        if rows.ndim != 2:
            raise InputError(f"--graph: expected an array with two axes, and this has {rows.ndim}")
        frame = pd.DataFrame(np.asarray(rows))
    elif all(isinstance(row, (tuple, list, np.ndarray)) for row in rows):
        frame = pd.DataFrame(list(rows))
    else:
        raise InputError("--graph: expected a list of edges, each a pair of nodes and perhaps a weight")
    height, width = frame.shape
    has_tuples = height > 0 and isinstance(rows[0], tuple)
    could_be_edges = width in (2, 3) or reading.columns is not None
    is_matrix = height == width and not has_tuples and reading.columns is None or not could_be_edges
    if reading.format is None and is_matrix and could_be_edges:
        warn(f"the graph is taken for a matrix, but it could be {height} edges; format='edges' or 'matrix' says which")
    if reading.format == "matrix" or reading.format is None and is_matrix and height > 0:
        return from_dense(range(height), frame.to_numpy(), reading)
    return _from_edge_table(frame, reading)


def from_frame(frame: pd.DataFrame, reading: Reading) -> Edges:
    if isinstance(frame.columns, pd.RangeIndex) and isinstance(frame.index, pd.RangeIndex):
        if frame.shape[0] == frame.shape[1]:
            return from_rows(frame.to_numpy(), reading)
    has_same_names = frame.shape[0] == frame.shape[1] and set(frame.index) == set(frame.columns)
    if reading.format == "edges" or reading.format is None and not has_same_names:
        return _from_edge_table(frame, reading)
    check_square(frame.shape)
    if not frame.columns.is_unique:
        raise InputError("--graph: the matrix has two columns of one name")
    if has_same_names:
        frame = frame.loc[frame.columns]
    return from_dense(frame.columns.tolist(), frame.to_numpy(), reading)


def _from_edge_table(frame: pd.DataFrame, reading: Reading) -> Edges:
    """The nodes are numbered in the order in which they are first named, as in a file."""
    if len(frame) == 0 or frame.shape[1] < 2:
        raise InputError("--graph: the table holds no edges; it needs a row for each, with two nodes")
    start, end, weight = _edge_columns(frame, reading)
    both = pd.concat([frame.iloc[:, start], frame.iloc[:, end]], ignore_index=True)
    in_turn = np.arange(2 * len(frame)).reshape(2, -1).T.ravel()
    codes, labels = pd.factorize(both.take(in_turn))
    if codes.min() < 0:
        raise InputError(f"--graph: the row {frame.index[codes.argmin() // 2]} lacks a node")
    if labels.dtype.kind == "f" and np.all(labels % 1 == 0):  # An array with weights has made its nodes floats.
        labels = labels.astype(np.int64)
    starts, ends = codes[0::2].astype(np.int32), codes[1::2].astype(np.int32)
    weights = None if weight is None else floats(frame.iloc[:, weight], f"the column {frame.columns[weight]}")
    directed = reading.directed
    if directed is None:
        directed = _lists_a_pair_both_ways(labels, starts, ends)
    return Edges(labels.tolist(), starts, ends, weights, directed)


def _edge_columns(frame: pd.DataFrame, reading: Reading) -> tuple[int, int, int | None]:
    """Returns the places of the columns with the starts, the ends and any weights."""
    names = frame.columns.tolist()
    lowered = [str(name).lower() for name in names]

    def find(name: Hashable, flag: str) -> int:
        if name not in names:
            raise InputError(f"{flag}: there is no column {name!r}; the table has {', '.join(map(str, names))}")
        return int(names.index(name))

    if reading.columns is not None:
        places = [find(name, "--columns") for name in reading.columns]
        if len(places) not in (2, 3) or len(places) == 3 and reading.weight_attr is not None:
            raise InputError("--columns: name the two columns of nodes, and unless --weight-attr does, any weights")
    else:
        usual = next((pair for pair in END_NAMES if set(pair) <= set(lowered)), None)
        if usual is None and len(names) > 3:
            raise InputError(
                "--graph: the table is no matrix with the same names for its rows and its columns, and it is unclear "
                "which columns have the nodes of its edges; give columns=, or format='matrix'")
        places = [0, 1] if usual is None else [lowered.index(name) for name in usual]

    others = [place for place in range(len(names)) if place not in places]
    if reading.weight_attr is not None:
        places.append(find(reading.weight_attr, "--weight-attr"))
    elif reading.columns is None:
        places += [place for name in WEIGHT_NAMES for place in others if lowered[place] == name]
        if len(places) == 2 and others and not isinstance(names[others[0]], str):
            places.append(others[0])
        elif len(places) == 2 and others:
            warn(f"the edges have no weights; weight_attr={names[others[0]]!r} would take them from that column")
    return places[0], places[1], places[2] if len(places) > 2 else None


def _lists_a_pair_both_ways(labels: pd.Index, starts: Indices, ends: Indices) -> bool:
    """A table that does so is one of origins and destinations."""
    forward = starts.astype(np.int64) * len(labels) + ends
    backward = ends.astype(np.int64) * len(labels) + starts
    has_reverse = pd.Index(forward).isin(backward) & (starts != ends)
    if not has_reverse.any():
        return False
    edge = has_reverse.argmax()
    warn(f"the table lists {labels[starts[edge]]} and {labels[ends[edge]]} both ways, so it is directed: every row is "
         "one-way (directed=True or False settles that)")
    return True
