"""Puts the arguments of a call together as a command."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from types import NoneType
from typing import cast

import numpy as np
import pandas as pd

from ._catalog import catalog
from ._command import Command
from ._errors import InputError
from ._graph import Graph, graph_of
from ._labels import Labels
from ._messages import Json
from ._sources.edges import Reading
from ._values import csv_content, is_mapping, items_of, npy_content, to_json
from ._worker import Input

# A Model is the name of a model or of an example, the path of a scenario file, or a scenario's keys.
Model = str | os.PathLike[str] | Mapping[str, object]

_TABLES_OF_NODES = ("node-table", "arrivals")


def _flag_name(keyword: str) -> str:
    """In a key such as set.my_rate, the part after the dot is the user's own."""
    outer, dot, part = keyword.partition(".")
    return outer.replace("_", "-") + dot + part


def flag_names(keywords: Mapping[str, object]) -> dict[str, object]:
    """Spells keywords as flags, and drops those that are None."""
    named: dict[str, object] = {}
    for keyword, value in keywords.items():
        name = _flag_name(str(keyword))
        if name in named:
            raise InputError(f"--{name}: this is given twice")
        if value is not None:
            named[name] = value
    return named


def working_folder() -> str:
    try:
        return os.getcwd()
    except FileNotFoundError:
        return "<a folder that was removed>"


def command_for_model(
    verb: str, model: Model | None, keywords: Mapping[str, object], labels: Labels | None = None,
) -> Command:
    command = Command(verb, working_folder(), labels=labels)
    options = flag_names(keywords)
    scenario = flag_names({"version": 1, **model}) if isinstance(model, Mapping) else {}
    if "graph" in options:
        scenario.pop("graph", None)
    _take_graphs(command, options, scenario)
    source = scenario.get("source")
    if isinstance(source, tuple) and all(map(np.isscalar, source)) and "graph" not in scenario | options:
        scenario["source"] = [source]  # It is one cell.
    if scenario:
        command.scenario = {name: _encode(command, name, value) for name, value in scenario.items()}
    elif isinstance(model, (str, os.PathLike)):
        command.argument = _input_path(command, model)
    elif model is not None:
        raise InputError(f"expected a model's name, or a scenario as a path or a dict, not {type(model).__name__}")
    command.options = {name: _encode(command, name, value) for name, value in options.items()}
    return command


def command_for_run(model: Model | None, keywords: Mapping[str, object], labels: Labels | None = None) -> Command:
    """A run's table `series` is that of the flag --csv."""
    options = flag_names(keywords)
    if "series" in options:
        if "csv" in options:
            raise InputError("series and csv are the same table; give one")
        options["csv"] = options.pop("series")
    return command_for_model("run", model, options, labels)


def command_for_graph(verb: str, graph: object, keywords: Mapping[str, object]) -> Command:
    command = command_for_model(verb, None, {**keywords, "graph": graph})
    command.argument = str(command.options.pop("graph", ""))
    return command


def _is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def _input_path(command: Command, given: object) -> str:
    path = os.path.expanduser(cast(str, given))
    command.stamps[path] = command.stamp_of(path)
    return path


def _take_graphs(command: Command, options: dict[str, object], scenario: dict[str, object]) -> None:
    """Reads the graphs in memory, under the options that say how, and leaves each in the place of its source."""
    holder = options if "graph" in options else scenario
    axes = options.get("vary")
    varied = axes.get("graph") if isinstance(axes, Mapping) else None
    is_varied = isinstance(varied, (Mapping, list, tuple))
    sources = dict(_labeled(varied)) if is_varied else {"": holder.get("graph")}
    unread = [label for label, source in sources.items() if not isinstance(source, (Graph, str, os.PathLike, NoneType))]
    if unread:
        # The options stay for the program if it has files to read too, and in any case those on directions do.
        reading = _reading(scenario | options)
        for name in () if any(map(_is_path, sources.values())) else ("weight-attr", "columns", "format"):
            options.pop(name, None)
            scenario.pop(name, None)
        sources |= {label: graph_of(sources[label], reading) for label in unread}
    if isinstance(axes, Mapping) and is_varied:
        options["vary"] = {**axes, "graph": sources}
    elif unread:
        holder["graph"] = sources[""]
    graphs = [source for source in sources.values() if isinstance(source, Graph)]
    if graphs:
        command.labels = graphs[0]._labels
    command.notes += dict.fromkeys(note for graph in graphs for note in graph._notes)


def _labeled(values: object) -> Iterable[tuple[object, object]]:
    return values.items() if isinstance(values, Mapping) else enumerate(cast(Iterable[object], values))


