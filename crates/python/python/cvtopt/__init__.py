"""Centroidal Voronoi tessellations of real outlines, with equal areas and no short edges.

>>> import cvtopt
>>> result = cvtopt.solve(n=8, domain=(0, 0, 4, 2), equal_area=True)
>>> result.sites.shape, bool(abs(result.areas - 1).max() < 1e-9)
((8, 2), True)
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from . import _native
from ._cells import CvtoptWarning, tell
from ._options import Layer, Options, Style, is_array, to_native
from ._result import Evaluation, GridProps, Result
from ._split import Partition, SplitOptions, split

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "CvtoptWarning",
    "Evaluation",
    "GridProps",
    "Options",
    "Partition",
    "Result",
    "SplitOptions",
    "Style",
    "evaluate",
    "solve",
    "split",
]
__version__: str = _native.VERSION


def solve(*, sites: Layer | None = None, **options: Unpack[Options]) -> Result:
    """Optimises the sites. The keywords are the options of `cvtopt solve`, with underscores for hyphens.

    domain:      domain, box, crs, planar, simplify
    cells:       n, sites, fixed, density, cell_size, refine, growth
    guarantees:  equal_area, areas, equal_mass, min_edge
    objective:   energy_weight, area_weight, size, edge_weight, edge_ratio, midpoint_weight
    solver:      start, seed, restarts, method, gradient, tol, pgtol, max_iterations, time_limit, threads
    output:      output, quiet, colour, dots, show_sites, picture_size

    `domain` is a path, bounds `(x0, y0, x1, y1)`, or anything with `__geo_interface__`. `sites` and `fixed`
    are paths, geometries or arrays of shape (n, 2). `refine` is a list of `(features, width)` pairs.
    `density` is a formula, the path of an image, or a 2-D array of ρ whose first row is the top.

    Geometry that states no coordinate system, and whose numbers fit, is longitude and latitude unless
    `planar=True`.

    Bad input raises ValueError. A run that reaches a limit or misses a guarantee returns its best result,
    with a CvtoptWarning.
    """
    quiet, keywords = options.pop("quiet", False), to_native({**options, "sites": sites})
    outcome, messages = _run(keywords, evaluate=False)
    tell(messages, quiet)
    return Result(outcome, keywords, quiet)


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
    quiet, keywords = options.pop("quiet", False), to_native({**options, "sites": sites})
    outcome, messages = _run(keywords, evaluate=True)
    tell(messages, quiet)
    return Evaluation(outcome, keywords, quiet, shape)


def _run(keywords: dict[str, object], *, evaluate: bool) -> tuple[_native.Outcome, list[tuple[str, bool]]]:
    outcome, messages = _native.run(keywords, evaluate)
    if (shortfall := outcome.shortfall()) is not None:
        messages.append((shortfall, True))
    return outcome, messages
