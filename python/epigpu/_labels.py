"""The labels that a user gives nodes, and the texts by which the program knows them."""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from ._cached import cached
from ._errors import InputError


class Labels:
    """`ids` has the text of each label, or is None if the labels are the numbers from 0 up."""

    def __init__(self, labels: pd.Index, ids: list[str] | None) -> None:
        self._labels = labels
        self.ids = ids

    @classmethod
    def of_nodes(cls, labels: Sequence[Hashable]) -> Labels:
        """Gives each label a text of its own."""
        index = _index_of(labels)
        if index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index))):
            return cls(index, None)
        spellings: list[Callable[[object], str]] = [str, ascii]  # The second tells 1 from "1".
        for spell in spellings:
            ids = list(map(spell, index.tolist()))
            if len(set(ids) - {""}) == len(ids):
                return cls(index, ids)
        return cls(index, [f"{label!a} #{number}" for number, label in enumerate(labels)])

    @classmethod
    def of_cells(cls, cells: Iterable[Hashable]) -> Labels:
        """Takes the values of a table, some of which are nodes. Of two with the same text, the first counts."""
        by_text: dict[str, Hashable] = {}
        for cell in cells:
            by_text.setdefault(str(cell), cell)
        return cls(pd.Index(list(by_text.values()), dtype=object, tupleize_cols=False), list(by_text))

    def equals(self, other: Labels) -> bool:
        return bool(self._labels.dtype == other._labels.dtype and self._labels.equals(other._labels))

    @cached
    def _place_of_label(self) -> dict[object, int]:
        return {label: place for place, label in enumerate(self._labels)}

    @cached
    def _index_of_ids(self) -> pd.Index:
        return pd.Index([str(number) for number in range(len(self._labels))] if self.ids is None else self.ids, object)

    @cached
    def _has_tuples(self) -> bool:
        return self._labels.dtype == object and any(isinstance(label, tuple) for label in self._labels)

    def _find(self, label: object) -> str | None:
        if isinstance(label, (bool, np.bool_, Mapping)):
            raise InputError(f"expected a node or a list of nodes, not {type(label).__name__}")
        if self.ids is None and isinstance(label, numbers.Integral):
            return str(int(label))
        with contextlib.suppress(KeyError, TypeError):
            place = self._place_of_label[label]
            return str(place) if self.ids is None else self.ids[place]
        return None

    def id_of(self, label: object) -> str:
        """What is no label is left for the program to look up, as degree=3 is."""
        return self._find(label) or str(label)

    def ids_of(self, given: object) -> list[str]:
        """Takes one node or several."""
        if isinstance(given, np.ndarray) and given.ndim == 0:
            given = given[()]
        if isinstance(given, str) or not isinstance(given, Iterable) or self._find(given) is not None:
            return [self.id_of(given)]
        if isinstance(given, tuple) and given and not isinstance(given[0], tuple) and self._has_tuples:
            return [str(given)]
        return list(map(self.id_of, given))

    def labels_of(self, ids: list[str]) -> pd.Index | None:
        """Returns None if one of the ids is no label's."""
        places = self._index_of_ids.get_indexer(ids)
        if np.any(places < 0):
            return None
        found = self._labels.take(places)
        return _index_of(found.tolist()) if found.dtype == object else found


def _index_of(labels: Sequence[Hashable]) -> pd.Index:
    if isinstance(labels, range):
        return pd.RangeIndex(len(labels))
    types = set(map(type, labels))
    if types == {int}:
        with contextlib.suppress(OverflowError):  # This is far quicker than to let pandas find the type.
            return pd.Index(np.array(labels, np.int64))
    return pd.Index(labels, dtype=None if len(types) == 1 else object, tupleize_cols=False)
