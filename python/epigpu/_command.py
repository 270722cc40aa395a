"""Puts the arguments of a call together as a command for the program."""

from __future__ import annotations

import dataclasses
import os
import weakref
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np
import pandas as pd

from ._catalog import catalog
from ._errors import InputError
from ._graph import Graph
from ._messages import Json, Request
from ._values import csv_content, is_mapping, items_of, npy_content, to_json
from ._worker import Input

# A Model is the name of a model or of an example, the path of a scenario file, or a scenario's keys.
Model = str | os.PathLike[str] | Mapping[str, object]

# These options are for a film or a checkpoint, and have no bearing on a result.
_ASIDES = ("record", "frames", "window", "radial", "checkpoint", "checkpoint-every")


@dataclass
class Command:
    """All that the program needs for a call. It holds copies, so it can be made again later or in another process."""

    verb: str
    folder: str
    argument: str = ""
    scenario: Json = None
    options: dict[str, Json] = field(default_factory=dict)
    inputs: dict[str, Input] = field(default_factory=dict)
    # graph has the labels of the nodes. varied has, by axis, what the user calls a sweep's inputs and nodes.
    graph: Graph | None = None
    varied: dict[str, dict[str, object]] = field(default_factory=dict)
    # axis_names has the user's spelling of each axis.
    axis_names: dict[str, str] = field(default_factory=dict)

    def request(self) -> Request:
        request: Request = {"verb": self.verb, "folder": self.folder, "argument": self.argument}
        request["options"] = [{"name": name, "value": value} for name, value in self.options.items()]
        if self.scenario is not None:
            request["scenario"] = self.scenario
        return request

    def again(self, options: Mapping[str, Json]) -> Command:
        """Returns the command with some other options. It keeps in memory what this one wrote to files."""
        outputs = catalog().outputs
        kept: dict[str, Json] = {
            name: True if name in outputs and isinstance(value, str) else value
            for name, value in self.options.items() if name not in _ASIDES}
        return dataclasses.replace(self, options={**kept, **options})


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
        return os.path.abspath(os.sep)


def command_for_model(verb: str, model: Model | None, keywords: Mapping[str, object]) -> Command:
    command = Command(verb, working_folder())
    options = flag_names(keywords)
    scenario = flag_names({"version": 1, **model}) if isinstance(model, Mapping) else {}
    if "graph" in options:
        scenario.pop("graph", None)
    _take_graph(command, options if "graph" in options else scenario, options)
    if scenario:
        command.scenario = {name: _encode(command, name, value) for name, value in scenario.items()}
    elif isinstance(model, (str, os.PathLike)):
        command.argument = os.path.expanduser(model)
    elif model is not None:
        raise InputError(f"expected a model's name, or a scenario as a path or a dict, not {type(model).__name__}")
    command.options = {name: _encode(command, name, value) for name, value in options.items()}
    return command


def command_for_graph(verb: str, graph: object, keywords: Mapping[str, object]) -> Command:
    command = command_for_model(verb, None, {**keywords, "graph": graph})
    command.argument = str(command.options.pop("graph", ""))
    return command


def _is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def _take_graph(command: Command, holder: dict[str, object], options: dict[str, object]) -> None:
    """Reads a graph in memory, under the options that say how, and leaves it in the place of its source."""
    source = holder.get("graph")
    if source is None or _is_path(source):
        return
    if not isinstance(source, Graph):
        def take(name: str) -> object:
            return options.pop(name, holder.pop(name, None))

        directed, undirected = take("directed"), take("undirected")
        if directed and undirected:
            raise InputError("give --directed or --undirected, not both")
        source = _shared(Graph(
            source,
            weight_attr=cast(Hashable, take("weight-attr")),
            directed=False if undirected else None if directed is None else bool(directed),
            columns=cast(Sequence[Hashable] | None, take("columns")),
            format=cast(str | None, take("format"))))
    command.graph = holder["graph"] = source


_graphs: weakref.WeakValueDictionary[str, Graph] = weakref.WeakValueDictionary()


def _shared(graph: Graph) -> Graph:
    """Returns an equal graph that is in use, if there is one, so that many results do not hold many copies."""
    known = _graphs.setdefault(graph._packed.digest, graph)
    return known if known.nodes.dtype == graph.nodes.dtype and known.nodes.equals(graph.nodes) else graph


def _encode(command: Command, name: str, value: object) -> Json:
    flag = "--" + name
    if _is_path(value) and (name in catalog().inputs or name in catalog().outputs):
        return os.path.expanduser(cast(str, value))
    if name == "disease":  # A dict of it is a part of the scenario, and no file.
        return to_json(value, flag)
    if name in catalog().inputs:
        return _add_input(command, name, name, value)
    if name == "vary" and is_mapping(value):
        return dict(_encode_axis(command, str(key), values) for key, values in items_of(value))
    if name == "source" and command.graph is not None:
        return command.graph._name_nodes(value)
    return to_json(value, flag)


def _add_input(command: Command, key: str, label: str, value: object) -> str:
    """Adds an input in memory, and returns the name that stands for it."""
    flag = "--" + key
    given: Input
    if key == "graph":
        given = value if isinstance(value, Graph) else _shared(Graph(value))
    elif isinstance(value, (pd.DataFrame, pd.Series)) and key != "load":
        given = csv_content(value, flag)
    elif isinstance(value, Mapping):
        given = csv_content(_frame_of(value, flag), flag)
    elif isinstance(value, (np.ndarray, pd.DataFrame, list)) and key not in ("data", "arrivals", "node-table"):
        given = npy_content(value, flag)
    else:
        expected = "an array" if key == "load" else "a DataFrame"
        raise InputError(f"{flag}: expected a path or {expected}, not {type(value).__name__}")
    name = f"<{label}>"
    command.inputs[name] = given
    return name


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
    if isinstance(values, str) or not isinstance(values, Iterable):
        return name, to_json([] if values is None else values, "--vary")
    if name in catalog().inputs and name != "disease":
        labeled = items_of(values) if isinstance(values, Mapping) else enumerate(values)
        return name, [_encode_varied_input(command, name, label, value) for label, value in labeled]
    return name, [_encode_varied_value(command, name, value) for value in values]


def _encode_varied_input(command: Command, key: str, label: object, value: object) -> Json:
    if _is_path(value):
        return _encode(command, key, value)
    name = _add_input(command, key, f"{key} {label}", value)
    command.varied.setdefault(key, {})[name] = label
    return name


def _encode_varied_value(command: Command, key: str, value: object) -> Json:
    if key == "source" and command.graph is not None:
        name = command.graph._id_of(value) or str(value)
        command.varied.setdefault(key, {})[name] = value
        return name
    encoded = to_json(value, "--vary")
    if encoded is None:
        raise InputError(f"--vary: a value of {key} is None")
    if isinstance(encoded, list):  # It is a cell, or a size.
        return ("x" if key == "size" else ",").join(map(str, encoded))
    return encoded
