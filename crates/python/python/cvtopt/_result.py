"""What `solve` and `evaluate` return."""

from __future__ import annotations

import json
import logging
import warnings
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from ._native import Outcome
from ._options import FilePath, Style

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A notebook shows more cells than this as a PNG, since an SVG would be slow to scroll past.
_MOST_SVG_CELLS = 2000
_NOTEBOOK_PIXELS = 600


class CvtoptWarning(UserWarning):
    """A guarantee is unmet, a run did not converge, an input was repaired, or a mesh may not suit its solver."""


class GridProps(TypedDict):
    """The arguments of flopy's `ModflowGwfdisv` that describe the cells."""

    ncpl: int
    nvert: int
    vertices: list[list[float]]
    cell2d: list[list[float]]


def tell(messages: Iterable[tuple[str, bool]], quiet: bool) -> None:
    """Passes on warnings and notes. Call it straight from a public function, so that warnings point at the user."""
    for text, is_warning in messages:
        if is_warning:
            warnings.warn(text, CvtoptWarning, stacklevel=3)
        elif not quiet:
            logging.getLogger("cvtopt").warning(text)


def _read_only(array: NDArray[np.float64]) -> NDArray[np.float64]:
    array.flags.writeable = False
    return array


class Result:
    """Sites and their cells, in the input's coordinates. The fixed sites come first."""

    def __init__(self, outcome: Outcome, options: dict[str, object], quiet: bool) -> None:
        self._outcome = outcome
        self._style = {name: options[name] for name in Style.__annotations__ if options.get(name) is not None}
        self._quiet = quiet

    @cached_property
    def sites(self) -> NDArray[np.float64]:
        """The sites, as a read-only array of shape (n, 2)."""
        return _read_only(self._outcome.sites())

    @cached_property
    def areas(self) -> NDArray[np.float64]:
        """The cells' areas, as a read-only array; in m² for longitude and latitude."""
        return _read_only(self._outcome.areas())

    @property
    def summary(self) -> dict[str, Any]:
        """The figures that the command line's `--json` prints."""
        summary: dict[str, Any] = json.loads(self._outcome.summary())
        return summary

    @property
    def crs(self) -> str | None:
        """The coordinate system, such as "EPSG:32718", if it has a code."""
        return self._outcome.crs()

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON feature for each site, as in a .geojson output."""
        collection: dict[str, Any] = json.loads(self._outcome.geojson())
        return collection

    def gridprops(self) -> GridProps:
        """The mesh for flopy, as in `ModflowGwfdisv(model, nlay=1, top=1, botm=0, **result.gridprops())`."""
        vertices, cells, messages = self._outcome.mesh()
        tell(messages, self._quiet)
        return {
            "ncpl": len(cells),
            "nvert": len(vertices),
            "vertices": [[index, *vertex] for index, vertex in enumerate(vertices)],
            "cell2d": [[index, *centre, len(ring), *ring[::-1]] for index, (_, centre, ring) in enumerate(cells)],
        }

    def grid_sites(self) -> NDArray[np.intp]:
        """For each cell of `gridprops`, the index of its site. An island or a hole gives a site more cells."""
        return np.array([site for site, _, _ in self._outcome.mesh()[1]], dtype=np.intp)

    def save(self, path: FilePath, *more: FilePath, **style: Unpack[Style]) -> None:
        """Writes .csv, .geojson, .shp, .svg, .png, .vtu or .disv files, all whole or none at all."""
        tell(self._outcome.save([Path(each) for each in (path, *more)], {**self._style, **style}), self._quiet)

    def __repr__(self) -> str:
        return self._outcome.report()

    def _repr_svg_(self) -> str | None:
        if self.summary["cells"] > _MOST_SVG_CELLS:
            return None
        return self._outcome.svg({"picture_size": _NOTEBOOK_PIXELS, **self._style})

    def _repr_png_(self) -> bytes:
        return self._outcome.png({"picture_size": 2 * _NOTEBOOK_PIXELS, **self._style})


class Evaluation(Result):
    """A result that is also the pair `(value, gradient)`, which SciPy's optimisers take with `jac=True`."""

    def __init__(
        self, outcome: Outcome, options: dict[str, object], quiet: bool, shape: tuple[int, ...] | None
    ) -> None:
        super().__init__(outcome, options, quiet)
        self._shape = shape

    @property
    def value(self) -> float:
        """The objective."""
        return float(self.summary["objective"])

    @cached_property
    def gradient(self) -> NDArray[np.float64]:
        """The objective's gradient: in the shape of `sites` if that was an array, and else a row for each cell."""
        gradient = self._outcome.gradient()
        if self._shape is None:
            return gradient
        return gradient.ravel()[-int(np.prod(self._shape)) :].reshape(self._shape)

    def __iter__(self) -> Iterator[Any]:
        return iter((self.value, self.gradient))

    def __getitem__(self, index: int) -> Any:
        return (self.value, self.gradient)[index]
