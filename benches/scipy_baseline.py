"""A CVT of the square [0, √n]² by SciPy's L-BFGS-B, with no Python loop over the sites.

Prints JSON: the seconds spent minimising, the evaluations, and the energy G that was reached.
"""

import argparse
import json
import time

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, minimize
from scipy.spatial import Delaunay

Floats = NDArray[np.float64]

# A site on a wall would coincide with its mirror image.
INSET = 1e-4


def cell_integrals(sites: Floats, side: float, margin: float) -> tuple[float, float, Floats]:
    """The cells' total area and energy, and each cell's first moment about its site.

    Sites within `margin` of a wall are mirrored in it, which makes the wall a Voronoi edge.
    """
    count = len(sites)
    parts = [sites]
    for axis in (0, 1):
        for wall in (0.0, side):
            images = sites[np.abs(sites[:, axis] - wall) < margin]
            images[:, axis] = 2 * wall - images[:, axis]
            parts.append(images)
    points = np.concatenate(parts)
    triangles = Delaunay(points).simplices
    corners = (points[:, 0] + 1j * points[:, 1])[triangles]

    # About each corner: the midpoints of its two edges, and the circumcentre.
    ahead = (np.roll(corners, -1, axis=1) - corners) / 2
    behind = (np.roll(corners, 1, axis=1) - corners) / 2
    own = triangles < count
    owner, ahead, behind = triangles[own], ahead[own], behind[own]
    ahead_squared, behind_squared = dot(ahead, ahead), dot(behind, behind)
    centre = 1j * (ahead * behind_squared - behind * ahead_squared) / cross(ahead, behind)

    # The corner's share of its cell is two signed right triangles.
    first, second = cross(ahead, centre) / 2, cross(centre, behind) / 2
    area = first + second
    energy = (first * ahead_squared + second * behind_squared) / 3 + area * dot(centre, centre) / 6
    moment = (first * ahead + second * behind + area * centre) / 3
    moments = np.column_stack([np.bincount(owner, part, count) for part in (moment.real, moment.imag)])
    return float(area.sum()), float(energy.sum()), moments


def dot(a: NDArray[np.complex128], b: NDArray[np.complex128]) -> Floats:
    return a.real * b.real + a.imag * b.imag


def cross(a: NDArray[np.complex128], b: NDArray[np.complex128]) -> Floats:
    return a.real * b.imag - a.imag * b.real


def energy_and_gradient(coordinates: Floats, side: float) -> tuple[float, Floats]:
    sites = coordinates.reshape(-1, 2)
    count = len(sites)
    # A narrow band of images is nearly always enough; the cells' total area tells.
    for margin in (4.0, np.inf):
        area, energy, moments = cell_integrals(sites, side, margin)
        if abs(area / count - 1) < 1e-9:
            return energy / count, moments.ravel() * (-2 / count)
    raise ArithmeticError("the cells do not tile the square")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, help="the number of sites")
    parser.add_argument("iterations", type=int, help="the most iterations")
    parser.add_argument("output", help="a CSV file for the final sites")
    arguments = parser.parse_args()

    side = arguments.count**0.5
    start = np.random.default_rng(0).uniform(INSET, side - INSET, 2 * arguments.count)
    began = time.perf_counter()
    result = minimize(
        energy_and_gradient,
        start,
        args=(side,),
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(INSET, side - INSET),
        options={"maxcor": 5, "maxiter": arguments.iterations, "gtol": 1e-8, "ftol": 0},
    )
    seconds = time.perf_counter() - began
    np.savetxt(arguments.output, result.x.reshape(-1, 2), delimiter=",", header="x,y", comments="")
    print(json.dumps({"seconds": seconds, "evaluations": result.nfev, "energy": result.fun}))


if __name__ == "__main__":
    main()
