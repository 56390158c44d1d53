"""The module among NumPy, SciPy, Shapely and GeoPandas."""

import doctest
import signal
import threading
import time
from pathlib import Path

import geopandas
import numpy as np
import pyproj
import pytest
import scipy.optimize
import shapely

import cvtopt

SQUARES = np.array([[0.5, 0.5], [1.5, 0.5], [0.5, 1.5], [1.5, 1.5]])
ENDLESS = dict(n=3000, method="lloyd", tol=0, threads=1)


def test_the_docstring_runs():
    assert doctest.testmod(cvtopt) == (0, 3)


def test_types_are_shipped():
    assert {"py.typed", "_native.pyi"} <= {path.name for path in Path(cvtopt.__file__).parent.iterdir()}


@pytest.mark.parametrize(
    "sites",
    [
        SQUARES.tolist(),
        np.asfortranarray(SQUARES),
        SQUARES.astype(">f4"),
        np.repeat(SQUARES, 2, axis=0)[::2],
        SQUARES.ravel(),
        shapely.MultiPoint(SQUARES),
        shapely.points(SQUARES),
        geopandas.GeoSeries(shapely.points(SQUARES)),
    ],
)
def test_sites_come_in_any_form(sites):
    result = cvtopt.evaluate(sites)
    assert np.array_equal(result.sites, SQUARES)
    assert result.value == pytest.approx(1 / 6, rel=1e-14)


@pytest.mark.parametrize(
    "domain",
    [
        (0, 0, 4, 2),
        np.array([0, 0, 4, 2]),
        [(0, 0), (4, 0), (4, 2), (0, 2)],
        shapely.box(0, 0, 4, 2).__geo_interface__,
        [shapely.box(0, 0, 3, 2), shapely.box(2, 0, 4, 2)],
        geopandas.GeoDataFrame({"depth": [np.nan]}, geometry=[shapely.box(0, 0, 4, 2)]),
    ],
)
def test_domains_come_in_any_form(domain):
    assert cvtopt.evaluate(SQUARES, domain=domain, planar=True).areas.tolist() == [1, 3, 1, 3]


def test_refinements_come_in_any_form():
    np.savetxt("points.csv", SQUARES, delimiter=",")
    forms = [[(SQUARES, 0.5)], (shapely.MultiPoint(SQUARES), 0.5), "points.csv:0.5", {Path("points.csv"): 0.5}]
    values = {cvtopt.evaluate(SQUARES, box=(0, 0, 9, 9), cell_size=3, refine=form, planar=True).value for form in forms}
    assert len(values) == 1
    assert values != {cvtopt.evaluate(SQUARES, box=(0, 0, 9, 9)).value}


def test_a_raster_is_rho_with_its_first_row_on_top():
    raster = np.zeros((2, 3), dtype=np.uint8)
    raster[0, 2] = 7
    for array in [raster, np.asfortranarray(raster, dtype=float)]:
        result = cvtopt.solve(n=1, density=array, start="random")
        assert result.sites[0] == pytest.approx([2.5, 1.5], abs=1e-3)
        assert result.areas[0] == 6


@pytest.mark.parametrize(
    ("keywords", "kind", "message"),
    [
        (dict(n=-1), ValueError, "n is -1"),
        (dict(n=2.5), TypeError, "^n: "),
        (dict(n=2, equal_areas=True), TypeError, "equal_areas"),
        (dict(n=2, domain=(0, 0, 1)), ValueError, "four bounds"),
        (dict(n=2, domain=shapely.Point(0, 0)), ValueError, "--domain: holds no polygon"),
        (dict(n=2, domain=object()), TypeError, "domain must be"),
        (dict(sites=np.ones((3, 3))), ValueError, r"shape \(3, 3\)"),
        (dict(sites=np.ones((0, 2))), ValueError, "no points"),
        (dict(sites=[[0, 0], [1, 1], [0, 0]]), ValueError, "index 2.*index 0"),
        (dict(sites=[[0, 0], [np.nan, 1]]), ValueError, "index 1.*not finite"),
        (dict(areas=[1, -1]), ValueError, "--areas: area 1"),
        (dict(areas=[]), ValueError, "0 areas"),
        (dict(n=2, density=[[1, -1]]), ValueError, "column 1 of row 0"),
        (dict(n=2, density=np.ones((0, 3))), ValueError, "--density"),
        (dict(n=2, density=np.ma.masked_equal([[1, 9]], 9)), ValueError, "masked"),
        (dict(box=(0, 0, 1, 1), cell_size=1, refine=[SQUARES]), ValueError, "pairs"),
    ],
)
def test_bad_arguments_are_named(keywords, kind, message):
    with pytest.raises(kind, match=message):
        cvtopt.solve(**keywords)


def test_saving_spares_the_inputs():
    np.savetxt("sites.csv", SQUARES, delimiter=",")
    with pytest.raises(ValueError, match="is the input"):
        cvtopt.evaluate("sites.csv").save("cells.svg", "sites.csv")
    assert not Path("cells.svg").exists()


