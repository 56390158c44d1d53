"""What the results of all commands have in common."""

from __future__ import annotations

import importlib
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._native import Outcome
from ._options import FilePath, Style
from ._run import tell

if TYPE_CHECKING:
    from typing_extensions import Unpack

Scalar = TypeVar("Scalar", bound=np.generic)

# A notebook shows more cells than this as a PNG, since an SVG would be slow to scroll past.
_MOST_SVG_CELLS = 2000
_NOTEBOOK_PIXELS = 600


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    array.flags.writeable = False
    return array


class Cells:
    """Polygons with a site in each, in the input's coordinates. A pickle of them needs none of the inputs."""

    def __init__(self, outcome: Outcome, style: dict[str, object], quiet: bool) -> None:
        self._outcome = outcome
        self._style = style
        self._quiet = quiet

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if not hasattr(type(self), name)}

    @cached_property
    def sites(self) -> NDArray[np.float64]:
        """The sites, as a read-only array of shape (n, 2)."""
        return read_only(self._outcome.sites())

    @cached_property
    def areas(self) -> NDArray[np.float64]:
        """The cells' areas, as a read-only array; in m² for longitude and latitude."""
        return read_only(self._outcome.areas())

    @cached_property
    def masses(self) -> NDArray[np.float64] | None:
        """Each cell's total of `density` or `by`, as a read-only array, if either was given."""
        masses = self._outcome.column("mass")
        return None if masses is None else read_only(masses)

    @property
    def summary(self) -> dict[str, Any]:
        """The figures that the command line's `--json` prints."""
        return self._outcome.summary()

    @property
    def crs(self) -> str | None:
        """The coordinate system, such as "EPSG:32718", if it has a code."""
        code, _ = self._outcome.crs()
        return None if code is None else f"EPSG:{code}"

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON feature for each site, as in a .geojson output."""
        return self._outcome.geojson()

    def to_geodataframe(self) -> Any:
        """The cells and their columns as a GeoDataFrame, in their coordinate system. It needs GeoPandas."""
        code, text = self._outcome.crs()
        return importlib.import_module("geopandas").GeoDataFrame.from_features(self.__geo_interface__, crs=code or text)

    def save(self, path: FilePath, *more: FilePath, **style: Unpack[Style]) -> None:
        """Writes each file in the format of its extension, as `output` does, all whole or none at all."""
        paths = [Path(each) for each in (path, *more)]
        remembered = [name for name in self._style if name not in style]
        tell(self._outcome.save(paths, {**self._style, **style}, remembered), self._quiet)

    def __repr__(self) -> str:
        return self._outcome.report()

    def _repr_svg_(self) -> str | None:
        if self.summary["cells"] > _MOST_SVG_CELLS:
            return None
        return self._outcome.svg({"picture_size": _NOTEBOOK_PIXELS, **self._style})

    def _repr_png_(self) -> bytes:
        return self._outcome.png({"picture_size": 2 * _NOTEBOOK_PIXELS, **self._style})
