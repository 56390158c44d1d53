"""Files that GDAL and openpyxl write are read, and GDAL reads ours."""

import datetime
import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin

UTM = 32633
LAND = shapely.box(500_000, 5_500_000, 504_000, 5_503_000) - shapely.box(501_000, 5_501_000, 501_500, 5_501_500)
POINTS = shapely.points([(500_500, 5_500_500), (503_000, 5_502_000), (503_500, 5_500_200)])
NAMES = ["Žďár 東京", "=1+2", "O'Brien\"; DROP TABLE cells; <b>&"]


def land():
    return gpd.GeoDataFrame({"name": ["land"]}, geometry=[LAND], crs=UTM)


def wells():
    columns = {
        "name": NAMES,
        "depth": [1.5, None, 3.0],
        "pumps": np.array([1, 2, 3], np.int32),
        "zip": ["007", "12", "3"],
        "area": [7, 8, 9],
    }
    return gpd.GeoDataFrame(columns, geometry=POINTS, crs=UTM)


def zipped(name, *patterns, folder=""):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in [path for pattern in patterns for path in Path().glob(pattern)]:
            archive.write(path, folder + path.name)
            archive.writestr(f"__MACOSX/._{path.name}", "hidden")


def save(frame, name):
    stem, extension = name.split(".")
    if extension in ("zip", "kmz"):
        save(frame, f"{stem}.{'shp' if extension == 'zip' else 'kml'}")
        zipped(name, *(f"{stem}.{part}" for part in ("sh?", "dbf", "prj", "cpg", "kml")), folder="data/")
    elif extension == "kml":
        # A long edge that is straight in degrees would bow in metres.
        frame.set_geometry(frame.segmentize(100)).to_crs(4326).to_file(name, driver="KML")
    else:
        frame.to_file(name)


def summary(command, line):
    return json.loads(command(f"{line} --json").stdout)


@pytest.mark.parametrize("extension", ["gpkg", "zip", "kml", "kmz"])
def test_layers_are_read_with_their_systems_and_columns(command, extension):
    save(land(), f"land.{extension}")
    save(wells().to_crs(3035), f"wells.{extension}")
    done = command(f"eval --domain land.{extension} --sites wells.{extension} --crs EPSG:{UTM} -o out.geojson")
    assert "reprojected from" in done.stderr
    cells = gpd.read_file("out.geojson")
    assert cells.crs == UTM
    assert cells.union_all().symmetric_difference(LAND).area < 1e-4 * LAND.area
    assert np.c_[cells.site_x, cells.site_y] == pytest.approx(shapely.get_coordinates(POINTS), abs=0.01, rel=0)
    assert (list(cells.name), list(cells.pumps), list(cells.zip)) == (NAMES, [1, 2, 3], ["007", "12", "3"])


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson"])
def test_gdal_reads_our_layers_and_so_do_we(command, extension):
    land().to_file("land.gpkg")
    wells().assign(dry=[True, False, True]).to_file("wells.gpkg")
    command(f"solve --domain land.gpkg --fixed wells.gpkg -n 5 -o out.{extension} -o first.csv")
    cells = gpd.read_file(f"out.{extension}")
    assert cells.crs == UTM
    assert list(cells)[:-1] == ["id", "site_x", "site_y", "area", "name", "depth", "pumps", "zip", "area_1", "dry"]
    assert cells.geometry.area.to_numpy() == pytest.approx(cells["area"].to_numpy(), rel=1e-9)
    for name, given in wells().drop(columns="geometry").rename(columns={"area": "area_1"}).items():
        pd.testing.assert_series_equal(cells[name][:3], given, check_dtype=False)
        assert cells[name][3:].isna().all()
    assert "'=1+2" in Path("first.csv").read_text(encoding="utf-8")
    command(f"eval --domain land.gpkg --sites out.{extension} -o second.csv")
    assert Path("first.csv").read_bytes() == Path("second.csv").read_bytes()


@pytest.mark.parametrize(("encoding", "name"), [("CP1251", "Москва"), ("SHIFT_JIS", "東京"), ("CP852", "Žďár")])
def test_a_cpg_is_honoured(command, encoding, name):
    wells().assign(name=name).to_file("wells.shp", encoding=encoding)
    command("eval --box 500000,5500000,504000,5503000 --sites wells.shp -o out.geojson")
    assert list(gpd.read_file("out.geojson").name) == [name] * 3


