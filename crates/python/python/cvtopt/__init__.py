"""Equal parts, solver meshes and stipples, from centroidal Voronoi tessellations.

>>> import cvtopt
>>> result = cvtopt.solve(n=8, domain=(0, 0, 4, 2), equal_area=True)
>>> result.sites.shape, bool(abs(result.areas - 1).max() < 1e-9)
((8, 2), True)
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from . import _native
from ._options import Layer, Options, Style, is_array
from ._result import Evaluation, GridProps, Result
from ._run import CvtoptWarning, check_names, run
from ._sphere import SphereMesh, SphereOptions, sphere
from ._split import Partition, SplitOptions, split
from ._stipple import Stipple, StippleOptions, stipple

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "CvtoptWarning",
    "Evaluation",
    "GridProps",
    "Options",
    "Partition",
    "Result",
    "SphereMesh",
    "SphereOptions",
    "SplitOptions",
    "Stipple",
    "StippleOptions",
    "Style",
    "evaluate",
    "solve",
    "sphere",
    "split",
    "stipple",
]
__version__: str = _native.VERSION


def solve(*, sites: Layer | None = None, **options: Unpack[Options]) -> Result:
    """Optimises the sites. The keywords are the options of `cvtopt solve`, with underscores for hyphens.

    domain:      domain, box, shape, crs, planar, simplify
    cells:       n, sites, fixed, merge_sites, density, cell_size, refine, refine_within, growth
    mesh:        convex, edges_on, centres_on, reaches, barriers
    guarantees:  equal_area, areas, equal_mass, min_edge
    objective:   energy_weight, area_weight, size, edge_weight, edge_ratio, midpoint_weight
    solver:      start, seed, restarts, method, gradient, tol, pgtol, max_iterations, time_limit, threads
    output:      output, quiet, verbose, colour, dots, show_sites, picture_size

    `domain` is a path, bounds `(x0, y0, x1, y1)`, or anything with `__geo_interface__`. `sites` and `fixed`
    are paths, geometries, data frames or arrays of shape (n, 2). `refine`, `refine_within`, `edges_on` and
    `centres_on` are lists of `(features, width)` pairs, in which the width may be a column's name.
    `density` is a formula, an image or its path, or a 2-D array of ρ whose first row is the top.

    Geometry that states no coordinate system, and whose numbers fit, is longitude and latitude unless
    `planar=True`.

    Bad input raises ValueError. A run that reaches a limit or misses a guarantee returns its best result,
    with a CvtoptWarning.
    """
    check_names(options, Options)
    return Result(*run("solve", {**options, "sites": sites}))


def evaluate(sites: Layer | None = None, **options: Unpack[Options]) -> Evaluation:
    """Builds and measures the cells of `sites`, and moves nothing. The keywords are those of `solve`.

    `sites` may also be a flat array x0, y0, x1, y1, …, and the result unpacks as `value, gradient`, so
    `scipy.optimize.minimize(lambda x: evaluate(x, domain=...), x0, jac=True)` works.
    """
    shape = None
    if sites is not None and is_array(sites):
        array = np.asanyarray(sites)
        shape = array.shape
        sites = array.reshape(-1, 2) if array.ndim == 1 and array.size % 2 == 0 else array
    check_names(options, Options)
    return Evaluation(*run("eval", {**options, "sites": sites}), shape)
