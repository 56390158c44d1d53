"""GeoTIFFs that GDAL writes have the values and the places that GDAL reads from them."""

import re
from pathlib import Path

import geopandas
import numpy as np
import pytest
import rasterio
from pyproj import CRS, Geod, Transformer
from rasterio.enums import ColorInterp
from rasterio.shutil import copy
from rasterio.transform import from_origin
from rasterio.windows import Window

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::PendingDeprecationWarning")

WIDTH = 40
HEIGHT = 36
TILES = {"tiled": True, "blockxsize": 16, "blockysize": 16}
BIG_ENDIAN = {"endianness": "big"}
GEOD = Geod(ellps="WGS84")


def noise(kind, bands=1, bits=None):
    """Values that use most of the bits of their type."""
    shape = bands, HEIGHT, WIDTH
    generator = np.random.default_rng(1)
    if np.dtype(kind).kind == "f":
        return generator.uniform(0, 1000, shape).astype(kind)
    return generator.integers(0, 2**bits - 1 if bits else np.iinfo(kind).max, shape, kind, endpoint=True)


def create(values, name="a.tif", **options):
    bands, height, width = values.shape
    place = {"crs": "EPSG:32633", "transform": from_origin(0, height, 1, 1)}
    shape = {"width": width, "height": height, "count": bands, "dtype": values.dtype}
    return rasterio.open(name, "w", **(place | shape | options))


def write(values, **options):
    with create(values, **options) as raster:
        raster.write(values)


def assert_read_as_gdal_reads(command, band=None, tolerance=1e-12):
    """Compares the sums over four rectangles, whose edges are not those of blocks, and which leave out a margin."""
    Path("sites.csv").write_text("x,y\n12,25\n26,25\n12,5\n26,5\n")
    name = f"a.tif#{band}" if band else "a.tif"
    done = command(f"eval --box 3,1,39,34 --sites sites.csv --density {name} -o out.csv")
    index = (band or 1) - 1
    with rasterio.open("a.tif") as raster:
        values = raster.read(index + 1, masked=True).astype(float) * raster.scales[index] + raster.offsets[index]
    values = np.nan_to_num(values.filled(0))
    sums = [values[rows, columns].sum() for rows in np.s_[2:21, 21:35] for columns in np.s_[3:19, 19:39]]
    masses = np.genfromtxt("out.csv", delimiter=",", names=True)["mass"]
    assert masses == pytest.approx(sums, rel=tolerance)
    return done.stderr


@pytest.mark.parametrize("layout", [{"blockysize": 5}, TILES | BIG_ENDIAN | {"bigtiff": "yes"}])
@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("uint8", {"nbits": 1, "compress": "packbits"}),
        ("uint8", {"compress": "lzw", "predictor": 2}),
        ("int8", {}),
        ("uint16", {"nbits": 11, "interleave": "band"}),
        ("int16", {"compress": "lerc"}),
        ("uint32", {"nbits": 19, "compress": "zstd"}),
        ("uint32", {"nbits": 24}),
        ("int32", {"compress": "deflate", "predictor": 2, "interleave": "band"}),
        ("uint64", {"compress": "zstd", "predictor": 2}),
        ("float32", {"nbits": 16}),
        ("float32", {"nbits": 16, "compress": "deflate", "predictor": 3}),
        ("float32", {"compress": "lerc_zstd"}),
        ("float64", {"compress": "lzw", "predictor": 3}),
    ],
)
def test_types_and_compressions(command, kind, options, layout):
    write(noise(kind, 2, options.get("nbits")), **options, **layout)
    assert_read_as_gdal_reads(command, band=2)


@pytest.mark.parametrize("options", [{}, TILES | {"photometric": "ycbcr"}])
def test_jpeg(command, options):
    write(noise("uint8", 3), compress="jpeg", **options)
    # The standard lets decoders round differently.
    assert_read_as_gdal_reads(command, band=2, tolerance=0.01)


