"""GDAL reads, searches and edits our GeoPackages, and reads our KML."""

import sqlite3
from contextlib import closing

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

UTM = 32633
LAND = shapely.box(500_000, 5_500_000, 504_000, 5_503_000) - shapely.box(501_000, 5_501_000, 501_500, 5_501_500)
WELLS = shapely.points([(500_500, 5_500_500), (503_000, 5_502_000)])


def save(name, shapes, columns=None, crs=UTM, **options):
    gpd.GeoDataFrame(columns, geometry=list(shapes), crs=crs).to_file(name, **options)


def query(name, sql):
    with closing(sqlite3.connect(name)) as database:
        return database.execute(sql).fetchall()


@pytest.mark.parametrize("output", ["new.gpkg", "land.gpkg"])
def test_gdal_searches_and_extends_the_index(command, output):
    save("land.gpkg", [LAND])
    command(f"solve --domain land.gpkg -n 3000 --tol 0.1 -o {output}#cells")
    assert pyogrio.read_info(output, layer="cells")["capabilities"]["fast_spatial_filter"]
    save(output, [shapely.MultiPolygon([shapely.box(0, 0, 1, 1)])], {"id": [3000]}, layer="cells", mode="a")
    assert query(output, "SELECT rtreecheck('rtree_cells_geom'), count(*) FROM rtree_cells_geom") == [("ok", 3001)]
    cells = gpd.read_file(output, layer="cells")
    for window in [(500_900, 5_500_900, 501_700, 5_501_200), (0, 0, 500_100, 5_500_100)]:
        found = gpd.read_file(output, layer="cells", bbox=window)
        assert sorted(found.id) == list(cells.id[cells.intersects(shapely.box(*window))])


def test_a_layer_of_gdals_is_replaced_without_a_trace(command):
    save("project.gpkg", [LAND], layer="land", layer_metadata={"about": "the land"})
    save("project.gpkg", WELLS, layer="old", layer_metadata={"about": "the wells"}, GEOMETRY_NAME="spot")
    command("solve --domain project.gpkg#land -n 3 -o project.gpkg#old")
    with closing(sqlite3.connect("project.gpkg")) as database:
        dump = "\n".join(database.iterdump())
    assert "the wells" not in dump
    assert "spot" not in dump
    assert pyogrio.read_info("project.gpkg", layer="land")["layer_metadata"] == {"about": "the land"}
    assert pyogrio.read_info("project.gpkg", layer="old")["features"] == 3


@pytest.mark.parametrize(
    ("extension", "column"), [("gpkg", "fid_1"), ("shp", "fid"), ("geojson", "fid"), ("kml", "fid")]
)
def test_parts_repeat_the_id_of_their_feature(command, extension, column):
    save("fields.gpkg", shapely.buffer(WELLS, 50), {"fid": [101, 205]})
    command(f"split --domain fields.gpkg --each -n 2 -o parts.{extension}")
    assert list(gpd.read_file(f"parts.{extension}")[column]) == [101, 101, 205, 205]


def test_times_are_the_same_instants_in_utc(command):
    times = pd.to_datetime(["2024-03-01T01:30:00.250+05:45", "2023-12-31T23:59:59.000+05:45"])
    save("land.gpkg", [LAND])
    save("wells.geojson", WELLS, {"seen": times})
    command("eval --domain land.gpkg --sites wells.geojson -o out.gpkg")
    assert query("out.gpkg", "SELECT seen FROM out") == [("2024-02-29T19:45:00.250Z",), ("2023-12-31T18:14:59.000Z",)]
    assert list(gpd.read_file("out.gpkg").seen) == list(times)


@pytest.mark.parametrize("extension", ["kml", "kmz"])
def test_gdal_reads_our_kml(command, extension):
    names = ['Žďár <b>&"]]>', "bell\x07"]
    save("land.gpkg", [LAND])
    save("wells.gpkg", WELLS, {"name": names, "depth": [1.5, None], "pumps": [2, 3]})
    command(f"solve --domain land.gpkg --fixed wells.gpkg -n 3 -o out.{extension} -o out.gpkg")
    marks = gpd.read_file(f"out.{extension}")
    cells = gpd.read_file("out.gpkg")
    assert marks.crs == 4326
    assert list(marks.Name) == [names[0], "bell ", "2"]
    assert (marks.depth[0], list(marks.pumps[:2]), list(marks["area"])) == (1.5, [2, 3], list(cells["area"]))
    assert marks.to_crs(UTM).hausdorff_distance(cells, densify=0.1).max() < 0.25
    sites = gpd.points_from_xy(marks.site_x, marks.site_y, crs=4326).to_crs(UTM)
    assert np.hypot(sites.x - cells.site_x, sites.y - cells.site_y).max() < 1e-3


@pytest.mark.parametrize(
    ("crs", "outline"),
    [
        (32760, shapely.box(800_000, 8_100_000, 850_000, 8_150_000)),
        (3031, shapely.box(-30_000, -20_000, 20_000, 30_000)),
        (4326, shapely.box(179, 50, 182, 51)),
    ],
)
def test_kml_is_cut_at_the_antimeridian(command, crs, outline):
    save("land.gpkg", [outline], crs=crs)
    command("solve --domain land.gpkg -n 7 -o out.kml")
    marks = gpd.read_file("out.kml")
    assert marks.is_valid.all()
    assert list(marks.total_bounds[[0, 2]]) == [-180, 180]
    on_ground = gpd.GeoSeries([outline.segmentize(outline.length / 1000)], crs=crs)
    plane = "+proj=laea +lon_0=180 +lat_0=" + str(marks.site_y[0])
    found = marks.geometry.map(lambda shape: shape.segmentize(0.01)).to_crs(plane).area.sum()
    assert found == pytest.approx(on_ground.to_crs(plane).area[0], rel=1e-4)
