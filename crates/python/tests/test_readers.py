"""What GDAL and openpyxl write is read with the values that they read back."""

import csv
import datetime
import zipfile
from pathlib import Path

import geopandas as gpd
import openpyxl
import pyogrio
import pytest
import shapely
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH


def wells(**columns):
    return gpd.GeoDataFrame(columns, geometry=shapely.points([(10.2, 45.2), (10.8, 45.7)]), crs=4326)


def cells(command, sites):
    command(f"eval --box 10,45,11,46 --crs EPSG:4326 --sites {sites} -o cells.csv")
    with open("cells.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_a_workbooks_cells_keep_their_values(command, epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    rich = CellRichText("Old ", TextBlock(InlineFont(b=True), "well"))
    book.active.append(["name", "x", "y", "drilled", "read", "at"])
    book.active.append(
        ["# 1", 10.2, 45.2, datetime.date(1999, 12, 31), datetime.datetime(2024, 3, 1), datetime.time(6)]
    )
    book.active.append([rich, 10.8, 45.7, None, datetime.datetime(2024, 2, 29, 18), datetime.time(12, 30)])
    book.save("wells.xlsx")
    assert [[cell[name] for name in ("name", "drilled", "read", "at")] for cell in cells(command, "wells.xlsx")] == [
        ["# 1", "1999-12-31", "2024-03-01T00:00:00", "06:00:00"],
        ["Old well", "", "2024-02-29T18:00:00", "12:30:00"],
    ]


def test_a_kmz_has_gdals_layers_and_ids(command):
    wells(depth=[1.5, 2.5]).to_file("wells.kmz", driver="LIBKML", layer="springs")
    expected = pyogrio.read_dataframe("wells.kmz")
    for sites in ["wells.kmz", "wells.kmz#springs"]:
        assert [(cell["id_1"], float(cell["depth"])) for cell in cells(command, sites)] == list(
            zip(expected["id"], expected["depth"], strict=True)
        )


def test_a_features_id_is_the_one_that_gdal_wrote(command):
    wells(key=[107, 205]).to_file("wells.geojson", ID_FIELD="key")
    assert [cell["id_1"] for cell in cells(command, "wells.geojson")] == ["107", "205"]


def test_a_zipped_table_has_its_prj(command):
    projected = wells().to_crs(32632)
    with zipfile.ZipFile("wells.zip", "w") as archive:
        archive.writestr("survey/wells.csv", projected.get_coordinates().to_csv(index=False))
        archive.writestr("survey/wells.prj", projected.crs.to_wkt("WKT1_ESRI"))
    assert [float(cell["x"]) for cell in cells(command, "wells.zip")] == pytest.approx([10.2, 10.8], abs=1e-8)


def test_every_language_driver_means_what_it_means_to_gdal(command):
    wells(name=["NAME", "b"]).to_file("wells.shp")
    Path("wells.cpg").unlink()
    table = bytearray(Path("wells.dbf").read_bytes().replace(b"NAME", b"\xe0\xc1\xb5\xa4"))
    checked = 0
    for driver in range(256):
        table[29] = driver
        Path("wells.dbf").write_bytes(table)
        # GDAL says UTF-8 where it knows the code page, and converts from it.
        if pyogrio.read_info("wells.shp")["encoding"] == "UTF-8":
            assert cells(command, "wells.shp")[0]["name"] == pyogrio.read_dataframe("wells.shp")["name"][0], driver
            checked += 1
    assert checked > 50