@pytest.mark.parametrize("place", ["inside", "beside", "cog"])
@pytest.mark.parametrize("no_data", [None, 3])
def test_a_mask_wins(command, place, no_data):
    values = noise("uint8", bits=3)
    name = "plain.tif" if place == "cog" else "a.tif"
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=place != "beside"), create(values, name, nodata=no_data) as raster:
        raster.write(values)
        raster.write_mask(noise("uint16")[0] % 3 > 0)
        raster.build_overviews([2])
    if place == "cog":
        copy(name, "a.tif", driver="COG")
    assert Path("a.tif.msk").exists() == (place == "beside")
    assert ("no-data value is not used" in assert_read_as_gdal_reads(command)) == (no_data is not None)


@pytest.mark.parametrize(
    ("kind", "bands", "no_data", "is_used"),
    [
        ("uint8", 2, None, True),
        ("uint16", 4, None, True),
        ("uint8", 2, 1, False),
        ("uint8", 3, None, False),
        ("int16", 2, None, False),
    ],
)
def test_alpha(command, kind, bands, no_data, is_used):
    values = noise(kind, bands, bits=2)
    with create(values, nodata=no_data) as raster:
        raster.colorinterp = [*raster.colorinterp[:-1], ColorInterp.alpha]
        raster.write(values)
    warnings = assert_read_as_gdal_reads(command, band=None if bands == 2 else 2)
    assert ("alpha band is not used" in warnings) != is_used


@pytest.mark.parametrize("layout", [{"blockysize": 8}, TILES | {"compress": "deflate"}])
@pytest.mark.parametrize("no_data", [None, -1, 7])
def test_absent_blocks(command, layout, no_data):
    values = noise("int16")
    with create(values, nodata=no_data, sparse_ok=True, **layout) as raster:
        raster.scales = [0.5]
        raster.offsets = [10]
        raster.write(values[:, :16, :16], window=Window(16, 16, 16, 16))
    assert_read_as_gdal_reads(command)


def test_an_aux_xml_overrides_the_file(command):
    with create(noise("uint8"), nodata=1) as raster:
        raster.scales = [3]
        raster.offsets = [2]
        raster.write(noise("uint8", bits=2))
    band = "<NoDataValue>2.0E+00</NoDataValue><Offset>4</Offset><Scale>0.5</Scale>"
    Path("a.tif.aux.xml").write_text(f'<PAMDataset><PAMRasterBand band="1">{band}</PAMRasterBand></PAMDataset>')
    assert_read_as_gdal_reads(command)


def write_at(crs, lon_lat, **options):
    """A raster some 80 m wide, about a place."""
    crs = CRS(crs)
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(*lon_lat)
    side = 10 / crs.axis_info[0].unit_conversion_factor / (6.4e6 if crs.is_geographic else 1)
    transform = from_origin(x - 4 * side, y + 4 * side, side, side)
    write(np.ones((1, 8, 8), "uint8"), crs=crs.to_wkt(), transform=transform, **options)


def assert_placed_at(command, lon_lat, metres):
    done = command("split --by a.tif -n 1 --crs EPSG:4326 -o out.csv")
    site = np.genfromtxt("out.csv", delimiter=",", names=True)
    assert GEOD.inv(*lon_lat, site["site_x"], site["site_y"])[2] < metres
    return done.stderr


def assert_placed_as_gdal_places(command):
    with rasterio.open("a.tif") as raster:
        to_wgs_84 = Transformer.from_crs(raster.crs.to_wkt(), 4326, always_xy=True)
        centre = to_wgs_84.transform(*raster.xy(4, 4, offset="ul"))
    return assert_placed_at(command, centre, metres=0.02)


