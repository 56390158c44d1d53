"""Meshes of the globe, against SciPy's hull, netCDF4, meshio and Shapely."""

import geopandas
import meshio
import netCDF4
import numpy as np
import pyproj
import pytest
import shapely
from scipy.spatial import ConvexHull, SphericalVoronoi

import cvtopt

RANDOM = np.random.default_rng(0)
SCATTER = np.c_[RANDOM.uniform(-180, 180, 500), np.degrees(np.arcsin(RANDOM.uniform(-1, 1, 500)))]
POLES = [(0, 90), (0, -90)]
LAYOUTS = {
    "four": SCATTER[:4],
    "poles": np.r_[POLES, SCATTER],
    "hemisphere": SCATTER[SCATTER[:, 1] > 20],
    "grid": np.array(POLES + [(x, y) for x in range(-180, 180, 15) for y in range(-75, 90, 15)], float),
}


@pytest.mark.filterwarnings("ignore::cvtopt.CvtoptWarning")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_triangles_are_the_convex_hull(layout):
    mesh = cvtopt.sphere(sites=LAYOUTS[layout], max_iterations=0, radius=1)
    assert np.array_equal(mesh.sites, LAYOUTS[layout])
    hull, (a, b, c) = ConvexHull(mesh.centres), mesh.centres[mesh.triangles].transpose(1, 0, 2)
    assert (a * np.cross(b, c)).sum() / 6 == pytest.approx(hull.volume, rel=1e-12)
    assert mesh.areas.sum() == pytest.approx(4 * np.pi, rel=1e-12)
    # Each four sites of the grid lie on a circle, so either diagonal is right.
    if layout != "grid":
        assert set(map(frozenset, mesh.triangles)) == set(map(frozenset, hull.simplices))
    if layout in ("poles", "grid"):
        assert mesh.areas == pytest.approx(SphericalVoronoi(mesh.centres).calculate_areas(), rel=1e-7)


def test_sites_end_at_their_centroids():
    mesh = cvtopt.sphere(n=300, radius=1)
    for site, ring in zip(mesh.centres, np.split(mesh.rings, mesh.offsets[1:-1]), strict=True):
        normals = np.cross(mesh.vertices[ring], mesh.vertices[np.roll(ring, -1)])
        sines = np.linalg.norm(normals, axis=1)
        moment = (np.arcsin(sines) / sines) @ normals
        assert np.linalg.norm(moment / np.linalg.norm(moment) - site) < 1.1e-4 * np.sqrt(mesh.areas.max())


def test_other_programs_read_the_outputs(command):
    job = "sphere -n 642 --density exp(y/90)"
    command(f"{job} -o mesh.nc -o mesh.vtu -o mesh.geojson -o mesh.csv")
    mesh = cvtopt.sphere(n=642, density="exp(y/90)")
    with netCDF4.Dataset("mesh.nc") as file:
        assert (file.on_a_sphere, file.sphere_radius, file.is_periodic) == ("YES", 6371229, "NO")
        assert file["cellsOnVertex"].dimensions == ("nVertices", "vertexDegree")
        assert np.array_equal(file["cellsOnVertex"][:], mesh.triangles + 1)
        assert np.array_equal(np.transpose([file[f"{axis}Cell"][:] for axis in "xyz"]), mesh.centres)
        assert np.array_equal(np.transpose([file[f"{axis}Vertex"][:] for axis in "xyz"]), mesh.vertices)
        density = np.exp(mesh.sites[:, 1] / 90)
        assert np.asarray(file["meshDensity"]) == pytest.approx(density / density.max(), rel=5e-3)
    assert sum(len(block) for block in meshio.read("mesh.vtu").cells) == 642

    cells = geopandas.read_file("mesh.geojson").geometry.to_numpy()
    assert shapely.is_valid(cells).all()
    assert shapely.area(cells).sum() == pytest.approx(shapely.union_all(cells).area) == pytest.approx(360 * 180)
    assert shapely.intersects_xy(cells, *mesh.sites.T).all()
    areas = [pyproj.Geod(a=6371229, f=0).geometry_area_perimeter(cell)[0] for cell in shapely.segmentize(cells, 0.5)]
    assert areas == pytest.approx(mesh.areas, rel=1e-2)

    command(f"{job} --sites mesh.csv -o again.csv")
    assert np.loadtxt("again.csv", delimiter=",", skiprows=1)[:, :2] == pytest.approx(mesh.sites, abs=1e-9)


def test_a_region_across_the_antimeridian_has_its_width():
    region = shapely.MultiPolygon([shapely.box(160, 50, 180, 80), shapely.box(-180, 50, -150, 80)])
    mesh = cvtopt.sphere(cell_size=1000e3, refine_within=[(region, 150e3)], min_edge=0.6)
    inside = shapely.contains_xy(region, *mesh.sites.T)
    assert np.sqrt(mesh.areas[inside].mean()) == pytest.approx(150e3, rel=0.05)
    assert np.sqrt(mesh.areas[mesh.sites[:, 1] < -30].mean()) == pytest.approx(1000e3, rel=0.05)


def test_a_global_raster_has_its_first_row_in_the_north():
    mesh = cvtopt.sphere(n=900, density=np.repeat([[4.0], [1.0]], 90, axis=0).repeat(360, axis=1), min_edge=0.6)
    assert (mesh.sites[:, 1] > 0).sum() == pytest.approx(600, rel=0.03)


def test_obtuse_triangles_are_counted_and_warned_of():
    with pytest.warns(cvtopt.CvtoptWarning) as warnings:
        mesh = cvtopt.sphere(sites=SCATTER, max_iterations=0)
    corners = mesh.centres[mesh.triangles]
    short, middle, long = np.sort(((corners - np.roll(corners, 1, axis=1)) ** 2).sum(axis=2)).T
    assert mesh.summary["obtuse_triangles"] == (long > short + middle).sum() > 0
    assert any("obtuse" in str(warning.message) for warning in warnings)


def test_a_graded_globe_is_coloured_by_width_unless_told_otherwise(tmp_path):
    mesh = cvtopt.sphere(n=200, density="exp(y/40)", min_edge=0.6)
    pictures = {}
    for colour in (None, "width", "plain"):
        mesh.save(tmp_path / "globe.svg", colour=colour)
        pictures[colour] = (tmp_path / "globe.svg").read_text()
    assert pictures[None] == pictures["width"] != pictures["plain"]