def _reading(options: Mapping[str, object]) -> Reading:
    directed, undirected = options.get("directed"), options.get("undirected")
    if directed and undirected:
        raise InputError("give --directed or --undirected, not both")
    return Reading(
        weight_attr=cast(Hashable, options.get("weight-attr")),
        directed=False if undirected else None if directed is None else bool(directed),
        columns=cast(Sequence[Hashable] | None, options.get("columns")),
        format=cast(str | None, options.get("format")))


def _encode(command: Command, name: str, value: object) -> Json:
    flag = "--" + name
    if _is_path(value) and name in catalog().inputs:
        return _input_path(command, value)
    if _is_path(value) and name in catalog().outputs:
        return os.path.expanduser(cast(str, value))
    if name == "disease":  # A dict of it is a part of the scenario, and no file.
        return to_json(value, flag)
    if name in catalog().inputs:
        return _add_input(command, name, name, value)
    if name == "vary" and is_mapping(value):
        return dict(_encode_axis(command, str(key), values) for key, values in items_of(value))
    if name == "source":
        sources = to_json(value, flag) if command.labels is None else command.labels.ids_of(value)
        if sources == []:
            raise InputError("--source: the list is empty")
        return sources
    if name == "paint" and command.labels is not None and isinstance(value, (list, tuple)):
        labels = command.labels
        value = [{**paint, "at": labels.ids_of(paint["at"])} if _has_places(paint) else paint for paint in value]
    return to_json(value, flag)


def _has_places(paint: object) -> bool:
    return isinstance(paint, Mapping) and "at" in paint


def _add_input(command: Command, key: str, label: str, value: object) -> str:
    """Adds an input in memory, and returns the name that stands for it."""
    flag = "--" + key
    given: Input
    if key == "graph":
        given = value if isinstance(value, Graph) else graph_of(value, Reading())
    elif isinstance(value, (pd.DataFrame, pd.Series, Mapping)) and key != "load":
        table = _frame_of(value, flag) if isinstance(value, Mapping) else value
        if key in _TABLES_OF_NODES:
            given = csv_content(_with_node_index(command, table), flag, "node")
        else:
            given = csv_content(table, flag, "time")
    elif isinstance(value, (np.ndarray, pd.DataFrame, list)) and key not in ("data", *_TABLES_OF_NODES):
        given = npy_content(value, flag)
    else:
        expected = "an array" if key == "load" else "a DataFrame"
        raise InputError(f"{flag}: expected a path or {expected}, not {type(value).__name__}")
    name = f"<{label}>"
    command.inputs[name] = given
    return name


def _with_node_index(command: Command, table: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    """Integers with no name may be the nodes, or only the numbers of rows that were sorted or filtered."""
    if isinstance(table, pd.Series) or table.index.names != [None] or table.index.dtype.kind not in "iu":
        return table
    if table.shape[1] > 1:
        has_words = any(dtype.kind not in "biufmM" for dtype in table.dtypes)
        has_nodes = any(str(name).lower() in ("node", "id") for name in table.columns)
        if has_words or has_nodes or isinstance(table.index, pd.RangeIndex):
            return table
        command.notes.append("the table's index is taken for the nodes; if it is not, drop it with reset_index")
    return table.rename_axis("node")


def _frame_of(columns: Mapping[object, object], flag: str) -> pd.DataFrame:
    try:
        return pd.DataFrame(columns)
    except ValueError as error:
        raise InputError(f"{flag}: expected a dict of columns: {error}") from None


def _encode_axis(command: Command, linked: str, values: object) -> tuple[str, Json]:
    """A key is spelled as a flag. Any other name is that of a disease's parameter, which keeps its _."""
    name = "+".join(_flag_name(key) if catalog().has_key(_flag_name(key)) else key for key in linked.split("+"))
    if name in command.axis_names:
        raise InputError(f"--vary: {name} is varied twice")
    command.axis_names[name] = linked
    if isinstance(values, str) or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        return name, to_json([] if values is None else values, "--vary")
    if name in catalog().inputs and name != "disease":
        return name, [_encode_varied_input(command, name, label, value) for label, value in _labeled(values)]
    if isinstance(values, Mapping):
        raise InputError(f"--vary: expected a list of values for {name}, not a dict")
    return name, [_encode_varied_value(command, name, value) for value in values]


def _encode_varied_input(command: Command, key: str, label: object, value: object) -> Json:
    if _is_path(value):
        return _encode(command, key, value)
    name = _add_input(command, key, f"{key} {label}", value)
    command.varied.setdefault(key, {})[name] = label
    return name


def _encode_varied_value(command: Command, key: str, value: object) -> Json:
    if key == "source" and command.labels is not None:
        name = command.labels.id_of(value)
        command.varied.setdefault(key, {})[name] = value
        return name
    encoded = to_json(value, "--vary")
    if encoded is None:
        raise InputError(f"--vary: a value of {key} is None")
    if isinstance(encoded, list):  # It is a cell, or a size.
        return ("x" if key == "size" else ",").join(map(str, encoded))
    return encoded