PROJECTIONS = [
    "tmerc +lat_0=40 +k=0.9993",
    "tmerc +axis=wsu",
    "omerc +lat_0=44 +lonc=9 +alpha=53 +gamma=51 +k=0.999",
    "omerc +no_uoff +lat_0=44 +lonc=9 +alpha=53 +gamma=51 +k=0.999",
    "somerc +lat_0=46",
    "merc +lat_ts=20",
    "merc +k=0.98",
    "lcc +lat_1=44 +lat_0=44 +k_0=0.999",
    "lcc +lat_1=40 +lat_2=48 +lat_0=30",
    "aea +lat_1=40 +lat_2=48 +lat_0=30",
    "eqdc +lat_1=40 +lat_2=48 +lat_0=30",
    "stere +lat_0=90 +lat_ts=70",
    "stere +lat_0=90 +k=0.994",
    "stere +lat_0=40 +k=0.999",
    "sterea +lat_0=40 +k=0.999",
    "cass +lat_0=40",
    "poly +lat_0=40",
    "laea +lat_0=40",
    "cea +lat_ts=30",
    "aeqd +lat_0=40",
    "moll",
    "sinu",
    "eqearth",
]
FLAVOURS = [{"geotiff_version": "1.0"}, {"geotiff_version": "1.1"}, {"geotiff_keys_flavor": "ESRI_PE"}]
UNITS = ["m", "us-ft", "yd", "km"]


@pytest.mark.parametrize(("index", "projection"), list(enumerate(PROJECTIONS)))
def test_every_projection_by_its_keys(command, index, projection):
    origin = "" if "wsu" in projection else f"+x_0=70000 +y_0=-30000 +units={UNITS[index % 4]}"
    write_at(f"+proj={projection} +lon_0=9 {origin} +datum=WGS84", (10, 45), **FLAVOURS[index % 2])
    assert_placed_as_gdal_places(command)
    command("split --by a.tif -n 1 -o out.gpkg")
    centre = geopandas.read_file("out.gpkg").to_crs(4326).geometry[0].centroid
    assert GEOD.inv(10, 45, centre.x, centre.y)[2] < 0.02


@pytest.mark.parametrize(
    ("crs", "is_assumed"),
    [
        ("+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121", False),
        ("+proj=utm +zone=32 +ellps=GRS80 +towgs84=-199,74,246,0.1,0.2,-0.3,4 +to_meter=2.5", False),
        ("+proj=longlat +ellps=WGS84 +towgs84=100,0,0", False),
        ("+proj=tmerc +lon_0=19 +pm=lisbon +ellps=bessel +towgs84=500,10,400", False),
        ("+proj=sinu +R=6371007.181", True),
        ("+proj=longlat +R=6370000", True),
        ("+proj=laea +lat_0=52 +lon_0=10 +ellps=GRS80", True),
    ],
)
def test_datums_by_value(command, crs, is_assumed):
    write_at(crs, (10, 45))
    assert ("taken for those of WGS 84" in assert_placed_as_gdal_places(command)) == is_assumed


def without_code(code):
    text = re.sub(r',AUTHORITY\["EPSG","\d+"\]\]$', "]", CRS(code).to_wkt("WKT1_GDAL"))
    return re.sub(r'"[^"]*"', '"mine"', text, count=1)


@pytest.mark.parametrize("flavour", FLAVOURS)
@pytest.mark.parametrize(
    ("code", "lon_lat"),
    [(2056, (8, 47)), (2263, (-74, 40.7)), (3857, (10, 45)), (5514, (15, 50)), (27572, (2, 47)), (4807, (2, 47))],
)
def test_registered_systems_without_their_codes(command, code, lon_lat, flavour):
    write_at(without_code(code), lon_lat, **flavour)
    assert_placed_at(command, lon_lat, metres=2)


def test_a_world_file_and_an_aux_xml_place_a_plain_tiff(command):
    write_at(3035, (10, 45), profile="baseline", tfw=True)
    auxiliary = Path("a.tif.aux.xml")
    assert_placed_as_gdal_places(command)
    auxiliary.write_text(re.sub("<GeoTransform>.*</GeoTransform>", "", auxiliary.read_text()))
    assert_placed_as_gdal_places(command)
