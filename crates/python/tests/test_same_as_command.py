"""The module and the command line give the same bits and the same messages."""

import inspect
import json
import re
import typing
import warnings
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


@pytest.mark.parametrize(
    ("name", "function", "keywords", "needed"),
    [
        ("solve", cvtopt.solve, cvtopt.Options, {"n": 2}),
        ("eval", cvtopt.evaluate, cvtopt.Options, {"sites": [[0.2, 0.5], [1, 1]]}),
        ("split", cvtopt.split, cvtopt.SplitOptions, {"n": 2}),
        ("sphere", cvtopt.sphere, cvtopt.SphereOptions, {"n": 12}),
        ("stipple", cvtopt.stipple, cvtopt.StippleOptions, {"n": 2, "image": [[1, 0.5]]}),
    ],
)
def test_every_option_is_a_keyword(name, function, keywords, needed):
    declared = dict(cvtopt._native.options(name))
    hints = typing.get_type_hints(keywords)
    names = {*hints, *inspect.signature(function).parameters} - {"options"}
    assert names == {*declared, "threads", "quiet", "verbose"}
    for key, words in declared.items():
        if words:
            assert list(typing.get_args(typing.get_args(hints[key])[0])) == words
    if name in ("solve", "split", "sphere"):
        listed = re.findall(r"^ *\w+: +(.*)", function.__doc__, re.MULTILINE)
        assert {key for line in listed for key in line.split(", ")} == names
    assert len(function(**dict.fromkeys(names) | needed).sites) == needed.get("n", 2)


def test_verbose_shows_the_same_events(command, capsys):
    def without_times(text):
        return [re.sub(r"seconds=\S+", "", line[line.index(" s ") :]) for line in text.splitlines()]

    cvtopt.solve(n=300, verbose=True)
    assert without_times(capsys.readouterr().err) == without_times(command("solve -n 300 -q -v").stderr)
    cvtopt.solve(n=300, verbose=2)
    assert "took a step" in capsys.readouterr().err
    cvtopt.solve(n=300)
    assert capsys.readouterr().err == ""


def test_a_keyword_with_no_effect_is_warned_of():
    with pytest.warns(cvtopt.CvtoptWarning, match="--seed has no effect on eval"):
        cvtopt.evaluate([[0.5, 0.5]], seed=1)
    with warnings.catch_warnings():
        # The result remembers its style for later pictures.
        warnings.simplefilter("error")
        result = cvtopt.solve(n=3, colour="width", output="a.csv")
        result.save("b.csv")
    with pytest.warns(cvtopt.CvtoptWarning, match="--dots has no effect without a picture"):
        result.save("c.csv", dots=True)
