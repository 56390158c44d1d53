"""Data frames, images and pickles, as Python's users pass them."""

import datetime
import io
import pickle
import types
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from PIL import Image
from rasterio.transform import from_origin

import cvtopt


def test_a_data_frame_is_read_by_name_and_its_columns_travel():
    frame = pd.DataFrame({"lat": [46.5, 47.5], "lon": [7.0, 9.0], "name": ["Übach", "井戸"], "area": [3, 4]})
    cells = cvtopt.evaluate(frame, domain=shapely.box(6, 46, 10, 48)).to_geodataframe()
    assert (cells.site_x.tolist(), cells.site_y.tolist(), cells.crs.to_epsg()) == ([7, 9], [46.5, 47.5], 4326)
    assert (cells["name"].tolist(), cells["area_1"].tolist()) == (["Übach", "井戸"], [3, 4])


@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA", "P", "1"])
def test_a_pillow_image_means_what_its_file_means(mode):
    image = Image.linear_gradient("L").resize((32, 32)).convert(mode)
    image.save("image.png")
    sites = np.random.default_rng(0).uniform(0, 32, (9, 2))
    from_file, from_image = (cvtopt.evaluate(sites, density=each).masses for each in ("image.png", image))
    assert from_image == pytest.approx(from_file, rel=1e-6)


@pytest.mark.parametrize(
    ("make", "outputs"),
    [
        (lambda: cvtopt.solve(domain=shapely.box(6, 46, 10, 48), n=30, convex=True), ["geojson", "disv", "svg"]),
        (lambda: cvtopt.evaluate([(0.2, 0.3), (1, 1)]), ["csv", "vtu"]),
        (lambda: cvtopt.split(n=7, density="1+x"), ["geojson", "svg"]),
        (lambda: cvtopt.sphere(n=42), ["geojson", "nc", "svg"]),
        (lambda: cvtopt.stipple(np.full((9, 9), 0.5), 40), ["csv", "svg"]),
    ],
)
def test_a_pickle_writes_the_same_files(make, outputs):
    result = make()
    copy = pickle.loads(pickle.dumps(result))
    assert (type(copy), copy.summary, repr(copy)) == (type(result), result.summary, repr(result))
    for kind in outputs:
        result.save(f"first.{kind}")
        copy.save(f"second.{kind}")
        assert Path(f"first.{kind}").read_bytes() == Path(f"second.{kind}").read_bytes()


@pytest.mark.filterwarnings("ignore::cvtopt.CvtoptWarning")
@pytest.mark.parametrize(
    ("is_terminal", "quiet", "is_shown"), [(True, False, True), (True, True, False), (False, False, False)]
)
def test_a_long_job_shows_progress_to_a_terminal(monkeypatch, is_terminal, quiet, is_shown):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stderr", stream)
    cvtopt.solve(n=3000, method="lloyd", tol=0, time_limit=1, threads=1, quiet=quiet)
    assert bool(stream.getvalue().strip()) == is_shown


def test_a_geotiff_of_counts_is_shared_equally():
    counts = np.array([[90, 10, -1], [10, 30, 60]], dtype=np.int16)
    place = {"crs": 32632, "transform": from_origin(500_000, 5_200_000, 1000, 1000), "nodata": -1}
    with rasterio.open("people.tif", "w", width=3, height=2, count=1, dtype=counts.dtype, **place) as file:
        file.write(counts, 1)
    region = geopandas.GeoSeries([shapely.box(500_000, 5_198_000, 503_000, 5_200_000)], crs=32632)
    parts = cvtopt.split(domain=region, n=4, by="people.tif").to_geodataframe().geometry
    held = 0
    for (row, column), count in np.ndenumerate(counts.clip(0)):
        x, y = 500_000 + 1000 * column, 5_199_000 - 1000 * row
        held += count * parts.intersection(shapely.box(x, y, x + 1000, y + 1000)).area / 1e6
    assert held.tolist() == pytest.approx([50] * 4, rel=1e-6)


def test_a_project_in_two_systems_goes_through_split_and_a_mesh(command):
    basin = geopandas.GeoSeries([shapely.box(500_000, 5_190_000, 508_000, 5_196_000)], crs=32632)
    places = geopandas.points_from_xy([502_000, 506_500], [5_192_000, 5_194_000], crs=32632)
    basin.to_file("project.gpkg", layer="basin")
    geopandas.GeoDataFrame({"name": ["A", "B"]}, geometry=places).to_crs(4326).to_file("project.gpkg", layer="wells")
    for job in ["split", "solve --cell-size 900 --convex -o grid.disv"]:
        done = command(f"{job} --domain project.gpkg#basin --fixed project.gpkg#wells -o {job[:5]}.gpkg")
        cells = geopandas.read_file(f"{job[:5]}.gpkg")
        assert ("reprojected" in done.stderr, cells.crs.to_epsg(), cells["name"][:2].tolist()) == (
            True,
            32632,
            ["A", "B"],
        )
        assert cells[["site_x", "site_y"]][:2].to_numpy() == pytest.approx(shapely.get_coordinates(places), abs=0.01)


def test_a_mapping_may_hold_arrays_and_other_objects():
    ring = np.array([[0, 0], [4000, 0], [0, 3000]])
    properties = {"plots": np.int64(2), "sown": datetime.date(2020, 5, 1), "yield": float("nan"), 7: 2**70}
    geometry = types.MappingProxyType({"type": "Polygon", "coordinates": (ring,)})
    parts = cvtopt.split(
        domain={"type": "Feature", "properties": properties, "geometry": geometry}, each=True, count_from="plots"
    )
    assert parts.areas == pytest.approx([3e6, 3e6])
    kept = parts.__geo_interface__["features"][0]["properties"]
    assert [kept[name] for name in ["plots", "sown", "yield", "7"]] == [2, "2020-05-01", None, str(2**70)]


def test_a_mapping_that_holds_itself_is_refused():
    endless = {"type": "GeometryCollection"}
    endless["geometries"] = [endless]
    with pytest.raises(ValueError, match="domain: nested deeper than the limit"):
        cvtopt.solve(n=2, domain=endless)
