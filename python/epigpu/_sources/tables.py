"""Reads arrays and lists, which hold a row for each edge or else a matrix, and DataFrames that are matrices."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
import numpy.typing as npt
import pandas as pd

from .._errors import InputError
from .edges import Edges, Indices, Reading, Weights, floats
from .libraries import weights_among
from .matrices import from_dense


def is_labeled_matrix(frame: pd.DataFrame) -> bool:
    """pandas reads the labels of a matrix's rows as numbers, and those of its columns as texts."""
    rows, columns = frame.shape
    if rows != columns:
        return False
    names = set(map(str, frame.index))
    return len(names) == rows and names == set(map(str, frame.columns))


def from_frame(frame: pd.DataFrame, reading: Reading) -> Edges:
    """Takes a frame whose columns have no names, or a labeled matrix. An empty cell of that is no edge."""
    if isinstance(frame.columns, pd.RangeIndex):
        return from_rows(frame.to_numpy(), reading)
    if reading.format == "edges":
        raise InputError("--format: a table with the same labels for its rows and its columns is a matrix")
    in_order = frame.iloc[pd.Index(map(str, frame.index)).get_indexer(list(map(str, frame.columns)))]
    return from_dense(in_order.index.tolist(), in_order.to_numpy(dtype=None, na_value=0), reading)


def from_rows(rows: npt.NDArray[np.generic] | Sequence[object], reading: Reading) -> Edges:
    """A square array is a matrix, and any other has a row for each edge. So has a list of tuples."""
    reading.refuse("edges whose columns have no names", "columns")
    if isinstance(rows, np.ma.MaskedArray) and np.any(rows.mask):
        raise InputError("--graph: some entries are masked; fill them in")
    if isinstance(rows, np.ndarray):
        if rows.ndim != 2:
            raise InputError(f"--graph: expected an array with two axes, and this has {rows.ndim}")
        frame = pd.DataFrame(np.asarray(rows))
    elif all(isinstance(row, (tuple, list, np.ndarray)) for row in rows):
        frame = pd.DataFrame(list(rows), dtype=object)
    else:
        raise InputError("--graph: expected a list of edges, each a pair of nodes and perhaps a weight")
    height, width = frame.shape
    if height == 0:
        raise InputError("--graph: the list holds no edges")

    could_be_edges = width in (2, 3)
    could_be_matrix = height == width and not isinstance(rows[0], tuple)
    if reading.format is None and could_be_edges and could_be_matrix:
        reading.notes.append(
            f"the graph is taken for a matrix, but it could be {height} edges; format='edges' or 'matrix' says which")
    if reading.format == "matrix" or reading.format is None and (could_be_matrix or not could_be_edges):
        return from_dense(range(height), frame.to_numpy(), reading)
    if not could_be_edges:
        raise InputError(f"--graph: an edge is two nodes and perhaps a weight, and these rows have {width} items")
    return _from_edge_rows(frame, reading)


def _from_edge_rows(frame: pd.DataFrame, reading: Reading) -> Edges:
    """The nodes are numbered in the order in which they are first named, as in a file."""
    codes, named = pd.factorize(frame.iloc[:, :2].to_numpy().ravel())
    if codes.min() < 0:
        raise InputError(f"--graph: the row {codes.argmin() // 2} lacks a node")
    if named.dtype.kind == "f" and np.all(named % 1 == 0):  # An array with weights has made its nodes floats.
        named = named.astype(np.int64)
    labels = named.tolist()
    starts, ends = codes[0::2].astype(np.int32), codes[1::2].astype(np.int32)
    directed = reading.directed
    if directed is None:
        directed = _lists_a_pair_both_ways(labels, starts, ends, reading)
    return Edges(labels, starts, ends, _weights_of_rows(frame, reading), directed)


def _weights_of_rows(frame: pd.DataFrame, reading: Reading) -> Weights | None:
    if frame.shape[1] == 3 and isinstance(frame.iloc[0, 2], Mapping):  # NetworkX lists its edges so.
        return weights_among(frame.iloc[:, 2].tolist(), reading)
    reading.refuse("edges whose columns have no names", "weight_attr")
    if frame.shape[1] == 2:
        return None
    weights = floats(frame.iloc[:, 2], "the third column")
    if np.any(weights == 0):
        reading.notes.append(f"the third column gives {np.sum(weights == 0):,} of the edges the weight 0")
    return weights


def _lists_a_pair_both_ways(labels: list[Hashable], starts: Indices, ends: Indices, reading: Reading) -> bool:
    """A list that does so is one of origins and destinations."""
    forward = starts.astype(np.int64) * len(labels) + ends
    backward = ends.astype(np.int64) * len(labels) + starts
    has_reverse = pd.Index(forward).isin(backward) & (starts != ends)
    if not has_reverse.any():
        return False
    edge = has_reverse.argmax()
    reading.notes.append(
        f"the edges list {labels[starts[edge]]} and {labels[ends[edge]]} both ways, so they are directed: each is "
        "one-way (directed or undirected settles that)")
    return True
