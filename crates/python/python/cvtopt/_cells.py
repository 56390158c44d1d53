"""What the results of all commands in the plane have in common."""

from __future__ import annotations

import json
import logging
import warnings
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._native import Outcome, SplitOutcome
from ._options import FilePath, Style

if TYPE_CHECKING:
    from typing_extensions import Unpack

NativeOutcome = TypeVar("NativeOutcome", bound=Outcome | SplitOutcome)

# A notebook shows more cells than this as a PNG, since an SVG would be slow to scroll past.
_MOST_SVG_CELLS = 2000
_NOTEBOOK_PIXELS = 600


class CvtoptWarning(UserWarning):
    """A guarantee is unmet, a run did not converge, an input was repaired, or a mesh may not suit its solver."""


def tell(messages: Iterable[tuple[str, bool]], quiet: bool) -> None:
    """Passes on warnings and notes. Call it straight from a public function, so that warnings point at the user."""
    for text, is_warning in messages:
        if is_warning:
            warnings.warn(text, CvtoptWarning, stacklevel=3)
        elif not quiet:
            logging.getLogger("cvtopt").warning(text)


def read_only(array: NDArray[np.float64]) -> NDArray[np.float64]:
    array.flags.writeable = False
    return array


class Cells(Generic[NativeOutcome]):
    """Polygons with a site in each, in the input's coordinates."""

    def __init__(self, outcome: NativeOutcome, options: dict[str, object], quiet: bool) -> None:
        self._outcome = outcome
        self._style = {name: options[name] for name in Style.__annotations__ if options.get(name) is not None}
        self._quiet = quiet

    @cached_property
    def sites(self) -> NDArray[np.float64]:
        """The sites, as a read-only array of shape (n, 2)."""
        return read_only(self._outcome.sites())

    @cached_property
    def areas(self) -> NDArray[np.float64]:
        """The cells' areas, as a read-only array; in m² for longitude and latitude."""
        return read_only(self._outcome.areas())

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

    def save(self, path: FilePath, *more: FilePath, **style: Unpack[Style]) -> None:
        """Writes each file in the format of its extension, as `output` does, all whole or none at all."""
        tell(self._outcome.save([Path(each) for each in (path, *more)], {**self._style, **style}), self._quiet)

    def __repr__(self) -> str:
        return self._outcome.report()

    def _repr_svg_(self) -> str | None:
        if self.summary["cells"] > _MOST_SVG_CELLS:
            return None
        return self._outcome.svg({"picture_size": _NOTEBOOK_PIXELS, **self._style})

    def _repr_png_(self) -> bytes:
        return self._outcome.png({"picture_size": 2 * _NOTEBOOK_PIXELS, **self._style})
