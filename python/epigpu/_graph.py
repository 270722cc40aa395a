"""A graph in the form that the program takes, with the labels of its nodes."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import json
import numbers
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ._errors import InputError
from ._sources import read
from ._sources.edges import Reading


@dataclass(frozen=True)
class Packed:
    """The parts of a request that hold a graph, and their hash."""

    nodes: bytes
    starts: bytes
    ends: bytes
    weights: bytes | None

    @property
    def parts(self) -> tuple[bytes, ...]:
        return self.nodes, self.starts, self.ends, self.weights or b""

    @property
    def size(self) -> int:
        return sum(map(len, self.parts))

    @functools.cached_property
    def digest(self) -> str:
        hashed = hashlib.sha256(str([len(part) for part in self.parts]).encode())
        for part in self.parts:
            hashed.update(part)
        return hashed.hexdigest()


class Graph:
    """A copy of a graph, ready for any number of calls.

    A call takes the source itself too, but must then go through all its edges to see whether they have changed.

    The source is a NetworkX or igraph graph; a square matrix, as a SciPy sparse matrix, an array, or a DataFrame with
    the same labels on both axes; or a table with a row for each edge, as a DataFrame, an array or a list of tuples.
    `weight_attr` names the attribute or column of the weights, and `columns` those of a table's two ends.
    `directed` says whether the edges are one-way, and `format` is "edges" or "matrix", where the source leaves it open.
    """

    def __init__(
        self, source: object, *, weight_attr: Hashable | None = None, directed: bool | None = None,
        columns: Sequence[Hashable] | None = None, format: str | None = None,
    ) -> None:
        if isinstance(columns, str):
            columns = [name.strip() for name in columns.split(",")]
        edges = read(source, Reading(weight_attr, directed, columns, format))
        if len(edges.labels) == 0:
            raise InputError("--graph: the graph has no nodes")
        if directed and not edges.directed:
            raise InputError("--directed: the edges of this graph have no directions to keep")
        self.nodes: pd.Index = _index_of(edges.labels)
        """The labels of the nodes, in the order that a state has them."""
        self._ids = _ids_of(self.nodes)
        self._edges = len(edges.starts)
        nodes = {
            "nodes": len(self.nodes),
            "ids": self._ids,
            "directed": edges.directed and directed is not False,
            "attributes": _attribute_texts(edges.attributes),
        }
        self._packed = Packed(
            nodes=json.dumps(nodes).encode(),
            starts=edges.starts.astype("<i4").tobytes(),
            ends=edges.ends.astype("<i4").tobytes(),
            weights=None if edges.weights is None else edges.weights.astype("<f8").tobytes())

    def __repr__(self) -> str:
        return f"<epigpu.Graph: {len(self.nodes):,} nodes, {self._edges:,} edges>"

    @functools.cached_property
    def _number_of_label(self) -> dict[object, int]:
        return {label: number for number, label in enumerate(self.nodes)}

    @functools.cached_property
    def _index_of_ids(self) -> pd.Index:
        return pd.Index(self._ids or [str(number) for number in range(len(self.nodes))], dtype=object)

    def _id_of(self, label: object) -> str | None:
        """Returns what the program calls the node with a label, if there is one."""
        if self._ids is None and isinstance(label, numbers.Integral):
            return str(int(label))
        with contextlib.suppress(KeyError, TypeError):
            number = self._number_of_label[label]
            return str(number) if self._ids is None else self._ids[number]
        return None

    def _name_nodes(self, given: object) -> list[str]:
        """Returns the ids of one node or of several. Anything that is no label is left for the program to look up."""
        is_single = (
            isinstance(given, str) or not isinstance(given, Iterable) or self._id_of(given) is not None
            or isinstance(given, tuple) and isinstance(self.nodes[0], tuple) and not isinstance(given[0], tuple))
        labels = given if isinstance(given, Iterable) and not is_single else [given]
        return [self._id_of(label) or str(label) for label in labels]

    def _label_nodes(self, ids: list[str]) -> pd.Index | None:
        """Returns the labels for some ids, or None if one of them is no node's."""
        places = self._index_of_ids.get_indexer(ids)
        return None if np.any(places < 0) else self.nodes.take(places)


def _index_of(labels: Sequence[Hashable]) -> pd.Index:
    if isinstance(labels, range):
        return pd.RangeIndex(len(labels))
    types = set(map(type, labels))
    if types == {int}:
        with contextlib.suppress(OverflowError):  # This is far quicker than to let pandas find the type.
            return pd.Index(np.array(labels, np.int64))
    return pd.Index(labels, dtype=None if len(types) == 1 else object, tupleize_cols=False)


def _ids_of(labels: pd.Index) -> list[str] | None:
    """Returns a text of its own for each label, or None if they are the numbers from 0 up."""
    if labels.dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels))):
        return None
    spellings: list[Callable[[object], str]] = [str, ascii]  # The second tells 1 from "1".
    for spell in spellings:
        ids = list(map(spell, labels.tolist()))
        if len(set(ids) - {""}) == len(ids):
            return ids
    return [f"{label!a} #{number}" for number, label in enumerate(labels)]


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
