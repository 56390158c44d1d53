"""A convex grid that follows rivers and faults, in a real MODFLOW 6 executable."""

import shutil

import flopy
import geopandas
import numpy as np
import pytest
import shapely
from conftest import ROOT

import cvtopt

EXAMPLES = ROOT / "examples"
RIVERS, FAULTS, WELLS = EXAMPLES / "rivers.geojson", EXAMPLES / "faults.geojson", EXAMPLES / "wells.csv"
ZONE = shapely.Polygon([(414_000, 6_005_000), (416_000, 6_004_800), (415_500, 6_006_500)])
needs_modflow = pytest.mark.skipif(not shutil.which("mf6"), reason="mf6 is not on the path")


@pytest.fixture(scope="module")
def result():
    return cvtopt.solve(
        domain=EXAMPLES / "basin.geojson",
        cell_size=500,
        fixed=WELLS,
        refine=[(WELLS, 50)],
        centres_on=[(RIVERS, 130)],
        edges_on=[(FAULTS, 200), (ZONE, 200)],
        convex=True,
        min_edge=0.3,
    )


@pytest.fixture(scope="module")
def cells(result):
    grid = result.gridprops()
    vertices = np.array(grid["vertices"])[:, 1:]
    return np.array([shapely.Polygon(vertices[row[4:]]) for row in grid["cell2d"]])


def heads(result, cells, at_the_rim, barriers=()):
    """The steady heads, when the cells on the outline are held."""
    simulation = flopy.mf6.MFSimulation(sim_ws=".")
    flopy.mf6.ModflowTdis(simulation)
    flopy.mf6.ModflowIms(simulation, inner_dvclose=1e-11, outer_dvclose=1e-10, inner_maximum=1000)
    model = flopy.mf6.ModflowGwf(simulation, modelname="model")
    flopy.mf6.ModflowGwfdisv(model, nlay=1, top=10, botm=0, **result.gridprops())
    flopy.mf6.ModflowGwfnpf(model)
    flopy.mf6.ModflowGwfic(model)
    rim = np.flatnonzero(shapely.intersects(cells, shapely.union_all(cells).boundary))
    flopy.mf6.ModflowGwfchd(model, stress_period_data=[((0, cell), at_the_rim[cell]) for cell in rim])
    if barriers:
        flopy.mf6.ModflowGwfhfb(model, stress_period_data=barriers)
    flopy.mf6.ModflowGwfoc(model, head_filerecord="model.hds", saverecord=[("HEAD", "ALL")])
    simulation.write_simulation(silent=True)
    assert simulation.run_simulation(silent=True)[0]
    return model.output.head().get_data().ravel()


@needs_modflow
def test_a_linear_head_is_recovered(result, cells):
    linear = (result.sites - result.sites.mean(axis=0)) @ [1e-3, 4e-4]
    # flopy writes coordinates to nine digits, which here is a centimetre.
    assert heads(result, cells, linear) == pytest.approx(linear, abs=1e-5 * np.ptp(linear))


@needs_modflow
def test_the_barriers_of_a_fault_leave_no_gap(result, cells):
    fault = geopandas.read_file(FAULTS).geometry[0]
    west = shapely.contains_xy(shapely.Polygon([*fault.coords, (0, 7e6), (0, 5e6)]), *result.sites.T).astype(float)
    rows = [row for row in result.barriers() if row.get("name") == "Long fault"]
    barriers = [((0, row["left_cell"]), (0, row["right_cell"]), 1e-12) for row in rows]
    assert heads(result, cells, west, barriers) == pytest.approx(west, abs=1e-6)


def test_the_tables_agree_with_the_cells(result, cells):
    assert shapely.contains_xy(cells[result.mesh_cells()[:5]], *result.sites[:5].T).all()
    assert cells[result.zones() == 1].size > 20
    assert shapely.union_all(cells[result.zones() == 1]).symmetric_difference(ZONE).area < 0.02 * ZONE.area
    for feature, river in enumerate(geopandas.read_file(RIVERS).geometry):
        rows = [row for row in result.reaches() if row["feature"] == feature]
        lengths = np.bincount([row["mesh_cell"] for row in rows], [row["length"] for row in rows], len(cells))
        assert lengths == pytest.approx(shapely.length(shapely.intersection(cells, river)), abs=1e-5)


def test_every_output_shows_the_same_cells(result, cells):
    assert shapely.area(shapely.symmetric_difference(result.to_geodataframe().geometry.to_numpy(), cells)).max() < 1e-6
    assert result.areas == pytest.approx(shapely.area(cells), rel=1e-9)
