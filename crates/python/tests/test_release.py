"""The Python names of release 5209fc8 still work."""

import cvtopt

STYLE = "colour dots show_sites picture_size"
OPTIONS = """n box domain planar simplify fixed density cell_size refine growth energy_weight area_weight size
    edge_weight edge_ratio midpoint_weight equal_area areas equal_mass min_edge start seed restarts method gradient tol
    pgtol max_iterations time_limit threads output quiet"""
MEMBERS = "sites areas summary crs __geo_interface__ gridprops grid_sites save _repr_svg_ _repr_png_"


def test_the_names_are_exported():
    released = {"CvtoptWarning", "Evaluation", "GridProps", "Options", "Result", "Style", "evaluate", "solve"}
    assert released <= set(cvtopt.__all__) & set(vars(cvtopt))
    assert set(STYLE.split()) <= cvtopt.Style.__annotations__.keys()
    assert issubclass(cvtopt.CvtoptWarning, UserWarning)


def test_every_keyword_and_member_is_there():
    unset = dict.fromkeys(f"{STYLE} {OPTIONS}".split())
    result = cvtopt.solve(**{**unset, "n": 4}, sites=None)
    evaluation = cvtopt.evaluate(result.sites, **unset)
    assert isinstance(evaluation, cvtopt.Evaluation)
    assert isinstance(evaluation, cvtopt.Result)
    assert [name for name in MEMBERS.split() if not hasattr(result, name)] == []
    assert (
        result.gridprops().keys() == cvtopt.GridProps.__annotations__.keys() == {"ncpl", "nvert", "vertices", "cell2d"}
    )
    value, gradient = evaluation
    assert (value, gradient.shape) == (evaluation.value, evaluation.gradient.shape) == (evaluation[0], (4, 2))
