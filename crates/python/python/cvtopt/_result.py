"""What `solve` and `evaluate` return."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from ._cells import Cells
from ._native import Outcome
from ._run import tell


class GridProps(TypedDict):
    """The arguments of flopy's `ModflowGwfdisv` that describe the cells."""

    ncpl: int
    nvert: int
    vertices: list[list[float]]
    cell2d: list[list[float]]


class Result(Cells):
    """Sites and their cells, in the input's coordinates. The fixed sites come first."""

    def gridprops(self) -> GridProps:
        """The mesh for flopy, as in `ModflowGwfdisv(model, nlay=1, top=1, botm=0, **result.gridprops())`.

        For longitude and latitude it is in metres of the projection `grid_crs`.
        """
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
        _, cells, _ = self._outcome.mesh()
        return np.array([site for site, _, _ in cells], dtype=np.intp)

    def mesh_cells(self) -> NDArray[np.intp]:
        """For each site, such as a well, its main cell in `gridprops`; -1 if it has none."""
        sites, first_cells = np.unique(self.grid_sites(), return_index=True)
        cells = np.full(len(self.sites), -1, dtype=np.intp)
        cells[sites] = first_cells
        return cells

    @property
    def grid_crs(self) -> str | None:
        """The coordinate system of `gridprops`: `crs`, or for longitude and latitude a projection as PROJ's text."""
        projection, _ = self._outcome.projection_and_zones()
        return projection or self.crs

    def zones(self) -> NDArray[np.intp]:
        """For each cell of `gridprops`, the polygon of `edges_on` or `refine_within` that it is in, from 1; or 0."""
        _, zones = self._outcome.projection_and_zones()
        return np.array(zones or [0] * len(self.grid_sites()), dtype=np.intp)

    def reaches(self) -> list[dict[str, Any]]:
        """The cells of `gridprops` along each line of `centres_on`, in order.

        Each row has `layer`, `feature`, `mesh_cell` and `length`, and then the feature's attributes.
        """
        return _rows(self._outcome.reaches(), ["mesh_cell"])

    def barriers(self) -> list[dict[str, Any]]:
        """The pairs of cells of `gridprops` across each line of `edges_on`, in order.

        Each row has `layer`, `feature`, `left_cell`, `right_cell` and `length`, and then the feature's attributes.
        """
        return _rows(self._outcome.barriers(), ["left_cell", "right_cell"])


def _rows(table: list[tuple[str, list[Any]]], cell_columns: list[str]) -> list[dict[str, Any]]:
    """The rows of a table of the native module's, whose cells count from 1."""
    columns: dict[str, list[Any]] = {}
    for name, values in table:
        while name in columns:
            name += "_1"
        columns[name] = [cell - 1 for cell in values] if name in cell_columns else values
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


class Evaluation(Result):
    """A result that is also the pair `(value, gradient)`, which SciPy's optimisers take with `jac=True`."""

    def __init__(self, outcome: Outcome, style: dict[str, object], quiet: bool, shape: tuple[int, ...] | None) -> None:
        super().__init__(outcome, style, quiet)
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
