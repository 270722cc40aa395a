"""Reads the nodes and edges of a graph in memory. Only a library that the user has imported is looked at."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import cast

import numpy as np
import pandas as pd

from .._errors import InputError
from .edges import Edges, Reading
from .libraries import IgraphGraph, NetworkXGraph, from_igraph, from_networkx
from .matrices import SparseMatrix, from_sparse
from .tables import from_frame, from_rows, is_labeled_matrix


def is_named_table(source: object) -> bool:
    """Whether it is a table whose layout must be found from its names, which is left to the program."""
    if isinstance(source, pd.DataFrame):
        return not isinstance(source.columns, pd.RangeIndex) and not is_labeled_matrix(source)
    return isinstance(source, pd.Series)


def read(source: object, reading: Reading) -> Edges:
    if reading.format not in (None, "edges", "matrix"):
        raise InputError(f"--format: a graph in memory is read as edges or as a matrix, not as {reading.format}")
    if "networkx" in sys.modules and isinstance(source, sys.modules["networkx"].Graph):
        reading.refuse("a NetworkX graph", "columns", "format")
        return from_networkx(cast(NetworkXGraph, source), reading)
    if "igraph" in sys.modules and isinstance(source, sys.modules["igraph"].Graph):
        reading.refuse("an igraph graph", "columns", "format")
        return from_igraph(cast(IgraphGraph, source), reading)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        return from_sparse(cast(SparseMatrix, source), reading)
    if isinstance(source, pd.DataFrame):
        return from_frame(source, reading)
    if isinstance(source, np.ndarray):
        return from_rows(source, reading)
    if isinstance(source, (list, tuple)) or type(source).__module__ == "networkx.classes.reportviews":
        return from_rows(list(cast(Iterable[object], source)), reading)
    raise InputError(
        f"--graph: expected a NetworkX or igraph graph, a matrix or a table of edges, not {type(source).__name__}")
