"""What every source of a graph is read into."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
import numpy.typing as npt

from .._errors import InputError

Indices = npt.NDArray[np.int32]
Weights = npt.NDArray[np.float64]

# These are the names that the readers of files know too.
WEIGHT_NAMES = ("weight", "value")


@dataclass
class Edges:
    """A graph whose nodes are numbered in the order of their labels."""

    labels: Sequence[Hashable]
    starts: Indices
    ends: Indices
    weights: Weights | None
    directed: bool
    # A node that lacks an attribute has None.
    attributes: dict[str, list[object]] = field(default_factory=dict)


@dataclass(frozen=True)
class Reading:
    """The choices that a graph can leave open. They are the parameters of Graph."""

    weight_attr: Hashable | None = None
    directed: bool | None = None
    columns: Sequence[Hashable] | None = None
    format: str | None = None
    # The reader adds its remarks on what it has guessed.
    notes: list[str] = field(default_factory=list)

    def refuse(self, kind: str, *names: str) -> None:
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(f"--{name.replace('_', '-')}: this would be ignored for {kind}")


def floats(values: npt.ArrayLike | list[object], what: str) -> Weights:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}")
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"--graph: {what} does not hold numbers: {error}") from None
