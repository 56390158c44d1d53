"""Writes the tables in crates/formats/src/crs/registry from PROJ's copy of the EPSG and ESRI datasets.

    python xtask/registry.py [FOLDER]

FOLDER holds a proj.db that is newer than pyproj's own, such as rasterio's `proj_data`. No grids may be installed.
"""

import re
import sqlite3
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyproj
from pyproj import CRS, Geod, Transformer
from pyproj.crs import Ellipsoid, PrimeMeridian
from pyproj.database import get_database_metadata, query_crs_info
from pyproj.exceptions import CRSError
from pyproj.transformer import TransformerGroup

FOLDER = Path(__file__).parent.parent / "crates/formats/src/crs/registry"
FIRST_ESRI_CODE = 37_000
ETRS89 = 6258
ACCURACY = 2.0
# How far a shift may be from PROJ's once it is seven parameters, in metres. Rotations do not quite add up.
RESTATED = 0.1
# These datums were WGS 84 at one time, and their plates have moved under 2 m since. EPSG states 3 or 4 m for taking
# them as WGS 84, since it adds the 2 m to which that is itself defined: NAD83, GDA94 and GDA2020.
PLATE_FIXED = {6269, 6283, 1168}
# EPSG has moved the systems of Greenland 1996 and of RRAF 1991 to new datums, and older files still name the old ones.
RENUMBERED = {6747: 1421, 6640: 1047}
ARC_SECOND = np.pi / 648_000
# A GeoTIFF's keys hold no greater code than this.
LAST_KEY_CODE = 32_766


def plain(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.removeprefix("D_").lower().replace("+", "plus")).removesuffix("ensemble")


def esri_text(crs: CRS) -> str:
    try:
        return crs.to_wkt("WKT1_ESRI") or ""
    except CRSError:
        return ""


def helmert(pipeline: str, meridian: float) -> list[float] | None:
    """The seven parameters of a pipeline, in the position vector convention, if it is no more than that.

    `meridian` is the datum's own, in degrees. Any further turn of its longitudes is a rotation about the axis.
    """
    total = np.zeros(7)
    for step in pipeline.split(" step "):
        words = dict(word.partition("=")[::2] for word in step.split())
        if words["proj"] == "longlat" and not words.get("pm", "greenwich").isalpha():
            total[5] += (float(words["pm"]) - meridian) * 3600
        if words["proj"] in ("pipeline", "noop", "axisswap", "unitconvert", "push", "pop", "cart", "longlat"):
            continue
        if words["proj"] not in ("helmert", "molobadekas") or "t_epoch" in words:
            return None
        values = np.array([float(words.get(key, 0)) for key in ("x", "y", "z", "rx", "ry", "rz", "s")])
        if words.get("convention") == "coordinate_frame":
            values[3:6] *= -1
        pivot = np.array([float(words.get(key, 0)) for key in ("px", "py", "pz")])
        values[:3] -= np.cross(values[3:6] * ARC_SECOND, pivot) + values[6] * 1e-6 * pivot
        total += -values if "inv" in words else values
    return [round(value, 5) + 0.0 for value in total.tolist()]


def in_degrees(meridian: PrimeMeridian) -> float:
    return np.degrees(meridian.longitude * meridian.unit_conversion_factor)


def check(geographic: CRS, option: Transformer, parameters: list[float]) -> None:
    """Stops if seven parameters do not do what PROJ does, at a corner of the area."""
    area = option.area_of_use
    unit = np.degrees(geographic.axis_info[0].unit_conversion_factor)
    place = [area.south / unit, (area.west - in_degrees(geographic.prime_meridian)) / unit]
    is_north_first = geographic.axis_info[0].direction == "north"
    latitude, longitude = option.transform(*(place if is_north_first else place[::-1]))
    axes = f"+a={geographic.ellipsoid.semi_major_metre} +b={geographic.ellipsoid.semi_minor_metre}"
    restated = CRS(f"+proj=longlat {axes} +towgs84={','.join(map(str, parameters))}")
    moved = Transformer.from_crs(restated, 4326, always_xy=True).transform(area.west, area.south)
    error = Geod(ellps="WGS84").inv(longitude, latitude, *moved)[2]
    if not error < RESTATED:
        sys.exit(f"{option.description} is {error} m from its seven parameters")


def shifts(datum: int, geographic: CRS) -> Iterator[str]:
    """The accuracy, area and parameters of each good shift to WGS 84, the most accurate first."""
    meridian = in_degrees(geographic.prime_meridian)
    for option in sorted(TransformerGroup(geographic, 4326).transformers, key=lambda option: option.accuracy):
        parameters = helmert(option.definition, meridian) if option.accuracy >= 0 and option.area_of_use else None
        # The box around a sea takes in land, where that sea's shift does not hold.
        if parameters is None or (any(parameters) and "- offshore" in option.area_of_use.name):
            continue
        is_plate_fixed = datum in PLATE_FIXED and not any(parameters)
        if option.accuracy <= ACCURACY or is_plate_fixed:
            check(geographic, option, parameters)
            numbers = [min(option.accuracy, ACCURACY), *option.area_of_use.bounds, *parameters]
            yield " ".join(f"{number:.10g}" for number in numbers)


