"""Turns Python's values into those of a scenario's JSON, and tables and arrays into the content of files."""

from __future__ import annotations

import csv
import datetime
import decimal
import io
import math
import numbers
import os
from collections.abc import Iterable, Mapping, Set

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._errors import InputError
from ._messages import Json


def to_json(value: object, flag: str) -> Json:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, (numbers.Real, decimal.Decimal)) and not isinstance(value, np.timedelta64):
        return _number(float(value))
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, (datetime.date, np.datetime64)):
        return str(pd.Timestamp(value).tz_localize(None)).removesuffix(" 00:00:00")
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return to_json(value[()], flag)
    if is_mapping(value):
        return {str(name): to_json(item, f"{flag} {name}") for name, item in items_of(value)}
    if isinstance(value, Set):
        value = sorted(value, key=str)
    if isinstance(value, Iterable) and not isinstance(value, (bytes, pd.DataFrame)):
        items = [to_json(item, flag) for item in value]
        if None in items:
            raise InputError(f"{flag}: an item of the list is None")
        return items
    raise InputError(f"{flag}: expected a number, a text, a list or a dict, not {type(value).__name__}")


def _number(value: float) -> Json:
    """JSON has no infinity, and R gives whole numbers as floats."""
    if not math.isfinite(value):
        return str(value)
    return int(value) if value.is_integer() and abs(value) < 2**63 else value


def is_mapping(value: object) -> bool:
    """A Series counts as one if its index has names, and otherwise as a list."""
    return isinstance(value, Mapping) or isinstance(value, pd.Series) and value.index.inferred_type == "string"


def items_of(value: object) -> Iterable[tuple[object, object]]:
    assert isinstance(value, (Mapping, pd.Series))
    return value.items()


def npy_content(values: npt.ArrayLike, flag: str) -> bytes:
    """Returns an array as the content of an .npy file."""
    try:
        array = np.ascontiguousarray(values)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{flag}: expected an array of numbers, and this has the type {array.dtype}")
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise InputError(f"{flag}: some cells are masked; fill them in")
    if array.dtype.kind != "f" and array.size > 0 and 0 <= array.min() and array.max() <= 255:
        array = array.astype(np.uint8, copy=False)  # Bytes are the quickest to send and to read.
    elif array.dtype.kind == "f" and array.itemsize not in (4, 8):
        array = array.astype(np.float64)
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()


def csv_content(table: pd.DataFrame | pd.Series, flag: str, index_name: str) -> bytes:
    """Returns a table as the content of a CSV file, in which numbers keep all their digits.

    An index with no name gets the one given, unless it only numbers the rows of a DataFrame.
    """
    if isinstance(table, pd.Series):
        frame = _with_index(table.to_frame("value" if table.name is None else str(table.name)), index_name)
    elif isinstance(table.columns, (pd.RangeIndex, pd.MultiIndex)):
        raise InputError(f"{flag}: give each column of the table one name")
    elif table.index.names == [None] and table.index.dtype.kind in "iu":
        frame = table
    else:
        frame = _with_index(table, index_name)
    columns = [_plain_column(frame.iloc[:, place]) for place in range(frame.shape[1])]
    header = [str(to_json(name, flag)) if isinstance(name, datetime.date) else str(name) for name in frame.columns]
    if not columns:
        raise InputError(f"{flag}: the table has no columns")
    text: str = pd.concat(columns, axis=1).to_csv(index=False, header=header, quoting=csv.QUOTE_NONNUMERIC)
    return text.encode(errors="replace")


def _with_index(frame: pd.DataFrame, index_name: str) -> pd.DataFrame:
    """Makes the index the first columns, unless the table has them already."""
    if frame.index.names == [None]:
        is_dated = frame.index.inferred_type in ("datetime64", "datetime", "date", "period")
        is_numbered = frame.index.dtype.kind in "iufm"
        frame = frame.rename_axis("date" if is_dated else index_name if is_numbered else "name")
    if any(name in frame.columns for name in frame.index.names):
        return frame.reset_index(drop=True)
    return frame.reset_index()


def _plain_column(column: pd.Series) -> pd.Series:
    """Dates are written as the local calendar has them, and spans of time in days."""
    column = column.reset_index(drop=True)
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.start_time
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        return column.dt.tz_localize(None)
    if column.dtype.kind == "m":
        column = column / pd.Timedelta(days=1)
    if column.dtype.kind == "f" and ((column % 1 == 0) & (column.abs() < 2**53) | column.isna()).all():
        return column.astype("Int64")  # A missing value has made whole numbers floats.
    return column