def test_a_project_keeps_its_other_layers(command):
    land().to_file("project.gpkg", layer="land")
    wells().to_crs(4326).to_file("project.gpkg", layer="wells")
    assert '"land", "wells"' in command("solve --domain project.gpkg -n 3", status=2).stderr
    job = "solve --domain project.gpkg#land --fixed project.gpkg#wells"
    for output in ["project.gpkg", "project.gpkg#Wells"]:
        assert "it is the input" in command(f"{job} -n 4 -o {output}", status=2).stderr
    for count in [9, 6]:
        command(f'{job} -n {count} -o project.gpkg#my";cells -o mesh.disv')
    assert sorted(pyogrio.list_layers("project.gpkg")[:, 0]) == ["land", 'my";cells', "wells"]
    assert [len(gpd.read_file("project.gpkg", layer=name)) for name in ["wells", 'my";cells']] == [3, 6]
    with closing(sqlite3.connect("project.gpkg")) as editor:
        assert editor.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert editor.execute("PRAGMA foreign_key_check").fetchall() == []
        # An edit that is saved, but still in the log of the program that made it.
        editor.executescript("PRAGMA journal_mode = WAL; DELETE FROM wells WHERE pumps = 3")
        assert summary(command, job)["cells"] == 2
        command(f"{job} -o project.gpkg#new")
        assert editor.execute("SELECT count(*) FROM new").fetchall() == [(2,)]


def test_curves_and_heights_in_a_geopackage(command):
    head = bytes([1]) + np.array([1010, 1], "<u4").tobytes() + bytes([1]) + np.array([1008, 3], "<u4").tobytes()
    disc = head + np.array([0, 0, 1, 20, 0, 1, 0, 0, 1], "<f8").tobytes()
    pyogrio.raw.write("disc.gpkg", np.array([disc], object), [], [], geometry_type="Unknown", crs=f"EPSG:{UTM}")
    assert summary(command, "solve --domain disc.gpkg -n 2")["domain_area"] == pytest.approx(100 * np.pi, rel=1e-3)


def test_a_workbooks_sheet_is_a_table(command):
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    sheet = book.create_sheet("Wells")
    for row in [["Survey"], [], ["name", "Northing", "Easting", "drilled", "zip"]]:
        sheet.append(row)
    sheet.append([NAMES[0], 1.25, 3, datetime.date(2024, 2, 29), "12"])
    sheet.append([NAMES[2], 4, 1e-3, datetime.date(1999, 12, 31), "7"])
    book.save("wells.xlsx")
    assert "FILE#LAYER" in command("eval --box 0,0,5,5 --sites wells.xlsx", status=2).stderr
    command("eval --box 0,0,5,5 --sites wells.xlsx#wells -o out.geojson")
    rows = [feature["properties"] for feature in json.loads(Path("out.geojson").read_bytes())["features"]]
    assert [[row[key] for key in ["site_x", "site_y", "name", "drilled", "zip"]] for row in rows] == [
        [3, 1.25, NAMES[0], "2024-02-29", "12"],
        [1e-3, 4, NAMES[2], "1999-12-31", "7"],
    ]


def test_a_prj_beside_a_table_states_its_system(command):
    land().to_file("land.gpkg")
    wells().to_crs(4326).get_coordinates().to_csv("wells.csv", index=False)
    assert ".prj" in command("eval --domain land.gpkg --sites wells.csv", status=2).stderr
    Path("wells.prj").write_text("EPSG:4326")
    command("eval --domain land.gpkg --sites wells.csv -o out.csv")
    assert pd.read_csv("out.csv")[["x", "y"]].to_numpy() == pytest.approx(
        shapely.get_coordinates(POINTS), abs=1e-3, rel=0
    )


def test_an_archive_past_the_limit_is_refused_before_it_is_unpacked(command):
    save(land(), "land.zip")
    data = bytearray(Path("land.zip").read_bytes())
    entry = data.index(b"PK\x01\x02")
    while entry >= 0:
        data[entry + 24 : entry + 28] = (2 << 30).to_bytes(4, "little")
        entry = data.find(b"PK\x01\x02", entry + 1)
    Path("land.zip").write_bytes(data)
    assert "limit of 1073741824 bytes" in command("solve --domain land.zip -n 2", status=2).stderr


