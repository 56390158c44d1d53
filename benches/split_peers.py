"""Two other ways to cut the square [0, √n]² into n equal parts, and one to put points in equal groups.

Prints JSON with the seconds taken. For the square it also has the largest relative error of an area, and the energy G
about the parts' centroids; for points, the range of the groups' counts.
"""

import argparse
import json
import time

import numpy as np
import shapely
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The PostGIS recipe is ST_GeneratePoints, ST_ClusterKMeans and ST_VoronoiPolygons, with about this many points a part.
POINTS_A_PART = 200
STEPS = 50


def k_means(count: int) -> tuple[float, Floats, float]:
    from scipy.spatial import KDTree

    side, began = count**0.5, time.perf_counter()
    points = np.random.default_rng(0).uniform(0, side, (POINTS_A_PART * count, 2))
    centres = points[:count].copy()
    for _ in range(STEPS):
        nearest = KDTree(centres).query(points)[1]
        members = np.bincount(nearest, minlength=count)
        sums = np.column_stack([np.bincount(nearest, points[:, axis], count) for axis in (0, 1)])
        centres[members > 0] = sums[members > 0] / members[members > 0, None]
    square = shapely.box(0, 0, side, side)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(centres), extend_to=square))
    parts = shapely.intersection(cells, square)
    return time.perf_counter() - began, shapely.area(parts), sum(map(second_moment, parts))


def second_moment(part: shapely.Polygon) -> float:
    ring = shapely.get_coordinates(part) - shapely.get_coordinates(part.centroid)
    start, end = ring[:-1], ring[1:]
    cross = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
    return float(abs(cross @ (start * start + start * end + end * end).sum(axis=1)) / 12)


def transport(sites: Floats, steps: int) -> tuple[float, Floats, float]:
    """pysdot solves for the weights; between its solves, the sites move to their centroids."""
    from pysdot import OptimalTransport
    from pysdot.domain_types import ConvexPolyhedraAssembly

    count, began = len(sites), time.perf_counter()
    domain = ConvexPolyhedraAssembly()
    domain.add_box([0, 0], [count**0.5] * 2, cut_id=2**64 - 1)  # NumPy 2 refuses the default, which is -1
    solver = OptimalTransport(sites, np.ones(count), domain, np.ones(count), obj_max_dw=1e-9)
    solver.adjust_weights()
    for _ in range(steps):
        solver.set_positions(solver.get_centroids())
        solver.adjust_weights()
    seconds = time.perf_counter() - began
    areas, offsets = solver.pd.integrals(), solver.get_centroids() - solver.get_positions()
    return seconds, areas, float(solver.pd.second_order_moments().sum() - areas @ (offsets * offsets).sum(axis=1))


def balanced(points: Floats, count: int) -> dict[str, float]:
    """From one start, where the library's default is ten."""
    from k_means_constrained import KMeansConstrained

    began = time.perf_counter()
    least, most = len(points) // count, -(-len(points) // count)
    groups = KMeansConstrained(count, size_min=least, size_max=most, n_init=1, random_state=0).fit_predict(points)
    return {"seconds": time.perf_counter() - began, "range": int(np.ptp(np.bincount(groups)))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    methods = parser.add_subparsers(dest="method", required=True)
    methods.add_parser("k-means").add_argument("count", type=int, help="the number of parts")
    pysdot = methods.add_parser("pysdot")
    pysdot.add_argument("steps", type=int, help="the moves to the centroids")
    pysdot.add_argument("sites", help="a CSV output of `cvtopt solve`, to start from")
    grouping = methods.add_parser("balanced")
    grouping.add_argument("count", type=int, help="the number of groups")
    grouping.add_argument("points", help="a CSV of x and y, with a header")
    arguments = parser.parse_args()
    if arguments.method == "balanced":
        print(json.dumps(balanced(np.loadtxt(arguments.points, delimiter=",", skiprows=1), arguments.count)))
        return
    if arguments.method == "k-means":
        seconds, areas, moment = k_means(arguments.count)
    else:
        sites = np.loadtxt(arguments.sites, delimiter=",", skiprows=1, usecols=(0, 1))
        seconds, areas, moment = transport(sites, arguments.steps)
    print(json.dumps({"seconds": seconds, "area_error": abs(areas - 1).max(), "piece_energy": moment / len(areas)}))


if __name__ == "__main__":
    main()
