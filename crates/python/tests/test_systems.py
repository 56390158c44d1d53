"""Every geographic, projected and compound system that pyproj knows, as a code and as both kinds of .prj."""

import json
import subprocess
from collections import Counter
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from conftest import BINARY
from pyproj import CRS, Geod, Transformer
from pyproj.database import query_crs_info
from pyproj.exceptions import CRSError, ProjError

KINDS = ["GEOGRAPHIC_2D_CRS", "GEOGRAPHIC_3D_CRS", "PROJECTED_CRS", "COMPOUND_CRS"]
SPELLINGS = ["code", "WKT1_ESRI", "WKT1_GDAL"]
GEOD = Geod(ellps="WGS84")


class Case(NamedTuple):
    code: int
    spelling: str
    flat: CRS
    # A point in the system, and the same in WGS 84; None where pyproj cannot convert it.
    point: tuple | None
    lon_lat: tuple | None
    found: dict


@cache
def to_wgs_84(geographic):
    return Transformer.from_crs(geographic, 4326, always_xy=True)


def locate(flat, area):
    """A point off the centre of the system's area, where a wrong scale or rotation shows."""
    place = (area.west + 0.6 * ((area.east - area.west) % 360 or 360) + 180) % 360 - 180
    place = place, area.south + 0.7 * (area.north - area.south)
    try:
        shift = to_wgs_84(flat.geodetic_crs.to_json_dict()["id"]["code"])
        angles = shift.transform(*place, direction="INVERSE")
        point = Transformer.from_crs(flat.geodetic_crs, flat, always_xy=True).transform(*angles)
    except ProjError:
        return None, None
    return (point, shift.transform(*angles)) if np.isfinite(point).all() else (None, None)


def spell(crs, code):
    texts = {"code": f"EPSG:{code}"}
    for version in SPELLINGS[1:]:
        try:
            texts[version] = crs.to_wkt(version)
        except CRSError:
            continue
    return {spelling: text for spelling, text in texts.items() if text}


@pytest.fixture(scope="module")
def cases():
    rows, lines = [], []
    for info in query_crs_info("EPSG", KINDS):
        crs = CRS.from_epsg(info.code)
        flat = crs.sub_crs_list[0] if crs.is_compound else crs
        point, lon_lat = locate(flat, info.area_of_use)
        texts = spell(crs, info.code)
        rows.append([(int(info.code), spelling, flat, point, lon_lat) for spelling in texts])
        lines.append("\t".join([*map(repr, point or (0, 0)), *texts.values()]))
    example = BINARY.parent / "examples/systems"
    done = subprocess.run(example, input="\n".join(lines), capture_output=True, encoding="utf-8", check=True)
    answers = map(json.loads, done.stdout.splitlines())
    return [
        Case(*one, found) for row, all in zip(rows, answers, strict=True) for one, found in zip(row, all, strict=True)
    ]


def names(cases):
    return [f"{case.code} {case.spelling}" for case in cases]


def read(cases):
    return [case for case in cases if "refused" not in case.found]


def test_only_other_angular_units_are_refused(cases):
    in_grads = [case for case in cases if case.flat.is_geographic and case.flat.axis_info[0].unit_name == "grad"]
    assert names(case for case in cases if "refused" in case.found) == names(in_grads)
    assert all("grads" in case.found["refused"] for case in in_grads)


def test_none_is_taken_for_the_wrong_kind_or_unit(cases):
    assert names(case for case in read(cases) if case.found["is_lon_lat"] != case.flat.is_geographic) == []
    planes = [case for case in read(cases) if case.flat.is_projected]
    assert sum(case.found["metres_per_unit"] is None for case in planes) < 0.01 * len(planes)
    planes = [case for case in planes if case.found["metres_per_unit"] is not None]
    unit = [pytest.approx(case.flat.axis_info[0].unit_conversion_factor, rel=1e-9) for case in planes]
    assert names(case for case, unit in zip(planes, unit, strict=True) if case.found["metres_per_unit"] != unit) == []


def test_none_is_taken_for_another_system(cases):
    @cache
    def apart(code, other, point):
        moved = Transformer.from_crs(code, other, always_xy=True).transform(*point)
        return np.hypot(*np.subtract(moved, point)) * (111_000 if CRS(other).is_geographic else 1)

    def is_other(case):
        codes = case.flat.to_json_dict()["id"]["code"], case.found["epsg"]
        return case.point and codes[1] not in (None, case.code, codes[0]) and apart(*codes, case.point) > 0.01

    assert names(filter(is_other, read(cases))) == []


def test_the_spellings_of_a_system_agree(cases):
    assert names(case for case in read(cases) if not case.found["agrees"]) == []


def test_every_reprojection_agrees_with_pyproj(cases):
    accepted = [case for case in read(cases) if case.point and case.found["lon_lat"]]
    errors = [GEOD.inv(*case.lon_lat, *case.found["lon_lat"])[2] for case in accepted]
    assert names(case for case, error in zip(accepted, errors, strict=True) if not error < 2) == []
    planes = [case for case in accepted if case.flat.is_projected]
    assert names(case for case in planes if case.found["back"] != pytest.approx(case.point, abs=0.5, rel=0)) == []
    counts, totals = Counter(case.spelling for case in accepted), Counter(case.spelling for case in cases)
    print(f"\nreprojected {dict(counts)} of {dict(totals)}; the largest error is {max(errors):.2f} m")
    assert min(counts.values()) > 0
