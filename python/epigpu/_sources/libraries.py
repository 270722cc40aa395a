"""Reads the graphs of NetworkX and igraph."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Protocol, cast

import numpy as np

from .._errors import InputError, warn
from .edges import WEIGHT_NAMES, Edges, Indices, Reading, Weights, floats

Attributes = Mapping[Hashable, object]


class NetworkXGraph(Protocol):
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


def from_networkx(graph: NetworkXGraph, reading: Reading) -> Edges:
    nodes = dict(graph.nodes(data=True))
    labels = list(nodes)
    number_of = {label: number for number, label in enumerate(labels)}
    are_numbers = set(map(type, labels)) == {int} and labels == list(range(len(labels)))

    def numbers(named: Iterable[Hashable]) -> Indices:
        return np.fromiter(named if are_numbers else map(number_of.__getitem__, named), np.int32)

    if graph.is_multigraph():
        listed = list(graph.edges(data=True))
        starts, ends = numbers(edge[0] for edge in listed), numbers(edge[1] for edge in listed)
        data = [edge[2] for edge in listed]
    else:
        # The dictionaries of neighbors can be read with no loop in Python. They have an undirected edge twice.
        rows = dict(graph.adjacency())
        starts = np.repeat(numbers(rows), np.fromiter(map(len, rows.values()), np.intp))
        ends = numbers(itertools.chain.from_iterable(rows.values()))
        is_kept = np.logical_or(starts <= ends, graph.is_directed())
        starts, ends = starts[is_kept], ends[is_kept]
        all_data = itertools.chain.from_iterable(map(operator.methodcaller("values"), rows.values()))
        data = list(itertools.compress(all_data, is_kept.tobytes()))

    name = _choose_weight(set(itertools.chain.from_iterable(filter(None, data))), reading)
    weights = None if name is None else _weights([edge.get(name) for edge in data], name)
    names = dict.fromkeys(itertools.chain.from_iterable(filter(None, nodes.values())))
    attributes = {str(name): [node.get(name) for node in nodes.values()] for name in names}
    return Edges(labels, starts, ends, weights, graph.is_directed(), attributes)


def from_igraph(graph: IgraphGraph, reading: Reading) -> Edges:
    attributes = {name: graph.vs[name] for name in graph.vs.attribute_names()}
    labels: Sequence[Hashable] = range(graph.vcount())
    names = attributes.get("name")
    if names is not None and None not in names and len(set(names)) == len(names):
        labels = cast(list[Hashable], attributes.pop("name"))
    pairs = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int32)
    name = _choose_weight(set(graph.es.attribute_names()), reading)
    weights = None if name is None else _weights(graph.es[name], name)
    return Edges(labels, pairs[0::2], pairs[1::2], weights, graph.is_directed(), attributes)


def _choose_weight(names: set[Hashable], reading: Reading) -> Hashable | None:
    if reading.weight_attr is None:
        usual = (name for wanted in WEIGHT_NAMES for name in sorted(names, key=str) if str(name).lower() == wanted)
        return next(usual, None)
    if reading.weight_attr not in names:
        known = ", ".join(sorted(map(str, names))) or "none"
        raise InputError(f"--weight-attr: no edge has the attribute {reading.weight_attr!r}; they have {known}")
    return reading.weight_attr


def _weights(values: list[object], name: Hashable) -> Weights:
    missing = sum(value is None for value in values)
    if missing:
        warn(f"{missing:,} of the edges have no {name}, and got weight 1")
        values = [1 if value is None else value for value in values]
    weights = floats(values, f"the attribute {name}")
    if weights.ndim != 1:
        raise InputError(f"--graph: the attribute {name} holds lists, and a weight is one number")
    return weights
