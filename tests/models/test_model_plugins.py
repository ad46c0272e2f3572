"""A plug-in model builds a girder from public names alone, and gets all that `box_girder` has."""

import ast
import re
import tomllib
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from girders import box_section

from boxgirder.core import InputError
from boxgirder.geometry import CrossSection, Diaphragm, Girder, Support
from boxgirder.pipeline import Study, run, validate

PAGE = (Path(__file__).parents[2] / "docs" / "how-to/plugins/model-plugins.md").read_text(encoding="utf-8")
(SNIPPET,) = re.findall(r"(?s)```python\n(.*?)```", PAGE)
(STUDY,) = re.findall(r"(?s)```toml\n(.*?)```", PAGE)

TROUGHS = {"kind": "trough", "count": 2, "top_width": 300, "bottom_width": 150, "depth": 250, "thickness": 8}
FLATS = {"kind": "flat", "count": 2, "depth": 150, "thickness": 15}
SAME_AS_BOX_GIRDER = {
    "kind": "box_girder",
    "bays": 4,
    "diaphragm_spacing": 4000,
    "material": {"grade": "S355"},
    "section": {
        "plate": [
            {"name": "deck", "start": [-900, 0], "end": [900, 0], "thickness": 14, "stiffeners": TROUGHS},
            {"name": "right web", "start": [900, 0], "end": [900, -1200], "thickness": 12},
            {"name": "bottom", "start": [-900, -1200], "end": [900, -1200], "thickness": 14, "stiffeners": FLATS},
            {"name": "left web", "start": [-900, 0], "end": [-900, -1200], "thickness": 12},
        ]
    },
    "diaphragm": [{"thickness": 20, "at": [1, 5]}, {"thickness": 12, "cutout": "cope", "holes": {"radius": 200}}],
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    plugin = tmp_path_factory.mktemp("plugin") / "trough_box.py"
    plugin.write_text(SNIPPET, encoding="utf-8")
    return Study(tomllib.loads(STUDY), plugins=[plugin])


@pytest.fixture(scope="module")
def result(study):
    return run(study)


def numbers_in(value, key=""):
    """Every number in nested results, by its dotted key."""
    if not isinstance(value, dict | list | tuple):
        return {key: value} if isinstance(value, int | float) else {}
    entries = value.items() if isinstance(value, dict) else enumerate(value)
    return {path: number for name, entry in entries for path, number in numbers_in(entry, f"{key}.{name}").items()}


def test_the_snippet_imports_only_public_names():
    imports = [node for node in ast.walk(ast.parse(SNIPPET)) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports
    for node in imports:
        assert {alias.name for alias in node.names} <= set(import_module(node.module).__all__)


def test_its_results_are_those_of_the_same_box_girder(study, result):
    built_in = Study(tomllib.loads(STUDY) | {"model": SAME_AS_BOX_GIRDER})
    assert study.model.build().plates == built_in.model.build().plates
    expected = run(built_in)
    for key in ("mesh", "section", "section_checks", "ends.end.displacement"):
        assert numbers_in(result[key]) == pytest.approx(numbers_in(expected[key]), rel=1e-6, abs=1e-9)
    assert [check.name for check in result.checks] == [check.name for check in expected.checks]
    assert result.not_checked == expected.not_checked


def test_its_ends_carry_it_and_its_section_is_checked(result):
    weight = 9.81 * result["mesh.mass"]
    for end in ("start", "end"):
        assert abs(result[f"ends.{end}.reaction.weight.Vz"]) == pytest.approx(weight / 2, rel=1e-3)
    # The bottom plate lies farthest from the centroid. The effective section is a little weaker than the gross one.
    _, centroid_z = result["section.centroid"]
    stress = abs(result["cuts.middle.forces.weight.My"]) * (1200 + centroid_z) / result["section.iy"]
    assert stress / 355 <= result["section_checks.box.checks.stress.utilisation"] <= 1.1 * stress / 355


def test_its_deflection_is_that_of_beam_theory(result):
    span = 16000
    load_per_length = 9.81 * result["mesh.mass"] / span
    from_bending = 5 * load_per_length * span**4 / (384 * 210000 * result["section.iy"])
    from_shear = load_per_length * span**2 / (8 * 210000 / 2.6 * result["section.shear_area_z"])
    assert result["cases.weight.max_displacement"] == pytest.approx(from_bending + from_shear, rel=0.03)


def test_bad_parameters_are_refused_by_key(study):
    with pytest.raises(InputError, match=r"model\.diaphragm\.1\.cutout: the cut-out of .deck trough 1. runs into"):
        validate(study.changed({"model.depth": 420}))


def plain_girder(**diaphragm):
    return Girder(section=CrossSection(**box_section()), diaphragm=Diaphragm(thickness=10, **diaphragm))


def test_stations_may_be_uneven_and_start_anywhere():
    structure = plain_girder().build_structure(np.array([2000, 3000, 6500, 7000]), overhang="0.2 m")
    x_by_name = {plate.name: plate.origin[0] for plate in structure.plates}
    assert [x_by_name[f"diaphragm {number}"] for number in (1, 2, 3, 4)] == [2000, 3000, 6500, 7000]
    assert (structure.ends["start"].position, structure.ends["end"].position) == (1800, 7200)
    assert structure.girder.diaphragm_spacing == 3500
    support = Support(box=((2000, -500, -500), (2000, 500, 0)), fix="all")
    assert replace(structure, supports=(support,)).girder == structure.girder


def test_a_diaphragm_must_clear_its_own_neighbours():
    stiffeners = {"y": 0, "depth": 150, "thickness": 10}
    stations = [0, 2000, 4000, 4300]
    assert plain_girder(stiffeners=stiffeners, at=[1, 2]).build_structure(stations).plates
    with pytest.raises(InputError, match="diaphragm: reaches the next diaphragm"):
        plain_girder(stiffeners=stiffeners, at=3).build_structure(stations)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Diaphragm(thickness=-1), "thickness: must be greater than 0"),
        (lambda: Diaphragm(thickness=10, hole={"radius": 100}), "hole: unknown key; did you mean 'holes'"),
        (lambda: CrossSection(plate=[{"name": "a", "start": (0, 0), "end": (1, 0)}]), r"plate\.a\.thickness: is req"),
        (lambda: Girder(), "section: is required"),
        (lambda: plain_girder().build_structure([0]), "stations: give at least two"),
        (
            lambda: plain_girder().build_structure([0, 900, 900]),
            "stations: must be in increasing order, but 900 mm follows 900 mm",
        ),
        (lambda: plain_girder().build_structure([0, np.nan]), r"stations\.1: must be finite"),
        (lambda: plain_girder().build_structure([0, 900], overhang=5), "overhang: must be 0 or at least 10 mm"),
        (lambda: plain_girder().build_structure([0, 900], surfacing=-1), "surfacing: must be at least 0"),
    ],
)
def test_a_bad_argument_is_an_input_error_with_its_key(make, message):
    with pytest.raises(InputError, match=message):
        make()
