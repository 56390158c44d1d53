"""Splitting a region into compact parts with exact shares."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._cells import Cells, read_only, tell
from ._options import FilePath, Layer, Style, to_native

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SplitOptions(Style, total=False):
    """The options of `cvtopt split`, with underscores for hyphens. None is an option that is not given."""

    domain: Layer | None
    box: ArrayLike | None
    each: bool
    crs: object
    planar: bool
    simplify: float | None
    n: int | None
    shares: FilePath | ArrayLike | None
    part_area: float | str | None
    count_from: str | None
    by: Layer | tuple[Layer, str] | None
    density: FilePath | ArrayLike | None
    fixed: Layer | None
    islands: Literal["join", "apart"] | None
    seed: int | None
    time_limit: float | None
    threads: int | None
    output: FilePath | Sequence[FilePath] | None
    quiet: bool


class Partition(Cells[_native.SplitOutcome]):
    """The parts, in the input's coordinates. Those with fixed centres come first; the other sites lie inside."""

    @cached_property
    def masses(self) -> NDArray[np.float64] | None:
        """Each part's total of `by` or `density`, as a read-only array, if either was given."""
        masses = self._outcome.masses()
        return None if masses is None else read_only(masses)

    @property
    def features(self) -> NDArray[np.intp] | None:
        """With `each`, the row of each part's feature, from 0."""
        rows = self._outcome.features()
        return None if rows is None else np.array(rows, dtype=np.intp)


def split(**options: Unpack[SplitOptions]) -> Partition:
    """Splits a region into compact, whole parts with exact shares. The keywords are the options of `cvtopt split`.

    region:   domain, box, each, crs, planar, simplify
    parts:    n, shares, part_area, count_from, by, density, fixed, islands
    solver:   seed, time_limit, threads
    output:   output, quiet, show_sites, picture_size

    Layers are given as to `solve`. `by` is a layer, a pair `(layer, column)`, or the text "FILE:COLUMN".
    `part_area` is a number in the layer's units, or a text such as "2ha".

    Bad input raises ValueError. A feature that `each` cannot split is left out, with a CvtoptWarning.
    """
    if unknown := options.keys() - SplitOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument '{min(unknown)}'")
    quiet = options.pop("quiet", False)
    given: dict[str, Any] = dict(options)
    if isinstance(given.get("part_area"), Real):
        given["part_area"] = repr(float(given["part_area"]))
    by = given.get("by")
    if isinstance(by, str):
        given["by_text"] = given.pop("by")
    elif isinstance(by, tuple | list) and len(by) == 2 and isinstance(by[1], str):
        given["by"], given["by_column"] = by
    keywords = to_native(given)
    outcome, messages = _native.split(keywords)
    if (shortfall := outcome.shortfall()) is not None:
        messages.append((shortfall, True))
    tell(messages, quiet)
    return Partition(outcome, keywords, quiet)
