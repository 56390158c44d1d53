"""Splitting a region into compact parts with exact shares."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Cells
from ._options import DomainOptions, FilePath, Layer, RunOptions, Style
from ._run import check_names, run

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SplitOptions(DomainOptions, RunOptions, Style, total=False):
    """The options of `cvtopt split`, with underscores for hyphens. None is an option that is not given."""

    each: bool
    n: int | None
    shares: FilePath | ArrayLike | Mapping[Any, float] | tuple[Any, str] | None
    part_area: float | str | None
    remainder: Literal["part", "spread"] | None
    count_from: str | None
    by: Layer | tuple[Layer, str] | None
    density: FilePath | ArrayLike | None
    fixed: Layer | Sequence[Layer] | None
    islands: Literal["join", "apart"] | None
    tolerance: float | str | None
    max_crossing: float | str | None


class Partition(Cells):
    """The parts, in the input's coordinates. Those with fixed centres come first; the other sites lie inside."""

    @property
    def features(self) -> NDArray[np.intp] | None:
        """With `each`, the row of each part's feature, from 0."""
        rows = self._outcome.column("feature")
        return None if rows is None else rows.astype(np.intp)

    @property
    def compactness(self) -> NDArray[np.float64] | None:
        """Each part's Polsby-Popper score, or NaN for an empty one. A pickle that was made without it has None."""
        return self._outcome.column("compactness")


def split(**options: Unpack[SplitOptions]) -> Partition:
    """Splits a region into compact, whole parts with exact shares. The keywords are the options of `cvtopt split`.

    region:   domain, box, shape, each, crs, planar, simplify
    parts:    n, shares, part_area, remainder, count_from, by, density, fixed
    water:    islands, tolerance, max_crossing
    solver:   seed, time_limit, threads
    output:   output, quiet, verbose, colour, dots, show_sites, picture_size

    Layers are given as to `solve`. `by` is a layer, a pair `(layer, column)`, or the text "FILE:COLUMN".
    `shares` is a list, a file, a pair `(table, column)`, or a Series or a dictionary, whose keys name the parts.
    `part_area` and `max_crossing` are numbers in the layer's units, or texts such as "2ha" and "50km"; `tolerance`
    is 0.02 or "2%". On a map that distorts areas by over 1%, such as Web Mercator, the parts are measured on the
    ground, in m², unless `planar=True`.

    Bad input raises ValueError. A feature that `each` cannot split is left out, with a CvtoptWarning.
    """
    check_names(options, SplitOptions)
    return Partition(*run("split", options))
