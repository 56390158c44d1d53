"""What worked with the releases 5209fc8 and c416c92 still does, and the pickles of c416c92 open whole."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import cvtopt

RELEASE = Path(__file__).resolve().parents[3] / "tests/release"
INPUTS = RELEASE / "inputs"
STORED = RELEASE / "stored/version-2"

NAMES = """CvtoptWarning Evaluation GridProps Options Partition Result SphereMesh SphereOptions SplitOptions Stipple
    StippleOptions Style evaluate solve sphere split stipple"""

STYLE = "colour dots show_sites picture_size"
DOMAIN = "domain box shape crs planar simplify"
RUNNING = "seed time_limit threads output quiet"
GRADING = "cell_size refine refine_within growth"
OPTIONS = f"""{STYLE} {DOMAIN} {RUNNING} {GRADING} n fixed merge_sites density convex edges_on centres_on reaches
    barriers energy_weight area_weight size edge_weight edge_ratio midpoint_weight equal_area areas equal_mass min_edge
    start restarts method gradient tol pgtol max_iterations"""
SPLIT_OPTIONS = f"{STYLE} {DOMAIN} {RUNNING} each n shares part_area count_from by density fixed islands"
SPHERE_OPTIONS = f"{STYLE} {RUNNING} {GRADING} n sites density min_edge radius tol max_iterations"
STIPPLE_OPTIONS = f"{DOMAIN} {RUNNING} dot_size picture_size"

# The members that give data, by the name of the stored pickle. Those with brackets are methods.
OF_CELLS = "sites areas masses summary crs __geo_interface__"
OF_RESULT = f"{OF_CELLS} gridprops() grid_sites() grid_crs mesh_cells() zones() reaches() barriers()"
KINDS = {
    "result": (cvtopt.Result, OF_RESULT),
    "evaluation": (cvtopt.Evaluation, f"{OF_RESULT} value gradient"),
    "partition": (cvtopt.Partition, f"{OF_CELLS} features"),
    "sphere": (cvtopt.SphereMesh, f"{OF_CELLS} centres vertices triangles rings offsets"),
    "stipple": (cvtopt.Stipple, f"{OF_CELLS} dot_size"),
}


def unset(keywords, **given):
    return dict.fromkeys(keywords.split()) | given


JOBS = {
    "result": lambda: cvtopt.solve(**unset(OPTIONS, n=4, sites=None)),
    "evaluation": lambda: cvtopt.evaluate(**unset(OPTIONS, sites=[(0.2, 0.3), (1, 1)])),
    "partition": lambda: cvtopt.split(**unset(SPLIT_OPTIONS, n=2)),
    "sphere": lambda: cvtopt.sphere(**unset(SPHERE_OPTIONS, n=12)),
    "stipple": lambda: cvtopt.stipple(**unset(STIPPLE_OPTIONS, image=INPUTS / "ramp.png", n=12)),
}


def data_of(result, members):
    """Each member's value as JSON would hold it. An array's also has its kind of number."""
    data = {}
    for member in members.split():
        value = getattr(result, member.removesuffix("()"))
        if member.endswith("()"):
            value = value()
        if isinstance(value, np.ndarray):
            value = {"kind": value.dtype.kind, "array": value.tolist()}
        data[member] = value
    return data


def assert_holds(new, old, place):
    """`new` must hold all that `old` does, though its dictionaries may have more keys."""
    assert type(new) is type(old), place
    if isinstance(old, dict):
        for key in old:
            assert_holds(new[key], old[key], f"{place}.{key}")
    elif isinstance(old, list):
        for new_item, old_item in zip(new, old, strict=True):
            assert_holds(new_item, old_item, place)
    else:
        assert new == old, place


def assert_can_be_written(result):
    result.save("new.csv", "new.svg", colour="width", dots=False, show_sites=True, picture_size=32)
    result.save(path="new.geojson")
    assert json.loads(Path("new.geojson").read_text(encoding="utf-8")) == result.__geo_interface__
    assert result.to_geodataframe()["area"].tolist() == result.areas.tolist()
    assert "<svg" in result._repr_svg_()
    assert result._repr_png_().startswith(b"\x89PNG")


def test_the_names_are_exported():
    assert set(NAMES.split()) <= set(cvtopt.__all__) & set(vars(cvtopt))
    assert isinstance(cvtopt.__version__, str)
    assert issubclass(cvtopt.CvtoptWarning, UserWarning)
    assert issubclass(cvtopt.Evaluation, cvtopt.Result)


@pytest.mark.parametrize(
    ("dictionary", "keys"),
    [
        (cvtopt.Style, STYLE),
        (cvtopt.Options, OPTIONS),
        (cvtopt.SplitOptions, SPLIT_OPTIONS),
        (cvtopt.SphereOptions, SPHERE_OPTIONS),
        (cvtopt.StippleOptions, STIPPLE_OPTIONS),
    ],
)
def test_the_typed_options_keep_their_keys(dictionary, keys):
    assert set(keys.split()) <= dictionary.__optional_keys__


@pytest.mark.parametrize("name", KINDS)
def test_every_keyword_and_member_is_there(name):
    kind, members = KINDS[name]
    result = JOBS[name]()
    assert isinstance(result, kind)
    assert data_of(result, members)["summary"]["cells"] == len(result.sites)
    assert_can_be_written(result)


def test_gridprops_has_only_what_flopy_takes():
    keys = {"ncpl", "nvert", "vertices", "cell2d"}
    assert JOBS["result"]().gridprops().keys() == cvtopt.GridProps.__annotations__.keys() == keys


def test_arguments_keep_their_positions():
    assert cvtopt.evaluate([(0.2, 0.3), (1, 1)]).sites.tolist() == [[0.2, 0.3], [1, 1]]
    assert len(cvtopt.stipple(INPUTS / "ramp.png", 12).sites) == 12


def test_an_evaluation_is_a_pair():
    evaluation = JOBS["evaluation"]()
    value, gradient = evaluation
    assert value == evaluation[0] == evaluation.value
    assert gradient.shape == evaluation[1].shape == evaluation.gradient.shape == (2, 2)


@pytest.mark.filterwarnings("ignore::cvtopt.CvtoptWarning")
@pytest.mark.parametrize("name", KINDS)
def test_a_pickle_opens_whole(name):
    """The JSON holds the members of the result that was pickled."""
    kind, members = KINDS[name]
    result = pickle.loads((STORED / f"{name}.pickle").read_bytes())
    expected = json.loads((STORED / f"{name}.pickle.json").read_text(encoding="utf-8"))
    assert type(result) is kind
    assert_holds(data_of(result, f"{members} __repr__()"), expected, name)
    assert_can_be_written(result)
