"""The keywords, and how users' objects become the paths, mappings and arrays that the native module takes."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _images, _tables


class HasGeoInterface(Protocol):
    """A Shapely geometry, a GeoDataFrame, or anything else that can show itself as GeoJSON."""

    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


FilePath: TypeAlias = str | os.PathLike[str]
Layer: TypeAlias = FilePath | HasGeoInterface | Sequence[HasGeoInterface] | Mapping[str, Any] | ArrayLike
Guide: TypeAlias = tuple[Layer, float | str] | str
Guides: TypeAlias = Guide | Sequence[Guide]


class Style(TypedDict, total=False):
    """How pictures are drawn."""

    colour: Literal["plain", "width", "area-error", "edge-ratio"] | None
    dots: bool
    show_sites: bool | None
    picture_size: int | None


class DomainOptions(TypedDict, total=False):
    """The region that is tiled."""

    domain: Layer | None
    box: ArrayLike | None
    shape: str | None
    crs: object
    planar: bool
    simplify: float | None


class RunOptions(TypedDict, total=False):
    """What every command takes."""

    seed: int | None
    time_limit: float | None
    threads: int | None
    output: FilePath | Sequence[FilePath] | None
    quiet: bool
    verbose: int


class Options(DomainOptions, RunOptions, Style, total=False):
    """The command line's options, with underscores for hyphens. None is an option that is not given."""

    n: int | None
    fixed: Layer | Sequence[Layer] | None
    merge_sites: float | None
    density: FilePath | ArrayLike | None
    cell_size: float | None
    refine: Guides | None
    refine_within: Guides | None
    growth: float | None
    convex: bool
    edges_on: Guides | None
    centres_on: Guides | None
    reaches: FilePath | None
    barriers: FilePath | None
    energy_weight: float | None
    area_weight: float | None
    size: str | None
    edge_weight: float | None
    edge_ratio: float | None
    midpoint_weight: float | None
    equal_area: bool
    areas: FilePath | ArrayLike | None
    equal_mass: bool
    min_edge: float | None
    start: Literal["auto", "random"] | None
    restarts: int | None
    method: Literal["auto", "lbfgsb", "lloyd"] | None
    gradient: Literal["centroid", "vertex"] | None
    tol: float | None
    pgtol: float | None
    max_iterations: int | None


def to_native(options: Mapping[str, Any]) -> dict[str, object]:
    """The keywords for the native module, which checks the names and all that is not converted here."""
    native = dict(options)
    if _is_flat(native.get("domain")) and native.get("box") is None:
        native["box"] = native.pop("domain")
    for name, convert in _CONVERTERS.items():
        if native.get(name) is not None:
            native[name] = convert(name, native[name])
    return native


def is_array(value: object) -> bool:
    """Whether a layer is given by its coordinates alone."""
    return not isinstance(value, str | os.PathLike) and _geojson(value) is None and not _tables.column_names(value)


def _is_flat(value: object) -> bool:
    return isinstance(value, Sequence | np.ndarray) and len(value) > 0 and isinstance(value[0], Real)


def _array(name: str, value: Any, wanted: str, fits: Callable[[tuple[int, ...]], bool]) -> NDArray[np.float64]:
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values; fill them first")
    try:
        array = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{name} must be {wanted}: {error}") from None
    if not fits(array.shape):
        raise ValueError(f"{name} must be {wanted}, not an array of shape {array.shape}")
    return np.require(array, requirements="A")


def _box(name: str, value: Any) -> object:
    return _array(name, value, "the four bounds (x0, y0, x1, y1)", lambda shape: shape == (4,)).tolist()


def _geojson(value: Any) -> Mapping[str, Any] | None:
    if isinstance(value, Mapping):
        return value
    if isinstance(value, list | tuple | np.ndarray):
        if getattr(value, "ndim", 1) == 1 and len(value) > 0 and hasattr(value[0], "__geo_interface__"):
            return {"type": "GeometryCollection", "geometries": [item.__geo_interface__ for item in value]}
        return None
    # A GeoDataFrame's own view of its other columns may not be JSON.
    geometry = getattr(value, "geometry", value) if hasattr(value, "crs") else value
    document: Mapping[str, Any] | None = getattr(geometry, "__geo_interface__", None)
    if document is not None and geometry is not value and (names := _tables.column_names(value)):
        for position, name in enumerate(names):
            if name != geometry.name:
                for feature, entry in zip(document["features"], _tables.column(value, names, position), strict=True):
                    feature["properties"][str(name)] = _tables.plain(entry)
    crs = getattr(value, "crs", None)
    if document is None or crs is None or not hasattr(crs, "to_wkt"):
        return document
    code = crs.to_epsg()
    name = f"urn:ogc:def:crs:EPSG::{code}" if code else crs.to_wkt()
    return {**document, "crs": {"type": "name", "properties": {"name": name}}}


