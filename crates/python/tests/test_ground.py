"""Areas on the ground by pyproj, and counts against the pixels themselves by Shapely."""

import json

import geopandas
import numpy as np
import pyproj
import pytest
import rasterio
import shapely
import shapely.affinity

EDGE = 20037508.34
# See docs/systems.md.
AREAS = 1.4e-5
COUNTS = 1e-6


def save(shape, crs):
    geopandas.GeoDataFrame(geometry=[shape], crs=crs).to_file("domain.gpkg")


def star(x, y, radius):
    turns = np.linspace(0, 2 * np.pi, 14, endpoint=False)
    reach = radius * np.where(np.arange(14) % 2, 0.7, 1)
    return shapely.Polygon(np.c_[x + reach * np.cos(turns), y + reach * np.sin(turns)])


@pytest.mark.parametrize(
    ("crs", "domain"),
    [
        ("EPSG:3857", star(1e6, 9e6, 1e6)),
        ("EPSG:3395", shapely.box(EDGE - 5e5, 8e6, EDGE, 9e6) | shapely.box(-EDGE, 8.2e6, 7e5 - EDGE, 9.3e6)),
        ("EPSG:3413", star(2e5, 0, 2e6)),
        ("EPSG:3034", star(4e6, 2.8e6, 8e5)),
        ("EPSG:32633", star(1.5e6, 5e6, 5e5)),
        ("EPSG:4087", star(1e6, 6e6, 5e5)),
        ("+proj=eqc +lat_ts=60 +datum=WGS84", star(1e6, 4e6, 5e5)),
        ("EPSG:5880", star(3e6, 9e6, 5e5)),
    ],
)
def test_parts_on_a_distorted_map_are_equal_on_the_ground(command, crs, domain):
    save(domain, crs)
    assert "on the ground" in command("split --domain domain.gpkg -n 12 -o parts.gpkg").stderr
    parts = geopandas.read_file("parts.gpkg")
    assert parts.crs == geopandas.read_file("domain.gpkg").crs
    assert shapely.coverage_is_valid(parts.geometry.values)
    assert parts.union_all().symmetric_difference(domain).area < 1e-6 * domain.area
    assert shapely.contains_xy(parts.geometry.values, parts.site_x, parts.site_y).all()
    geod = pyproj.Geod(ellps="WGS84")
    areas = [geod.geometry_area_perimeter(part)[0] for part in parts.segmentize(500).to_crs(4326)]
    np.testing.assert_allclose(areas, parts["area"].mean(), rtol=AREAS)


def write_counts(crs, transform, shape):
    values = np.random.default_rng(1).lognormal(0, 1.5, shape)
    profile = {"driver": "GTiff", "height": shape[0], "width": shape[1], "count": 1, "dtype": "float64"}
    with rasterio.open("people.tif", "w", crs=crs, transform=transform, **profile) as raster:
        raster.write(values, 1)
    return values


def moved(shape, transform):
    return shapely.affinity.affine_transform(shape, transform.to_shapely())


def counted(shape, values):
    """What a shape, in columns and rows, covers of each pixel."""
    rows, columns = np.indices(values.shape).reshape(2, -1)
    pixels = shapely.box(columns, rows, columns + 1, rows + 1)
    shapely.prepare(shape)
    shares = shapely.contains(shape, pixels).astype(float)
    crossed = shapely.intersects(shape, pixels) & (shares == 0)
    shares[crossed] = shapely.area(shapely.intersection(shape, pixels[crossed]))
    return shares @ values.ravel()


DEGREES = rasterio.Affine(0.05, 0, 10, 0, -0.05, 61)


@pytest.mark.parametrize(
    ("raster_crs", "transform", "crs"),
    [
        ("EPSG:4326", DEGREES, "EPSG:4326"),
        ("EPSG:4326", DEGREES, "EPSG:32632"),
        ("EPSG:4326", DEGREES, "EPSG:3857"),
        ("EPSG:4326", rasterio.Affine(1, 0, 0, 0, -1, 70), "EPSG:4326"),
        ("ESRI:54009", rasterio.Affine(4000, 0, 65e4, 0, -4000, 69e5), "EPSG:4326"),
        ("EPSG:32632", rasterio.Affine(800, 300, 5e5, 300, -800, 5e6), "EPSG:32632"),
    ],
)
def test_the_masses_and_their_error_are_those_of_the_pixels(command, raster_crs, transform, crs):
    values = write_counts(raster_crs, transform, (24, 24))
    corners = moved(star(12, 12, 11), transform)
    domain = geopandas.GeoSeries([corners], crs=raster_crs).to_crs(crs)
    save(domain[0], crs)
    summary = json.loads(command("split --domain domain.gpkg --by people.tif -n 6 -o parts.gpkg --json").stdout)
    parts = geopandas.read_file("parts.gpkg")

    def masses(shapes):
        on_raster = shapes.segmentize(domain[0].length / 2e4).to_crs(raster_crs) if crs != raster_crs else shapes
        return np.array([counted(moved(shape, ~transform), values) for shape in on_raster])

    true = masses(parts.geometry)
    np.testing.assert_allclose(parts["mass"], true, rtol=COUNTS)
    assert parts["mass"].sum() == pytest.approx(masses(domain)[0], rel=COUNTS)
    assert summary["mass_error"] == pytest.approx(np.abs(true / true.mean() - 1).max(), abs=COUNTS / 2)
    assert summary["mass_error"] < COUNTS


@pytest.mark.parametrize(
    ("west", "domain", "window"),
    [
        (-180, shapely.box(-180, 70, 180, 90), np.s_[:2]),
        (-180, shapely.box(170, 10, 180, 20) | shapely.box(-180, 10, -170, 20), np.s_[7, [0, -1]]),
        (0, shapely.box(-10, 10, 10, 20), np.s_[7, [0, -1]]),
    ],
)
def test_a_global_raster_is_counted_once_at_a_pole_and_across_its_seam(command, west, domain, window):
    values = write_counts("EPSG:4326", rasterio.Affine(10, 0, west, 0, -10, 90), (18, 36))
    save(domain, "EPSG:4326")
    command("split --domain domain.gpkg --by people.tif -n 1 -o parts.gpkg")
    assert geopandas.read_file("parts.gpkg")["mass"][0] == pytest.approx(values[window].sum(), rel=COUNTS)
