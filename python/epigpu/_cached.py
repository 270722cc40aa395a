"""A property that is worked out once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar, cast

Owner = TypeVar("Owner")
Value = TypeVar("Value")


class cached(Generic[Owner, Value]):
    """Before Python 3.12, functools.cached_property has one lock for all instances, which a fork may inherit held."""

    def __init__(self, compute: Callable[[Owner], Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Owner, owner: object = None) -> Value:
        if instance is None:
            return cast(Value, self)  # help() asks the class.
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value
