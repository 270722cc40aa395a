"""The program's own list of its models, keys and options. The package knows none of them beforehand."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TypedDict

from ._exchange import ask


class Key(TypedDict):
    """A model.Key of the Go library."""

    Name: str
    Value: str
    Help: str
    Input: bool


@dataclass(frozen=True)
class Catalog:
    models: dict[str, list[Key]]
    verbs: dict[str, list[Key]]
    # These name the keys and options that take something to read, and the options that take a file to write.
    inputs: frozenset[str]
    outputs: frozenset[str]

    def has_key(self, name: str) -> bool:
        """Whether some model has a key, or the one of which a name such as init.R is a part."""
        return any(key["Name"] == name.partition(".")[0] for keys in self.models.values() for key in keys)


@functools.cache
def catalog() -> Catalog:
    listed = ask({"verb": "describe"}).summary()
    keys: list[Key] = [key for group in (*listed["models"].values(), *listed["verbs"].values()) for key in group]
    inputs = frozenset(key["Name"] for key in keys if key["Input"])
    outputs = frozenset(key["Name"] for key in keys if key["Value"].startswith("FILE")) - inputs
    return Catalog(listed["models"], listed["verbs"], inputs, outputs)
