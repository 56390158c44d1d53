"""Meshes of the whole globe."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Cells, read_only
from ._options import FilePath, Guides, Layer, RunOptions, Style
from ._run import check_names, run

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SphereOptions(RunOptions, Style, total=False):
    """The options of `cvtopt sphere`, with underscores for hyphens. None is an option that is not given."""

    n: int | None
    sites: Layer | None
    density: FilePath | ArrayLike | None
    cell_size: float | None
    refine: Guides | None
    refine_within: Guides | None
    growth: float | None
    min_edge: float | None
    radius: float | None
    tol: float | None
    max_iterations: int | None


class SphereMesh(Cells):
    """A mesh of the sphere, whose `sites` are longitudes and latitudes. Its arrays are read-only, and count from 0."""

    @cached_property
    def _arrays(self) -> dict[str, Any]:
        return self._outcome.sphere()

    @cached_property
    def centres(self) -> NDArray[np.float64]:
        """The sites in space, of shape (n, 3), with z towards the north pole and x towards longitude 0."""
        return read_only(self._arrays["sites"].reshape(-1, 3) * self._arrays["radius"])

    @cached_property
    def vertices(self) -> NDArray[np.float64]:
        """The cells' corners in space, of shape (2n - 4, 3)."""
        return read_only(self._arrays["vertices"].reshape(-1, 3) * self._arrays["radius"])

    @cached_property
    def triangles(self) -> NDArray[np.intp]:
        """For each vertex, the three sites whose cells meet there, anticlockwise: the Delaunay triangles."""
        return read_only(self._arrays["triangles"].reshape(-1, 3).astype(np.intp))

    @cached_property
    def rings(self) -> NDArray[np.intp]:
        """The vertices of every cell in turn, anticlockwise: cell k has `rings[offsets[k]:offsets[k + 1]]`."""
        return read_only(self._arrays["rings"].astype(np.intp))

    @cached_property
    def offsets(self) -> NDArray[np.intp]:
        """Where each cell starts in `rings`, and last where they all end."""
        return read_only(self._arrays["offsets"].astype(np.intp))


def sphere(**options: Unpack[SphereOptions]) -> SphereMesh:
    """Meshes the whole sphere. The keywords are the options of `cvtopt sphere`.

    cells:    n, sites, density, cell_size, refine, refine_within, growth, min_edge, radius
    solver:   seed, tol, max_iterations, time_limit, threads
    output:   output, quiet, verbose, colour, dots, show_sites, picture_size

    Layers are given as to `solve`, in degrees unless they state a system. An array of ρ spans the map from -180°
    to 180°, with its first row at the north pole.
    """
    check_names(options, SphereOptions)
    return SphereMesh(*run("sphere", options))
