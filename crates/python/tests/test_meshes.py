"""Meshes of a holed domain in many parts, read back by flopy, meshio, GeoPandas and Shapely."""

import itertools
from pathlib import Path

import flopy
import geopandas
import meshio
import numpy as np
import pytest
import shapely

import cvtopt


def blob(x, y, radius, corners):
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    radii = radius * (1 + 0.15 * np.sin(5 * angles))
    return shapely.Polygon(np.c_[500_000 + x + radii * np.cos(angles), 8_000_000 + y + radii * np.sin(angles)])


# A mainland with a fjord, a pond and a lake; an island in the lake; and three at sea.
FJORD = shapely.box(500_200, 8_000_090, 501_300, 8_000_110)
WATER = shapely.union_all([FJORD, blob(-300, 200, 250, 20), blob(100, -500, 15, 6)])
ISLANDS = [blob(-300, 200, 60, 9), blob(1500, 600, 200, 15), blob(-1300, -700, 30, 7), blob(1300, -900, 12, 5)]
DOMAIN = shapely.union_all([blob(0, 0, 1000, 70) - WATER, *ISLANDS])


@pytest.fixture(scope="module", params=[4, 30, 300])
def folder(request, command, tmp_path_factory):
    path = tmp_path_factory.mktemp("mesh")
    geopandas.GeoSeries([DOMAIN], crs=32718).to_file(path / "domain.shp")
    outputs = " ".join(f"-o cells.{kind}" for kind in ["csv", "disv", "vtu", "geojson", "shp"])
    command(f"solve --domain domain.shp -n {request.param} --start random {outputs}", cwd=path)
    return path


def read_disv(path):
    """Loads the file as the grid of a model, as MODFLOW would find it."""
    simulation = flopy.mf6.MFSimulation(sim_ws=".")
    flopy.mf6.ModflowTdis(simulation)
    flopy.mf6.ModflowIms(simulation)
    flopy.mf6.ModflowGwf(simulation, modelname="model")
    simulation.write_simulation(silent=True)
    Path("model.nam").write_text("BEGIN PACKAGES\n  DISV6 model.disv disv\nEND PACKAGES\n")
    Path("model.disv").write_bytes(path.read_bytes())
    return flopy.mf6.MFSimulation.load(sim_ws=".", verbosity_level=0).get_model().modelgrid


def assert_tiles(cells):
    assert shapely.is_valid(cells).all()
    assert shapely.coverage_is_valid(cells)
    assert shapely.area(cells).sum() == pytest.approx(DOMAIN.area, rel=1e-9)
    assert shapely.symmetric_difference(shapely.union_all(cells), DOMAIN).area < 1e-9 * DOMAIN.area


def touching(cells):
    """The pairs of cells that share a length of edge, by geometry alone."""
    first, second = shapely.STRtree(cells).query(cells, "intersects")
    shared = (first != second) & (shapely.length(shapely.intersection(cells[first], cells[second])) > 0)
    return set(zip(first[shared].tolist(), second[shared].tolist(), strict=True))


def assert_mesh(points, rings, anticlockwise):
    """Checks orientation and cover, and that vertex numbers find the true neighbours. Returns the cells."""
    cells = np.array([shapely.Polygon(points[ring]) for ring in rings])
    assert (shapely.is_ccw(shapely.get_exterior_ring(cells)) == anticlockwise).all()
    assert_tiles(cells)
    assert len(np.unique(points, axis=0)) == len(points)
    owner = {edge: cell for cell, ring in enumerate(rings) for edge in itertools.pairwise([*ring, ring[0]])}
    assert len(owner) == sum(map(len, rings))
    assert {(cell, owner[b, a]) for (a, b), cell in owner.items() if (b, a) in owner} == touching(cells)
    coast = sum(np.linalg.norm(points[a] - points[b]) for a, b in owner if (b, a) not in owner)
    assert coast == pytest.approx(DOMAIN.length, rel=1e-9)
    return cells


def test_the_domain_has_holes_and_parts():
    assert (len(DOMAIN.geoms), shapely.get_num_interior_rings(DOMAIN.geoms).sum()) == (5, 2)


def test_flopy_reads_disv(folder):
    grid = read_disv(folder / "cells.disv")
    cells = assert_mesh(grid.verts, grid.iverts, anticlockwise=False)
    assert shapely.contains_xy(cells, grid.xcellcenters, grid.ycellcenters).all()
    neighbours = grid.neighbors(method="rook")
    assert {(cell, other) for cell, others in neighbours.items() for other in others} == touching(cells)


@pytest.mark.filterwarnings("ignore::cvtopt.CvtoptWarning")
def test_gridprops_are_the_disv_file(folder):
    result = cvtopt.evaluate(folder / "cells.csv", domain=DOMAIN)
    properties = result.gridprops()
    assert set(properties) == {"ncpl", "nvert", "vertices", "cell2d"}
    model = flopy.mf6.ModflowGwf(flopy.mf6.MFSimulation())
    flopy.mf6.ModflowGwfdisv(model, nlay=1, top=1, botm=0, **properties)
    grid, written = model.modelgrid, read_disv(folder / "cells.disv")
    assert grid.iverts == written.iverts
    assert np.array_equal(grid.verts, written.verts)
    assert np.array_equal(grid.xcellcenters, written.xcellcenters)
    assert np.array_equal(result.grid_sites(), np.concatenate(meshio.read(folder / "cells.vtu").cell_data["site"]))


def test_meshio_reads_vtu(folder):
    mesh = meshio.read(folder / "cells.vtu")
    assert {block.type for block in mesh.cells} == {"polygon"}
    rings = [ring.tolist() for block in mesh.cells for ring in block.data]
    cells = assert_mesh(mesh.points[:, :2], rings, anticlockwise=True)
    assert np.concatenate(mesh.cell_data["area"]) == pytest.approx(shapely.area(cells), rel=1e-9)


@pytest.mark.parametrize(("name", "anticlockwise"), [("cells.geojson", True), ("cells.shp", False)])
def test_geopandas_reads_maps(folder, name, anticlockwise):
    frame = geopandas.read_file(folder / name)
    cells = frame.geometry.to_numpy()
    assert frame.crs.to_epsg() == 32718
    assert_tiles(cells)
    for part in shapely.get_parts(cells):
        assert part.exterior.is_ccw == anticlockwise
        assert all(hole.is_ccw != anticlockwise for hole in part.interiors)
    rows = np.loadtxt(folder / "cells.csv", delimiter=",", skiprows=1, usecols=(0, 1, 2))
    assert frame[["site_x", "site_y", "area"]].to_numpy() == pytest.approx(rows, rel=1e-14)
    assert shapely.area(cells) == pytest.approx(rows[:, 2], rel=1e-9)
    # Neighbours meet on the bisector of their sites.
    for first, second in touching(cells):
        shared = shapely.get_coordinates(cells[first] & cells[second])
        near, far = (np.linalg.norm(shared - rows[cell, :2], axis=1) for cell in (first, second))
        assert near == pytest.approx(far, abs=1e-6)