def write_raster(name, values, transform, crs=UTM, **options):
    height, width = values.shape
    shape = {"width": width, "height": height, "count": 1, "dtype": values.dtype}
    with rasterio.open(name, "w", driver="GTiff", crs=crs, transform=transform, **shape, **options) as raster:
        raster.write(values, 1)


def masses(command, raster, domain="--box 500200,5500100,503800,5502900"):
    Path("pair.csv").write_text("x,y\n501000,5501500\n503000,5501500\n")
    command(f"eval {domain} --sites pair.csv --density {raster} -o out.csv")
    return pd.read_csv("out.csv").mass.to_numpy()


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("uint8", {}),
        ("uint8", {"compress": "packbits"}),
        ("int16", {"compress": "lzw", "predictor": 2, "endianness": "big"}),
        ("uint32", {"compress": "zstd", "bigtiff": "yes"}),
        ("float32", {"compress": "deflate", "predictor": 3, "tiled": True, "blockxsize": 16, "blockysize": 16}),
        ("float64", {"compress": "lerc"}),
    ],
)
def test_a_geotiff_lies_in_its_own_place(command, kind, options):
    values = np.random.default_rng(1).integers(1, 100, (30, 40)).astype(kind)
    write_raster("rho.tif", values, from_origin(500_000, 5_503_000, 100, 100), nodata=99, **options)
    inside = np.where(values == 99, 0, values.astype(float))[1:29, 2:38] * 1e4
    assert masses(command, "rho.tif") == pytest.approx([inside[:, :18].sum(), inside[:, 18:].sum()], rel=1e-9)


def test_a_geotiff_is_the_domain_if_there_is_no_other(command):
    write_raster("rho.tif", np.ones((30, 40), "uint8"), from_origin(500_000, 5_503_000, 100, 100))
    command("solve --density rho.tif -n 3 -o out.gpkg")
    cells = gpd.read_file("out.gpkg")
    assert (cells.crs, tuple(cells.total_bounds)) == (UTM, LAND.bounds)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3035", "ESRI:54009", "+proj=laea +lat_0=50 +lon_0=9 +datum=WGS84"])
def test_a_geotiff_in_another_system_is_reprojected(command, crs):
    land().to_file("land.gpkg")
    west, south, east, north = land().buffer(500).to_crs(crs).total_bounds
    transform = from_origin(west, north, (east - west) / 100, (north - south) / 100)
    values = np.ones((100, 100), "float32")
    values[:40, :30] = 5
    write_raster("rho.tif", values, transform, crs)
    block = shapely.box(*transform * (0, 40), *transform * (30, 0)).segmentize((east - west) / 100)
    block = gpd.GeoSeries([block], crs=crs).to_crs(UTM)[0] & LAND
    assert masses(command, "rho.tif", "--domain land.gpkg").sum() == pytest.approx(LAND.area + 4 * block.area, rel=1e-4)


def test_only_the_window_of_a_large_geotiff_is_read(command):
    shape = {"width": 100_000, "height": 100_000, "count": 1, "dtype": "float32", "nodata": -1}
    layout = {"tiled": True, "blockxsize": 512, "blockysize": 512, "sparse_ok": True, "compress": "deflate"}
    with rasterio.open("rho.tif", "w", crs=UTM, transform=from_origin(0, 1e7, 100, 100), **shape, **layout) as raster:
        raster.write(np.full((30, 20), 2, "float32"), 1, window=((44_970, 45_000), (5_010, 5_030)))
    assert masses(command, "rho.tif") == pytest.approx([2 * 1000 * 2800] * 2, rel=1e-9)
    assert "limit of 100000000" in command("solve --density rho.tif -n 3", status=2).stderr


def test_bad_geotiffs_are_refused(command):
    write_raster("rho.tif", np.full((3, 4), -9999, "int16"), from_origin(0, 3, 1, 1))
    assert "no-data value" in command("solve --density rho.tif -n 3", status=2).stderr
    assert "outside the domain" in command("solve --density rho.tif --box 9,9,10,10 -n 3", status=2).stderr
    Path("cut.tif").write_bytes(Path("rho.tif").read_bytes()[:100])
    assert "cut.tif" in command("solve --density cut.tif -n 3", status=2).stderr