def families(database: sqlite3.Connection) -> dict[int, int]:
    """The datum of which each is only a realisation, or the same but for its prime meridian."""
    members = "SELECT member_code, ensemble_code FROM geodetic_datum_ensemble_member WHERE member_auth_name = 'EPSG'"
    national = """
        SELECT crs.datum_code, ? FROM helmert_transformation AS shift JOIN geodetic_crs AS crs
            ON crs.auth_name = 'EPSG' AND crs.code IN (shift.source_crs_code, shift.target_crs_code)
        WHERE shift.auth_name = 'EPSG' AND 4258 IN (shift.source_crs_code, shift.target_crs_code)
            AND NOT shift.deprecated AND accuracy <= 0.1 AND tx = 0 AND ty = 0 AND tz = 0 AND rx IS NULL"""
    rotated = """
        SELECT source.datum_code, target.datum_code FROM other_transformation AS shift
        JOIN geodetic_crs AS source ON source.auth_name = 'EPSG' AND source.code = shift.source_crs_code
        JOIN geodetic_crs AS target ON target.auth_name = 'EPSG' AND target.code = shift.target_crs_code
        WHERE shift.auth_name = 'EPSG' AND method_code = 9601 AND NOT shift.deprecated AND accuracy = 0
            AND source.datum_code IN (SELECT code FROM geodetic_datum WHERE prime_meridian_code != 8901)"""
    named = "SELECT code, ? FROM geodetic_datum WHERE auth_name = 'EPSG' AND name LIKE 'ETRS89-%'"
    return dict(
        [
            *RENUMBERED.items(),
            *database.execute(named, [ETRS89]),
            *database.execute(rotated),
            *database.execute(national, [ETRS89]),
            *database.execute(members),
        ]
    )


def write(name: str, columns: str, rows: list[list[object]]) -> None:
    source = f"EPSG Dataset {get_database_metadata('EPSG.VERSION')} (IOGP) and {get_database_metadata('ESRI.VERSION')}"
    head = f"# Written by xtask/registry.py from the {source} (Esri), as PROJ has them. Terms of use: NOTICE.md\n"
    head += f"# {columns}\n"
    lines = ("\t".join(map(str, row)).rstrip() + "\n" for row in rows)
    (FOLDER / name).write_text(head + "".join(lines), encoding="utf-8")


def spellings(database: sqlite3.Connection, esri_names: dict[int, set[str]]) -> dict[int, set[str]]:
    """The names of every datum. Two may share one, as where EPSG has corrected a datum and kept its name."""
    names = {}
    for datum, name in database.execute("SELECT code, name FROM geodetic_datum WHERE auth_name = 'EPSG'"):
        # Old versions of GDAL drop the sign from CH1903+.
        names[datum] = {plain(name), plain(name.replace("+", "")), *esri_names[datum]}
    taken = set().union(*names.values())
    aliases = defaultdict(set)
    others = "SELECT code, alt_name FROM alias_name WHERE table_name = 'geodetic_datum' AND auth_name = 'EPSG'"
    for datum, name in database.execute(others):
        aliases[plain(name)].add(datum)
    for name, datums in aliases.items():
        if name and name not in taken and len(datums) == 1:
            names[min(datums)].add(name)
    return names


def write_parts(database: sqlite3.Connection, ranks: dict[int, str]) -> None:
    """The parts of a system that a GeoTIFF may name by their codes. `ranks` has the systems that have a text."""

    def codes(table: str) -> list[int]:
        return sorted(code for (code,) in database.execute(f"SELECT code FROM {table} WHERE auth_name = 'EPSG'"))

    # A way of writing degrees, such as with minutes and seconds, has no size of its own.
    units = """
        SELECT code, name, coalesce(conv_factor, ?), type FROM unit_of_measure
        WHERE auth_name = 'EPSG' AND type IN ('length', 'angle') AND name NOT LIKE '% per %' ORDER BY code"""
    write("units.tsv", "code, name, metres or radians, kind", list(database.execute(units, [np.pi / 180])))

    ellipsoids: list[list[object]] = []
    for code in codes("ellipsoid"):
        ellipsoid = Ellipsoid.from_epsg(code)
        ellipsoids.append([code, ellipsoid.name, ellipsoid.semi_major_metre, ellipsoid.inverse_flattening])
    write("ellipsoids.tsv", "code, name, radius, inverse flattening", ellipsoids)

    meridians: list[list[object]] = []
    for code in codes("prime_meridian"):
        meridian = PrimeMeridian.from_epsg(code)
        meridians.append([code, meridian.name, f"{in_degrees(meridian):.12g}"])
    write("meridians.tsv", "code, name, degrees east of Greenwich", meridians)

    users = defaultdict(list)
    uses = "SELECT conversion_code, code FROM projected_crs WHERE auth_name = 'EPSG' AND conversion_auth_name = 'EPSG'"
    for conversion, system in database.execute(uses):
        if conversion <= LAST_KEY_CODE and system in ranks:
            users[conversion].append((ranks[system], system))
    conversions: list[list[object]] = [[code, min(systems)[1]] for code, systems in sorted(users.items())]
    write("conversions.tsv", "code, a system that uses it", conversions)


