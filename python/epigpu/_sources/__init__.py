"""Reads the nodes and edges of a graph in memory. Only a library that the user has imported is looked at."""

from __future__ import annotations

import sys
from typing import cast

import numpy as np
import pandas as pd

from .._errors import InputError
from .edges import Edges, Reading
from .libraries import IgraphGraph, NetworkXGraph, from_igraph, from_networkx
from .matrices import SparseMatrix, from_sparse
from .tables import from_frame, from_rows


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
    if isinstance(source, (np.ndarray, list, tuple)):
        return from_rows(source, reading)
    raise InputError(
        f"--graph: expected a NetworkX or igraph graph, a matrix or a table of edges, not {type(source).__name__}")