def test_a_shortfall_is_a_warning_at_the_callers_line():
    with pytest.warns(cvtopt.CvtoptWarning, match="guarantee is not met") as caught:
        result = cvtopt.solve(fixed=SQUARES, box=(0, 0, 4, 2), equal_area=True)
    assert caught[0].filename == __file__
    assert not result.summary["converged"]
    with pytest.warns(cvtopt.CvtoptWarning, match="--max-iterations 1"):
        cvtopt.solve(n=50, max_iterations=1)


def test_a_notebook_gets_a_picture():
    result = cvtopt.evaluate(SQUARES, colour="edge-ratio")
    assert "edge ratio" in result._repr_svg_()
    assert result._repr_png_().startswith(b"\x89PNG")
    assert repr(result).startswith("4 cells")


@pytest.mark.parametrize("crs", ["EPSG:32718", "+proj=laea +lat_0=10 +lon_0=20 +ellps=WGS84"])
def test_geopandas_goes_in_and_out(crs):
    # Small numbers, which only the stated system keeps from being degrees.
    region = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 6, 4) - shapely.box(1, 1, 2, 2)], crs=crs)
    result = cvtopt.solve(domain=region, n=5, equal_area=True, output="cells.geojson")
    cells = geopandas.GeoDataFrame.from_features(result, crs=result.crs)
    assert cells.area.to_numpy() == pytest.approx(np.full(5, 23 / 5), rel=1e-9)
    assert np.array_equal(cells[["site_x", "site_y"]], result.sites)
    assert result.crs == (crs if crs.startswith("EPSG") else None)
    assert geopandas.read_file("cells.geojson").crs == region.crs
    # NAD27 cannot be reprojected without a grid.
    with pytest.raises(ValueError, match="different coordinate systems"):
        cvtopt.evaluate(geopandas.GeoSeries(shapely.points(SQUARES), crs=26715), domain=region)


def test_plots_of_a_frame_in_web_mercator_go_to_a_field_device():
    field = geopandas.GeoDataFrame(geometry=[shapely.box(1110000, 8380000, 1111000, 8381000)], crs=3857)
    cvtopt.split(domain=field, part_area="10ha", output="plots.kml")
    plots = geopandas.read_file("plots.kml")
    areas = [pyproj.Geod(ellps="WGS84").geometry_area_perimeter(plot)[0] for plot in plots.geometry]
    assert areas == pytest.approx([1e5, 1e5, 52147.76], rel=1.4e-5)


def test_parts_are_equal_on_the_ground(caplog):
    land = shapely.Polygon([(5, 58), (30, 60), (28, 71), (12, 66)])
    result = cvtopt.solve(domain=land, n=7, equal_area=True)
    assert "--planar" in caplog.text
    cells = geopandas.GeoDataFrame.from_features(result).geometry
    areas = [pyproj.Geod(ellps="WGS84").geometry_area_perimeter(cell)[0] for cell in cells]
    assert areas == pytest.approx(result.areas, rel=1e-4)
    caplog.clear()
    cvtopt.evaluate(result.sites, domain=land, quiet=True)
    assert caplog.text == ""


@pytest.mark.parametrize("planar", [True, False])
def test_the_gradient_matches_differences(planar):
    problem = dict(domain=shapely.box(5, 50, 15, 60), planar=planar, fixed=[[7, 52]], quiet=True)
    problem |= dict(area_weight=1, size="x*y/550", density="x+y^2")
    sites = np.random.default_rng(0).uniform([5, 50], [15, 60], (4, 2))
    steps = 1e-4 * np.eye(8).reshape(8, 4, 2)
    ahead, behind = ([cvtopt.evaluate(sites + step, **problem).value for step in way] for way in (steps, -steps))
    _, gradient = cvtopt.evaluate(sites, **problem)
    assert gradient == pytest.approx((np.subtract(ahead, behind) / 2e-4).reshape(4, 2), rel=1e-5, abs=1e-7)


def test_scipy_finds_the_four_squares():
    start = SQUARES.ravel() + np.random.default_rng(0).normal(0, 0.1, 8)
    found = scipy.optimize.minimize(lambda x: cvtopt.evaluate(x, area_weight=1), start, jac=True, tol=1e-9)
    assert found.fun == pytest.approx(1 / 6, rel=1e-6)


@pytest.fixture
def ctrl_c_is_heard():
    """A process started in the background inherits an ignored SIGINT, and Python then sets no handler."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c_is_heard")
def test_ctrl_c_stops_a_solve():
    timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    began = time.monotonic()
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        cvtopt.solve(**ENDLESS, time_limit=60, output="best.csv")
    assert time.monotonic() - began < 30
    assert len(Path("best.csv").read_text().splitlines()) == 3001


@pytest.mark.filterwarnings("ignore::cvtopt.CvtoptWarning")
def test_other_threads_run_during_a_solve():
    worker = threading.Thread(target=cvtopt.solve, kwargs=ENDLESS | {"time_limit": 1})
    worker.start()
    turns = 0
    while worker.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns > 20