def main() -> None:
    warnings.simplefilter("ignore")
    if len(sys.argv) > 1:
        pyproj.datadir.set_data_dir(sys.argv[1])
    database = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
    datum_of = dict(database.execute("SELECT code, datum_code FROM geodetic_crs WHERE datum_auth_name = 'EPSG'"))
    infos = [info for authority in ("EPSG", "ESRI") for info in query_crs_info(authority, allow_deprecated=True)]
    infos = [info for info in infos if info.auth_name == "EPSG" or int(info.code) >= FIRST_ESRI_CODE]
    infos = {int(info.code): info for info in infos}
    flat = dict(
        database.execute("""
            SELECT solid.code, flat.code FROM geodetic_crs AS solid JOIN geodetic_crs AS flat USING (datum_code)
            WHERE solid.type = 'geographic 3D' AND flat.type = 'geographic 2D' AND flat.auth_name = 'EPSG'
            ORDER BY flat.deprecated DESC, flat.name = solid.name, flat.code DESC""")
    )

    fragments: dict[str, int] = {}
    systems: list[list[object]] = []
    epsg_of_text: dict[str, int] = {}
    geographic_of: dict[int, CRS] = {}
    esri_names: dict[int, set[str]] = defaultdict(set)
    for code, info in sorted(infos.items()):
        crs = CRS.from_authority(info.auth_name, code)
        if crs.is_compound or code in flat:
            systems.append([code, "=", flat.get(code) or crs.sub_crs_list[0].to_json_dict()["id"]["code"]])
            continue
        if not (crs.is_geographic or crs.is_projected):
            systems.append([code, "-"])
            continue
        text = esri_text(crs.to_2d())
        if info.auth_name == "ESRI" and text in epsg_of_text:
            systems.append([code, "=", epsg_of_text[text]])
            continue
        whole = re.fullmatch(r'PROJCS\["([^"]*)",(GEOGCS.*?\]\]),(PROJECTION.*)\]', text)
        if crs.is_projected and not whole:
            systems.append([code, "?", crs.name])
            continue
        if not text.startswith(("GEOGCS", "PROJCS")):
            continue
        if info.auth_name == "EPSG":
            epsg_of_text.setdefault(text, code)
        datum = datum_of.get(int(crs.geodetic_crs.to_json_dict().get("id", {}).get("code", 0)), 0)
        if datum and not info.deprecated and crs.is_geographic:
            geographic_of.setdefault(datum, crs)
        if datum and crs.is_geographic:
            esri_names[datum].add(plain(re.findall(r'DATUM\["([^"]*)"', text)[0]))
        directions = [axis.direction for axis in crs.axis_info]
        is_north_first = crs.is_projected and directions[0] == "north" and directions[1] == "east"
        rank = 3 if info.deprecated else 2 if info.auth_name == "ESRI" else int(is_north_first)
        flags = f"{rank}{'w' if 'west' in directions else ''}"
        base = fragments.setdefault(whole[2] if whole else text, len(fragments))
        systems.append([code, flags, re.findall('"([^"]*)"', text)[0], datum, base])
        if whole:
            parameter = r'(PARAMETER\["[^"]*",)([^\]]*)'
            pattern = fragments.setdefault(re.sub(parameter, r"\1%", whole[3]), len(fragments))
            systems[-1] += [pattern, " ".join(value for _, value in re.findall(parameter, whole[3]))]

    family = families(database)
    datums: list[list[object]] = []
    for datum, names in sorted(spellings(database, esri_names).items()):
        options = shifts(datum, geographic_of[datum]) if datum in geographic_of else []
        datums.append([datum, family.get(datum, datum), " ".join(sorted(names)), *dict.fromkeys(options)])

    write("fragments.tsv", "ESRI's text of a geographic system, or of a projection", [[text] for text in fragments])
    write("systems.tsv", "code, rank, name, datum, fragment of the base, of the projection, parameters", systems)
    write("datums.tsv", "code, family, names, shifts (accuracy, west, south, east, north, seven parameters)", datums)
    write_parts(database, {code: rank for code, rank, *rest in systems if len(rest) > 1})


if __name__ == "__main__":
    main()
