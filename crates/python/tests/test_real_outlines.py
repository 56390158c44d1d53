"""Real outlines from ../shared/data, measured by ../shared/check.py, which shares no code with cvtopt."""

import json
import runpy
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[4] / "shared"
OUTLINES = [path for path in sorted(SHARED.glob("data/*.geojson")) if "Polygon" in path.read_text(encoding="utf-8")]

pytestmark = pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="needs ../shared/data")


def test_the_outlines_are_found():
    assert len(OUTLINES) == 15


@pytest.mark.parametrize("count", [50, 5000])
@pytest.mark.parametrize("outline", OUTLINES, ids=lambda path: path.stem)
def test_cells_are_centroidal_and_tile_the_outline(command, outline, count):
    Path("domain.geojson").write_bytes(outline.read_bytes())
    run = command(f"solve --domain domain.geojson --planar -n {count} -o sites.csv -o cells.geojson --json")
    summary = json.loads(run.stdout)
    assert summary["converged"]

    check = runpy.run_path(str(SHARED / "check.py"))
    domain = check["read_domain"](outline)
    measured = check["measure"](check["read_sites"]("sites.csv"), domain)
    assert measured["energy"] == pytest.approx(summary["energy"], rel=1e-9)
    assert measured["centroid_offset"] == pytest.approx(summary["centroid_offset"], abs=1e-8)
    assert measured["centroid_offset"] <= 1e-4

    audit = check["audit"](check["read_shapes"]("cells.geojson"), domain)
    assert (audit["cells"], audit["invalid"], audit["conforming"]) == (count, 0, True)
    assert audit["area_mismatch"] < 1e-9
    assert audit["cover_mismatch"] < 1e-9


@pytest.mark.parametrize("outline", OUTLINES, ids=lambda path: path.stem)
def test_areas_are_equal(command, outline):
    Path("domain.geojson").write_bytes(outline.read_bytes())
    command("solve --domain domain.geojson --planar -n 50 --equal-area -o sites.csv")
    check = runpy.run_path(str(SHARED / "check.py"))
    assert check["measure"](check["read_sites"]("sites.csv"), check["read_domain"](outline))["area_error"] < 1e-9
