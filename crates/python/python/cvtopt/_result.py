"""What `solve` and `evaluate` return."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from ._cells import Cells, tell
from ._native import Outcome


class GridProps(TypedDict):
    """The arguments of flopy's `ModflowGwfdisv` that describe the cells."""

    ncpl: int
    nvert: int
    vertices: list[list[float]]
    cell2d: list[list[float]]


class Result(Cells[Outcome]):
    """Sites and their cells, in the input's coordinates. The fixed sites come first."""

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
