"""`split`, judged by Shapely and pyproj."""

import json
from pathlib import Path

import geopandas
import numpy as np
import pandas
import pyproj
import pytest
import shapely

import cvtopt

REGION = Path(__file__).resolve().parents[3] / "examples/region.geojson"
# Edges are written straight in degrees, which changes an area by this much at most: see docs/systems.md.
ON_THE_GROUND = 1.4e-5
UTM = "EPSG:32718"


def frame(result):
    return geopandas.GeoDataFrame.from_features(result, crs=result.crs)


def true_areas(parts):
    geod = pyproj.Geod(ellps="WGS84")
    return np.array([geod.geometry_area_perimeter(shapely.segmentize(part, 1e-3))[0] for part in parts.geometry])


def test_the_command_and_the_module_give_the_same_valid_coverage(command):
    command(f"split --domain {REGION} -n 24 --seed 2 -o parts.geojson")
    result = cvtopt.split(domain=REGION, n=24, seed=2, quiet=True)
    assert result.__geo_interface__ == json.loads(Path("parts.geojson").read_text())
    parts = frame(result)
    assert parts.is_valid.all()
    assert shapely.coverage_is_valid(parts.geometry.values)
    assert shapely.contains_xy(parts.geometry.values, *result.sites.T).all()
    assert true_areas(parts) == pytest.approx(result.areas.mean(), rel=ON_THE_GROUND)
    assert result.masses is None
    assert result.features is None


def test_an_island_across_the_antimeridian_is_one_landmass():
    island = shapely.MultiPolygon([shapely.box(179, -17, 180, -16), shapely.box(-180, -17, -179.4, -16)])
    result = cvtopt.split(domain=island, n=7, quiet=True)
    assert (result.summary["parts_across_water"], result.summary["parts_broken"]) == (0, 0)
    assert true_areas(frame(result)) == pytest.approx(result.areas.mean(), rel=ON_THE_GROUND)


def test_each_field_is_cut_into_plots_and_keeps_its_attributes(command):
    fields = [shapely.box(0, 0, 300, 150), shapely.LineString([(0, 0), (1, 1)]), shapely.box(400, 0, 500, 100)]
    geopandas.GeoDataFrame({"owner": ["Åsa", "none", "李"]}, geometry=fields, crs=UTM).to_file("fields.geojson")
    done = command("split --domain fields.geojson --each --part-area 2ha -o plots.shp", status=3)
    assert "feature 1 in outputs" in done.stderr
    plots = geopandas.read_file("plots.shp")
    assert list(plots.area) == pytest.approx([2e4, 2e4, 5e3, 1e4], rel=1e-9)
    assert (list(plots.feature), list(plots.owner)) == ([0, 0, 0, 2], ["Åsa"] * 3 + ["李"])


def test_hectares_are_hectares_in_a_system_of_feet():
    field = geopandas.GeoSeries([shapely.box(1e6, 2e5, 1e6 + 1000, 2e5 + 500)], crs="EPSG:2263")
    assert cvtopt.split(domain=field, part_area="1ha").areas[0] == pytest.approx(1e4 * (3937 / 1200) ** 2, rel=1e-9)


def test_districts_of_equal_population():
    tracts = [shapely.box(x, y, x + 1000, y + 1000) for x in range(0, 6000, 1000) for y in range(0, 4000, 1000)]
    counties = geopandas.GeoDataFrame({"POP": [(7 * row % 11) ** 3 for row in range(24)]}, geometry=tracts, crs=UTM)
    counties.to_file("counties.shp")
    result = cvtopt.split(domain="counties.shp", n=5, by="counties.shp:POP")
    people = [
        (counties.intersection(part).area / counties.area * counties.POP).sum() for part in frame(result).geometry
    ]
    assert people == pytest.approx([counties.POP.sum() / 5] * 5, rel=1e-6)
    assert list(result.masses) == pytest.approx(people, rel=1e-9)


def test_depots_share_customers_in_listed_loads():
    customers = np.random.default_rng(3).uniform(0, 1000, (600, 2))
    depots = np.array([[200.0, 200.0], [800.0, 300.0], [500.0, 800.0]])
    result = cvtopt.split(box=(0, 0, 1000, 1000), fixed=depots, by=customers, shares=[1, 2, 3])
    assert (result.sites == depots).all()
    served = [shapely.contains_xy(part, *customers.T).sum() for part in frame(result).geometry]
    assert served == result.masses.tolist() == pytest.approx([100, 200, 300], rel=0.01)


def test_options_of_solve_alone_are_refused():
    with pytest.raises(TypeError, match="min_edge"):
        cvtopt.split(n=4, min_edge=0.3)


def test_a_series_or_a_dictionary_names_the_parts():
    people = pandas.Series([3, 0, 1], index=pandas.Index(["Total", "#2", "007"], name="town"))
    table = people.reset_index(name="count")
    for shares, heading in [(people, "town"), (people.to_dict(), "name"), ((table, "count"), "town")]:
        result = cvtopt.split(box=(0, 0, 4, 2), shares=shares, quiet=True)
        assert list(frame(result)[heading]) == ["Total", "#2", "007"]
        assert list(result.areas) == pytest.approx([6, 0, 2], rel=1e-9)
    assert "name" not in frame(cvtopt.split(box=(0, 0, 4, 2), shares=pandas.Series([1, 2])))
    with pytest.raises(ValueError, match="missing"):
        cvtopt.split(box=(0, 0, 4, 2), shares={"a": 1, "b": float("nan")})


def test_compactness_and_crossings_are_those_that_shapely_finds():
    land = geopandas.GeoSeries([shapely.box(0, 0, 4e3, 4e3), shapely.Point(7e3, 1e3).buffer(1100)], crs=UTM)
    result = cvtopt.split(domain=land, n=5)
    parts = frame(result)
    assert list(result.compactness) == pytest.approx(list(4 * np.pi * parts.area / parts.length**2), rel=1e-9)
    gaps = [shapely.distance(*part.geoms) for part in parts.geometry if len(shapely.get_parts(part)) == 2]
    assert [result.summary["longest_crossing"]] == pytest.approx(gaps, rel=1e-9)
    for choice in [{"tolerance": 0.05}, {"tolerance": "5%"}, {"max_crossing": 1000}, {"max_crossing": "1km"}]:
        assert cvtopt.split(domain=land, n=5, quiet=True, **choice).summary["longest_crossing"] == 0
    assert len(cvtopt.split(domain=land, part_area="3km2", remainder="spread").areas) == 6
