"""A graph in the form that the program takes."""

from __future__ import annotations

import collections
import hashlib
import itertools
import json
import numbers
import os
import weakref
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ._cached import cached
from ._errors import InputError
from ._labels import Labels
from ._sources import is_named_table, read
from ._sources.edges import Reading
from ._values import csv_content


@dataclass(frozen=True)
class Packed:
    """The parts of a request that hold a graph, by the fields of a SentInput that refer to them."""

    parts: dict[str, bytes]

    @property
    def size(self) -> int:
        return sum(map(len, self.parts.values()))

    @cached
    def digest(self) -> str:
        hashed = hashlib.sha256(str({field: len(part) for field, part in self.parts.items()}).encode())
        for part in self.parts.values():
            hashed.update(part)
        return hashed.hexdigest()


class Graph:
    """A copy of a graph, ready for any number of calls.

    A call takes the source itself too, but must then go through all its edges to see whether they have changed.

    The source is a NetworkX or igraph graph, a SciPy sparse matrix, an array, a list of edges, a DataFrame or the path
    of a file. `weight_attr` names the attribute or column of the weights, and `columns` those of a table's two ends.
    `directed` says whether the edges are one-way, and `format` is "edges" or "matrix", where the source leaves it open.
    """

    def __init__(
        self, source: object, *, weight_attr: Hashable | None = None, directed: bool | None = None,
        columns: Sequence[Hashable] | None = None, format: str | None = None,
    ) -> None:
        if isinstance(columns, str):
            columns = [name.strip() for name in columns.split(",")]
        reading = Reading(weight_attr, directed, columns, format)
        self._notes = reading.notes
        self._labels = Labels.of_cells([])
        try:
            if isinstance(source, (str, os.PathLike)):
                self._packed = _pack_file(Path(source).expanduser().read_bytes(), reading, header="")
            elif is_named_table(source):
                self._read_table(source, reading)
            else:
                self._read_edges(source, reading)
        except (TypeError, OverflowError, OSError) as error:
            raise InputError(f"--graph: {error}") from error

    def _read_table(self, table: pd.DataFrame | pd.Series, reading: Reading) -> None:
        """The program reads a table as it would its CSV file, so that the two give the same graph."""
        frame = pd.DataFrame(table)
        self._packed = _pack_file(csv_content(table, "--graph", "node"), reading, header="yes")
        axes = [frame.iloc[:, place] for place in range(frame.shape[1])]
        axes += [frame.index.get_level_values(level) for level in range(frame.index.nlevels)] + [frame.columns]
        if any(axis.dtype.kind not in "biuf" for axis in axes[:-1]):  # Whole numbers come back as such anyway.
            named = (axis.unique().tolist() for axis in axes if axis.dtype.kind != "f" and not _numbers_rows(axis))
            self._labels = Labels.of_cells(itertools.chain.from_iterable(named))

    def _read_edges(self, source: object, reading: Reading) -> None:
        edges = read(source, reading)
        if len(edges.labels) == 0:
            raise InputError("--graph: the graph has no nodes")
        if reading.directed and not edges.directed:
            raise InputError("--directed: the edges of this graph have no directions to keep")
        self._labels = Labels.of_nodes(edges.labels)
        nodes = {
            "nodes": len(edges.labels),
            "ids": self._labels.ids,
            "directed": edges.directed and reading.directed is not False,
            "attributes": _attribute_texts(edges.attributes),
        }
        parts = {
            "nodes": json.dumps(nodes).encode(),
            "starts": edges.starts.astype("<i4").tobytes(),
            "ends": edges.ends.astype("<i4").tobytes(),
        }
        if edges.weights is not None:
            parts["weights"] = edges.weights.astype("<f8").tobytes()
        self._packed = Packed(parts)

    def __repr__(self) -> str:
        return f"<epigpu.Graph of {self._packed.size:,} bytes>"


def _numbers_rows(axis: pd.Index | pd.Series) -> bool:
    return isinstance(axis, pd.RangeIndex) and axis.name is None


def _pack_file(content: bytes, reading: Reading, header: str) -> Packed:
    options = {
        "header": header,
        "format": "" if reading.format is None else str(reading.format),
        "columns": None if reading.columns is None else [str(name) for name in reading.columns],
        "weight": "" if reading.weight_attr is None else str(reading.weight_attr),
        "directed": reading.directed is True,
        "undirected": reading.directed is False,
    }
    return Packed({"content": content, "reading": json.dumps(options).encode()})


def _attribute_texts(attributes: dict[str, list[object]]) -> dict[str, list[str]]:
    """Keeps the attributes that are numbers or words. NetworkX's `pos` becomes x and y."""
    if "pos" in attributes and "x" not in attributes and "y" not in attributes:
        points = [point if isinstance(point, (tuple, list, np.ndarray)) else () for point in attributes["pos"]]
        attributes = attributes | {
            name: [point[axis] if len(point) >= 2 else None for point in points] for axis, name in enumerate("xy")}
    texts = {name: [_attribute_text(value) for value in values] for name, values in attributes.items()}
    return {name: values for name, values in texts.items() if any(values)}


def _attribute_text(value: object) -> str:
    if isinstance(value, (float, np.floating)):
        return repr(float(value)).removesuffix(".0")
    return str(value) if isinstance(value, (str, numbers.Number, np.bool_)) else ""


# These are the graphs in use, by their digests or by the hashes of their tables. The last tables are kept in any case.
_in_use: weakref.WeakValueDictionary[str, Graph] = weakref.WeakValueDictionary()
_last_tables: collections.deque[Graph] = collections.deque(maxlen=2)


def graph_of(source: object, reading: Reading) -> Graph:
    """Returns an equal graph that is in use, if there is one, so that many results do not hold many copies."""
    def make() -> Graph:
        return Graph(
            source, weight_attr=reading.weight_attr, directed=reading.directed, columns=reading.columns,
            format=reading.format)

    if not is_named_table(source):
        graph = make()
        known = _in_use.setdefault(graph._packed.digest, graph)
        return known if known._labels.equals(graph._labels) and known._notes == graph._notes else graph
    key = _hash_of_table(pd.DataFrame(source), reading)
    graph = _in_use.get(key) or _in_use.setdefault(key, make())
    _last_tables.append(graph)
    return graph


def _hash_of_table(frame: pd.DataFrame, reading: Reading) -> str:
    """This takes a small part of the time that writing the table as text does."""
    layout = (frame.columns.tolist(), frame.dtypes.tolist(), frame.index.names, frame.index.dtype, reading)
    try:
        rows = pd.util.hash_pandas_object(frame).to_numpy()
    except TypeError as error:
        raise InputError(f"--graph: {error}") from error
    return hashlib.sha256(repr(layout).encode() + rows.tobytes()).hexdigest()
