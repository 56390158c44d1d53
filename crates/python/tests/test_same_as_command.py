"""The module and the command line give the same bits and the same messages."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import shapely

import cvtopt

BASIN = shapely.Polygon([(0, 0), (800, 0), (800, 300), (300, 300), (300, 700), (0, 700)])
LAND = shapely.Polygon([(6, 46), (10, 46), (9, 48), (6, 47.5)])
WELLS = np.array([[100.5, 120.25], [600.0, 100.0]])

CASES = {
    "-n 20 --equal-area --min-edge 0.4 --seed 3": dict(n=20, equal_area=True, min_edge=0.4, seed=3),
    "-n 20 --box -2,-1,3,1 --start random --method lbfgsb --gradient vertex --pgtol 1e-7 --restarts 2": dict(
        n=20, domain=(-2, -1, 3, 1), start="random", method="lbfgsb", gradient="vertex", pgtol=1e-7, restarts=2
    ),
    "-n 9 --start random --energy-weight 2 --area-weight 3 --size 1+x/9 --midpoint-weight 0.1 --tol 0.01": dict(
        n=9, start="random", energy_weight=2, area_weight=3, size="1+x/9", midpoint_weight=0.1, tol=0.01
    ),
    "-n 9 --start random --edge-weight 0.5 --edge-ratio 0.4 --dots --picture-size 99": dict(
        n=9, start="random", edge_weight=0.5, edge_ratio=0.4, dots=True, picture_size=99
    ),
    "-n 6 --domain land.geojson --simplify 100 --colour edge-ratio --hide-sites": dict(
        n=6, domain=LAND, simplify=100, colour="edge-ratio", show_sites=False
    ),
    "-n 6 --domain land.geojson --planar --density x^2 --equal-mass --start random": dict(
        n=6, domain="land.geojson", planar=True, density="x^2", equal_mass=True, start="random"
    ),
    "--domain basin.geojson --sites wells.csv --areas areas.txt": dict(domain=BASIN, sites=WELLS, areas=[2, 1]),
    "--domain basin.geojson --cell-size 150 --refine wells.csv:60 --growth 1.4 --fixed wells.csv": dict(
        domain=BASIN, cell_size=150, refine=[(WELLS, 60)], growth=1.4, fixed=WELLS
    ),
}


@pytest.fixture(autouse=True)
def inputs(in_empty_folder):
    Path("basin.geojson").write_text(shapely.to_geojson(BASIN))
    Path("land.geojson").write_text(shapely.to_geojson(LAND))
    Path("areas.txt").write_text("2\n1\n")
    np.savetxt("wells.csv", WELLS, delimiter=",")


@pytest.mark.parametrize(("line", "keywords"), CASES.items(), ids=range(len(CASES)))
def test_results_have_the_same_bits(command, line, keywords):
    kinds = ["csv", "geojson", "svg", "vtu"]
    printed = command(f"solve {line} --json --threads 1 " + " ".join(f"-o command.{kind}" for kind in kinds))
    result = cvtopt.solve(**keywords, threads=2, output=["module.csv", "module.vtu"])
    # A table has the column mesh_cell if a mesh is written with it.
    result.save("module.geojson", "module.svg", "again.vtu")
    for kind in kinds:
        assert Path(f"module.{kind}").read_bytes() == Path(f"command.{kind}").read_bytes()
    rows = np.loadtxt("command.csv", delimiter=",", skiprows=1)
    assert np.array_equal(rows[:, :3], np.c_[result.sites, result.areas])
    assert result.summary | {"seconds": 0} == json.loads(printed.stdout) | {"seconds": 0}
    result.save("alone.geojson")
    assert result.__geo_interface__ == json.loads(Path("alone.geojson").read_text())


@pytest.mark.parametrize(
    ("line", "keywords"),
    [
        ("-n 0", dict(n=0)),
        ("-n 3 --min-edge 2", dict(n=3, min_edge=2)),
        ("-n 3 --method newton", dict(n=3, method="newton")),
        ("-n 3 --density 2*/x", dict(n=3, density="2*/x")),
        ("-n 3 --domain missing.shp", dict(n=3, domain=Path("missing.shp"))),
        ("-n 3 --sites wells.csv", dict(n=3, sites="wells.csv")),
        ("--sites wells.csv -o wells.csv", dict(sites="wells.csv", output="wells.csv")),
    ],
)
def test_errors_have_the_same_message(command, line, keywords):
    message = command(f"solve {line}", status=2).stderr.removeprefix("error: ").removesuffix("\n")
    with pytest.raises(ValueError, match=f"^{re.escape(message)}$"):
        cvtopt.solve(**keywords)


def test_every_option_is_a_keyword(command):
    options = set(re.findall(r"^ +(?:-\w, )?--?([a-z-]+)", command("solve --help").stdout, re.MULTILINE))
    keywords = {option.replace("-", "_") for option in options - {"help", "json", "hide-sites"}}
    assert keywords == {*cvtopt.Options.__annotations__, "sites"}
    assert len(cvtopt.solve(**dict.fromkeys(keywords) | {"n": 2}).sites) == 2