def _layer(name: str, value: Any) -> object:
    if isinstance(value, str | os.PathLike):
        return Path(value)
    if (document := _geojson(value)) is not None:
        return document
    if names := _tables.column_names(value):
        return _tables.read(value, names)
    wanted = "a path, a geometry or an array of shape (n, 2)"
    return _array(name, value, wanted, lambda shape: len(shape) == 2 and shape[1] == 2)


def _layers(name: str, value: Any) -> object:
    def is_layer(item: Any) -> bool:
        return isinstance(item, str | os.PathLike) or getattr(item, "ndim", 0) == 2

    are_several = isinstance(value, list | tuple) and any(map(is_layer, value))
    return [_layer(name, item) for item in (value if are_several else [value])]


def _density(name: str, value: Any) -> object:
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if _images.is_image(value):
        return _images.darkness(value)
    return _array(name, value, "a formula, the path of an image or a 2-D array", lambda shape: len(shape) == 2)


def _areas(name: str, value: Any) -> object:
    if isinstance(value, str | os.PathLike):
        return Path(value)
    return _array(name, value, "a path or a list of numbers", lambda shape: len(shape) == 1)


def _shares(name: str, value: Any) -> object:
    if isinstance(value, str):
        return value
    if isinstance(value, tuple | list) and len(value) == 2 and isinstance(value[1], str):
        table, column = value
        if isinstance(table, str | os.PathLike | Mapping):
            return _layer(name, table), column
        if names := _tables.column_names(table):
            return _tables.rows_of_frame(table, names), column
        raise TypeError(f"{name} must be a path or a data frame, if a column is named")
    if isinstance(value, Mapping) or _tables.has_labels(value):
        labels, numbers = zip(*value.items(), strict=True) if len(value) else ((), ())
        shares = _array(name, numbers, "numbers by name", lambda shape: len(shape) == 1)
        heading = str(getattr(getattr(value, "index", None), "name", None) or "name")
        # The column of shares is not kept, so its own name only has to differ.
        column = "share" if heading != "share" else "shares"
        return _tables.rows([heading, column], [labels, shares]), column
    return _areas(name, value)


def _guides(name: str, value: Any) -> object:
    def pair(item: Any) -> tuple[object, float | str]:
        try:
            layer, width = item.rsplit(":", 1) if isinstance(item, str) else item
            width = width if isinstance(width, str) else float(width)
        except (TypeError, ValueError):
            raise ValueError(f"{name} must be a list of (features, width) pairs") from None
        return _layer(name, layer), width

    def is_width(item: Any) -> bool:
        return isinstance(item, Real) or (isinstance(item, str) and ":" not in item)

    if isinstance(value, Mapping):
        value = list(value.items())
    elif not isinstance(value, list | tuple) or (len(value) == 2 and is_width(value[1])):
        value = [value]
    return [pair(item) for item in value]


def _counts(name: str, value: Any) -> object:
    if isinstance(value, tuple | list) and len(value) == 2 and isinstance(value[1], str):
        return _layer(name, value[0]), value[1]
    # A path may hold colons itself, so a file that exists has no column after it.
    if isinstance(value, str) and not os.path.exists(value):
        return value
    return _layer(name, value), None


def _quantity(_name: str, value: Any) -> object:
    return repr(float(value)) if isinstance(value, Real) else value


def _crs(_name: str, value: Any) -> object:
    if hasattr(value, "to_wkt"):
        return value.to_wkt()
    return f"EPSG:{value}" if isinstance(value, Real) else value


def _output(_name: str, value: Any) -> object:
    return [Path(path) for path in ([value] if isinstance(value, str | os.PathLike) else value)]


_CONVERTERS: dict[str, Callable[[str, Any], object]] = {
    "box": _box,
    "crs": _crs,
    "domain": _layer,
    "sites": _layer,
    "fixed": _layers,
    "density": _density,
    "image": _density,
    "areas": _areas,
    "shares": _shares,
    "part_area": _quantity,
    "tolerance": _quantity,
    "max_crossing": _quantity,
    "by": _counts,
    "refine": _guides,
    "refine_within": _guides,
    "edges_on": _guides,
    "centres_on": _guides,
    "output": _output,
}
