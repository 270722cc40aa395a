"""Reads adjacency matrices, sparse and dense."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Protocol

import numpy as np
import numpy.typing as npt

from .._errors import InputError
from .edges import Edges, Indices, Reading, Weights, floats

# This is the program's limit. A sparse matrix far past it can be small, until it is converted.
MOST_NODES = 1 << 27


class SparseMatrix(Protocol):
    shape: tuple[int, ...]
    row: Indices
    col: Indices
    data: Weights

    def tocoo(self) -> SparseMatrix: ...
    def tocsr(self, copy: bool = False) -> SparseMatrix: ...
    def transpose(self) -> SparseMatrix: ...
    def eliminate_zeros(self) -> None: ...
    def sum_duplicates(self) -> None: ...


def from_sparse(matrix: SparseMatrix, reading: Reading) -> Edges:
    check_square(matrix.shape)
    if reading.format == "edges":
        raise InputError("--format: a sparse matrix is no list of edges")
    by_rows = matrix.tocsr(copy=True)
    by_rows.sum_duplicates()
    by_rows.eliminate_zeros()
    entries, mirrored = by_rows.tocoo(), by_rows.transpose().tocsr().tocoo()
    values = floats(entries.data, "the matrix")
    has_mirrored_places = np.array_equal(entries.row, mirrored.row) and np.array_equal(entries.col, mirrored.col)
    is_symmetric = has_mirrored_places and _are_alike(values, floats(mirrored.data, "the matrix"))
    return _from_entries(range(matrix.shape[0]), entries.row, entries.col, values, is_symmetric, reading)


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"--graph: a matrix must be square, and this is {' by '.join(map(str, shape))}")
    if shape[0] > MOST_NODES:
        raise InputError(f"--graph: {shape[0]:,} nodes are past the limit of {MOST_NODES:,}")


def from_dense(labels: Sequence[Hashable], matrix: npt.NDArray[np.generic], reading: Reading) -> Edges:
    check_square(matrix.shape)
    if matrix.dtype.kind not in "biuf":
        matrix = floats(matrix, "the matrix")
    rows, columns = np.nonzero(matrix)
    values = floats(matrix[rows, columns], "the matrix")
    is_symmetric = _are_alike(values, floats(matrix[columns, rows], "the matrix"))
    return _from_entries(labels, rows.astype(np.int32), columns.astype(np.int32), values, is_symmetric, reading)


def _from_entries(
    labels: Sequence[Hashable], rows: Indices, columns: Indices, values: Weights, is_symmetric: bool, reading: Reading,
) -> Edges:
    """A symmetric matrix has each edge twice. One of only 0 and 1 has no weights."""
    reading.refuse("a matrix", "columns", "weight_attr")
    directed = reading.directed is True or not is_symmetric
    if not directed:
        is_upper = rows <= columns
        rows, columns, values = rows[is_upper], columns[is_upper], values[is_upper]
    return Edges(labels, rows, columns, values if np.any(values != 1) else None, directed)


def _are_alike(values: Weights, mirrored: Weights) -> bool:
    """A computed matrix can differ from its transpose in the last digits."""
    return np.allclose(values, mirrored, rtol=1e-9, atol=0)
