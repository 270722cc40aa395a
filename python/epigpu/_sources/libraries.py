"""Reads the graphs of NetworkX and igraph."""

from __future__ import annotations

import itertools
import operator
import weakref
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, cast

import numpy as np

from .._errors import InputError
from .edges import WEIGHT_NAMES, Edges, Indices, Reading, Weights, floats

Attributes = Mapping[Hashable, object]


class NetworkXGraph(Protocol):
    edge_attr_dict_factory: object

    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...
    def nodes(self, data: bool) -> Iterable[tuple[Hashable, Attributes]]: ...
    def edges(self, data: bool) -> Iterable[tuple[Hashable, Hashable, Attributes]]: ...
    def adjacency(self) -> Iterable[tuple[Hashable, Mapping[Hashable, Attributes]]]: ...


class IgraphSequence(Protocol):
    def attribute_names(self) -> list[str]: ...
    def __getitem__(self, name: Hashable) -> list[object]: ...


class IgraphGraph(Protocol):
    vs: IgraphSequence
    es: IgraphSequence

    def is_directed(self) -> bool: ...
    def vcount(self) -> int: ...
    def get_edgelist(self) -> list[tuple[int, int]]: ...


@dataclass
class _Structure:
    """The edges of a NetworkX graph, each with its dictionary of attributes."""

    starts: Indices
    ends: Indices
    data: list[Attributes]


@dataclass
class _Trace:
    """What a graph's structure was read from: its nodes, the node and length of each row, and the rows' entries.

    NetworkX gives each new edge a dictionary of its own. So if the same dictionaries stand in the same places, the
    edges are the same. That is far quicker to see than to look their nodes up again.
    """

    shape: tuple[list[Hashable], list[Hashable], list[int]]
    entries: list[Attributes]
    structure: _Structure


_traces: weakref.WeakKeyDictionary[NetworkXGraph, _Trace] = weakref.WeakKeyDictionary()


def _numbers(labels: list[Hashable]) -> Callable[[Iterable[Hashable]], Indices]:
    """Returns a function that gives the places of some labels."""
    if set(map(type, labels)) == {int} and labels == list(range(len(labels))):
        return lambda named: np.fromiter(named, np.int32)
    number_of = {label: number for number, label in enumerate(labels)}
    return lambda named: np.fromiter(map(number_of.__getitem__, named), np.int32)


def _multigraph_structure(graph: NetworkXGraph, labels: list[Hashable]) -> _Structure:
    numbers = _numbers(labels)
    listed = list(graph.edges(data=True))
    return _Structure(
        numbers(edge[0] for edge in listed), numbers(edge[1] for edge in listed), [edge[2] for edge in listed])


def _structure(graph: NetworkXGraph, labels: list[Hashable]) -> _Structure:
    """Reads the dictionaries of neighbors, with no loop in Python. They have an undirected edge twice."""
    rows = dict(graph.adjacency())
    degrees = list(map(len, rows.values()))
    shape = (labels, list(rows), degrees)

    def entries() -> Iterable[Attributes]:
        return itertools.chain.from_iterable(map(operator.methodcaller("values"), rows.values()))

    is_traceable = type(graph).__module__.startswith("networkx.classes.") and graph.edge_attr_dict_factory is dict
    trace = _traces.get(graph) if is_traceable else None
    if trace is not None and trace.shape == shape and all(map(operator.is_, entries(), trace.entries)):
        return trace.structure

    numbers = _numbers(labels)
    starts = np.repeat(numbers(rows), degrees)
    ends = numbers(itertools.chain.from_iterable(rows.values()))
    is_kept = np.logical_or(starts <= ends, graph.is_directed())
    listed = list(entries())
    structure = _Structure(starts[is_kept], ends[is_kept], list(itertools.compress(listed, is_kept.tobytes())))
    if is_traceable:
        _traces[graph] = _Trace(shape, listed, structure)
    return structure


def from_networkx(graph: NetworkXGraph, reading: Reading) -> Edges:
    nodes = dict(graph.nodes(data=True))
    labels = list(nodes)
    structure = _multigraph_structure(graph, labels) if graph.is_multigraph() else _structure(graph, labels)
    weights = weights_among(structure.data, reading)
    names = dict.fromkeys(itertools.chain.from_iterable(filter(None, nodes.values())))
    attributes = {str(name): [node.get(name) for node in nodes.values()] for name in names}
    return Edges(labels, structure.starts, structure.ends, weights, graph.is_directed(), attributes)


def from_igraph(graph: IgraphGraph, reading: Reading) -> Edges:
    attributes = {name: graph.vs[name] for name in graph.vs.attribute_names()}
    labels: Sequence[Hashable] = range(graph.vcount())
    names = attributes.get("name")
    if names is not None and None not in names and len(set(names)) == len(names):
        labels = cast(list[Hashable], attributes.pop("name"))
    pairs = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int32)
    name = _choose_weight(set(graph.es.attribute_names()), reading)
    weights = None if name is None else _weights(graph.es[name], name, reading)
    return Edges(labels, pairs[0::2], pairs[1::2], weights, graph.is_directed(), attributes)


def weights_among(data: list[Attributes], reading: Reading) -> Weights | None:
    """Returns the weights in the attributes of some edges, if they have any."""
    name = _choose_weight(set(itertools.chain.from_iterable(filter(None, data))), reading)
    return None if name is None else _weights([edge.get(name) for edge in data], name, reading)


def _choose_weight(names: set[Hashable], reading: Reading) -> Hashable | None:
    if reading.weight_attr is None:
        usual = (name for wanted in WEIGHT_NAMES for name in sorted(names, key=str) if str(name).lower() == wanted)
        return next(usual, None)
    if reading.weight_attr not in names:
        known = ", ".join(sorted(map(str, names))) or "none"
        raise InputError(f"--weight-attr: no edge has the attribute {reading.weight_attr!r}; they have {known}")
    return reading.weight_attr


def _weights(values: list[object], name: Hashable, reading: Reading) -> Weights:
    missing = sum(map(operator.is_, values, itertools.repeat(None)))
    if missing:
        reading.notes.append(f"{missing:,} of the edges have no {name}, and got weight 1")
        values = [1 if value is None else value for value in values]
    weights = floats(values, f"the attribute {name}")
    if weights.ndim != 1:
        raise InputError(f"--graph: the attribute {name} holds lists, and a weight is one number")
    return weights
