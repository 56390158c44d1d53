"""Data frames, whose columns are read by name, as those of a table in a file are."""

from __future__ import annotations

import csv
import datetime
import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native


def column_names(value: Any) -> list[Any] | None:
    """The names in a frame of pandas or Polars, or in a NumPy record array; None if `value` has none."""
    names = value.dtype.names if isinstance(value, np.ndarray) else getattr(value, "columns", None)
    return list(names) if names is not None and any(isinstance(name, str) for name in names) else None


def column(frame: Any, names: Sequence[Any], position: int) -> Any:
    # pandas lets names repeat.
    return frame.iloc[:, position] if hasattr(frame, "iloc") else frame[names[position]]


def plain(value: Any) -> object:
    """A table's entry as JSON has it, with None for every kind of missing value."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]")
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, bool | int | float | str) else str(value)


def read(frame: Any, names: Sequence[Any]) -> bytes | NDArray[np.float64]:
    """The points of a frame that holds nothing else, or else the bytes of its table."""
    order = list(range(len(names)))
    # The reader of tables says which columns are x and y, by the point that it finds in a row of their positions.
    found = _native.first_point(_to_csv([names, [position + 0.5 for position in order]]))
    unnamed_pair = order if len(names) == 2 else []
    pair = [int(coordinate) for coordinate in found] if found else unnamed_pair
    columns = [column(frame, names, position) for position in order]
    if len(names) == 2 and all(np.asarray(each).dtype.kind in "iuf" for each in columns):
        return np.column_stack([columns[position] for position in pair]).astype(np.float64)
    if found:
        # With a number first, no row can be taken for a comment or a total.
        order = pair + [position for position in order if position not in pair]
    fields = [map(plain if position in pair else _field, columns[position]) for position in order]
    return _to_csv([[names[position] for position in order], *zip(*fields, strict=True)]).encode()


def has_labels(value: Any) -> bool:
    """Whether this is a pandas Series whose index says more than the rows' positions."""
    is_series = hasattr(value, "iloc") and getattr(value, "ndim", 0) == 1
    return is_series and (value.index.name is not None or list(value.index) != list(range(len(value))))


def rows(names: Sequence[str], columns: Sequence[Iterable[Any]]) -> dict[str, Any]:
    """A table as GeoJSON features that have no geometry, which keeps the types of its entries."""
    records = (dict(zip(names, map(plain, row), strict=True)) for row in zip(*columns, strict=True))
    features = [{"type": "Feature", "geometry": None, "properties": record} for record in records]
    return {"type": "FeatureCollection", "features": features}


def rows_of_frame(frame: Any, names: Sequence[Any]) -> dict[str, Any]:
    """As `rows`, without any column of geometries."""
    columns = [column(frame, names, position) for position in range(len(names))]
    kept = [position for position, entries in enumerate(columns) if str(entries.dtype) != "geometry"]
    return rows([str(names[position]) for position in kept], [columns[position] for position in kept])


def _field(value: Any) -> object:
    """An apostrophe keeps text that looks like a number from becoming one, as in a spreadsheet."""
    value = plain(value)
    try:
        return f"'{value}" if isinstance(value, str) and math.isfinite(float(value)) else value
    except ValueError:
        return value


def _to_csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue()
