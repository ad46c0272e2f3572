"""The section check's inputs, and its steps one by one on sections that are simple enough for a line of arithmetic."""

import numpy as np
import openpyxl
import pytest
from girders import box, box_section, class_4_box
from hypothesis import given, settings
from hypothesis import strategies as st

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate

FY, E = 355, 210000
FORCES = "x [m],case,N [MN],Vy [MN],Vz [MN],Mx [MNm],My [MNm],Mz [MNm]\n"


def utilisations(study):
    return {key: check["utilisation"] for key, check in run(study)["section_checks.box.checks"].items()}


def tube(rows, thickness=40, **more):
    """1000 square, and so stocky that nothing is lost."""
    corners = [[-500, 0], [500, 0], [500, -1000], [-500, -1000]]
    walls = [
        {"name": f"wall {i}", "start": corners[i - 1], "end": corners[i], "thickness": thickness} for i in range(4)
    ]
    keys = {"section.plate": walls, "length": "100 m", "wheel_moments": None, "frequent": None, "forces.rows": rows}
    return class_4_box(**(keys | more))


AREA, INERTIA = 160e3, 2 * 40e3 * (500**2 + 40**2 / 12) + 2 * 40 * 1000**3 / 12


def test_a_long_tube_is_a_beam_column():
    utilisation = utilisations(tube([{"N": -8e6, "My": 3e9, "Mz": -2e9}], buckling_length=["40 m", "10 m"]))
    slender = np.sqrt(AREA * FY / (np.pi**2 * E * INERTIA)) * np.array([40e3, 10e3])
    phi = 0.5 * (1 + 0.34 * (slender - 0.2) + slender**2)
    n = 8e6 * 1.1 / (AREA * FY) * (phi + np.sqrt(phi**2 - slender**2))
    m = np.array([3e9, 2e9]) * 500 / INERTIA * 1.1 / FY
    assert utilisation["member"] == pytest.approx(n[0] + (1 + 0.6 * np.minimum(slender, 1) * n) @ m)
    assert utilisation["stress"] == pytest.approx((8e6 / AREA + 5e9 * 500 / INERTIA) / FY)


def test_much_shear_takes_from_the_yield_strength():
    utilisation = utilisations(tube([{"N": 16e6, "Mx": 13e9}]))
    tau = 13e9 / (2e6 * 40) * (1 + 2 * 40 / 1000)
    assert utilisation["shear"] == pytest.approx(tau * 3**0.5 / FY, rel=0.003)
    assert utilisation["stress_with_shear"] == pytest.approx(100 / FY + (2 * utilisation["shear"] - 1) ** 2)


def test_a_slender_tube_loses_what_winters_formula_says_and_thick_steel_is_weaker():
    slender = 100 / 28.4 / (235 / FY) ** 0.5 / 2
    effective = run(tube([{"N": -1e6}], 10))["section_checks.box.effective"]
    assert effective["N"]["thickness"]["wall 0"] == pytest.approx(10 * (slender - 0.22) / slender**2)
    thick = tube([{"N": 2e7}], 50)
    assert utilisations(thick)["stress"] == pytest.approx(100 / 335)
    assert utilisations(thick.changed({"design.preset": "messina"}))["stress"] == pytest.approx(100 * 1.05 / 355)


def test_a_wheel_adds_to_a_pressed_stiffener():
    """The trough of docs/theory/section-example.md: W is 4.366e5 and its slenderness 0.624."""
    sagging = {"forces.rows": [{"My": -15e9}]}
    bare, bent = (run(class_4_box(**sagging, wheel_moments=moments)) for moments in ({}, {"top trough": "50 kNm"}))
    n, m = bare["section_checks.box.checks.stiffener.utilisation"], 50e6 / 4.366e5 * 1.1 / FY
    assert bent["section_checks.box.checks.stiffener.utilisation"] == pytest.approx(
        n + 0.9 * (1 + 0.6 * 0.624 * n) * m, rel=1e-3
    )


def test_a_tee_trips_as_its_warping_constant_says():
    tee = {"kind": "tee", "count": 2, "depth": 310, "thickness": 10, "flange_width": 150, "flange_thickness": 20}
    utilisation = utilisations(class_4_box(**{"section.plate.bottom.stiffeners": tee}))
    lateral, twisting = 20 * 150**3 / 12, (300 * 10**3 + 150 * 20**3) / 3
    polar = 10 * 300**3 / 3 + 3000 * 300**2 + lateral
    stiffness = E / 2.6 * twisting + np.pi**2 * E * lateral * 300**2 / 4000**2
    assert utilisation["torsion"] == pytest.approx((FY * polar / stiffness) ** 0.5 / 0.4, rel=1e-3)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.lists(st.floats(-1, 1).map(lambda value: round(value, 2)), min_size=6, max_size=6))
def test_a_mirrored_girder_under_mirrored_forces_is_the_same(shares):
    forces = dict(
        zip(("N", "Vy", "Vz", "Mx", "My", "Mz"), np.multiply(shares, [4e6, 1e6, 3e6, 2e9, 2e10, 2e10]), strict=True)
    )
    skew = Study.load("box-girder", {"model.section.points.F": [600, -1000]}).data["model"]["section"]
    mirror = skew | {"points": {name: [-y, z] for name, (y, z) in skew["points"].items()}}
    common = {"forces.rows": [forces], "wheel_moments": {}, "frequent": None, "bracket_spacing": 3000}
    assert utilisations(class_4_box(**common, section=mirror, **{"forces.axes": "left"})) == pytest.approx(
        utilisations(class_4_box(**common, section=skew)), rel=1e-6
    )


@pytest.mark.parametrize("name", ["box-girder", "messina-roadway-girder", "messina-railway-girder"])
def test_a_models_section_is_checked_with_no_mesh(name, tmp_path):
    check = {
        "name": "box",
        "length": "30 m",
        "bracket_spacing": 3000,
        "forces": {"rows": [{"x": 0, "N": 1e6}, {"x": 9, "N": -1e6}]},
    }
    result = run(
        Study({"model": Study.load(name).data["model"], "section_check": [check], "design": {"fy": FY}}),
        tmp_path,
        report=False,
    )
    section_check = result["section_checks.box"]
    assert "mesh" not in result.data
    assert section_check["effective"]["gross"]["area"] == pytest.approx(result["section.area"])
    assert (
        section_check["along"]["stress"][0]
        < section_check["along"]["stress"][1]
        < 3 * section_check["along"]["stress"][0]
    )
    assert any("not include the bending of the stiffeners under wheel loads" in warning for warning in result.warnings)


def test_forces_from_a_file_of_either_kind_name_the_station_and_case_that_govern(tmp_path):
    rows = [
        [0, "a", 0, 0, 1, 0, 2, 0],
        [0, "b", 0, 0, 0, 0, 5, 0],
        [4, "=c", -2, 0, 1.9, 1.5, 10, 0],
        [4, "a", 1, 0, 0, 0, 0, 0],
    ]
    (tmp_path / "f.csv").write_text(FORCES + "\n".join(",".join(map(str, row)) for row in rows))
    book = openpyxl.Workbook()
    for row in [
        ["s", "case", "P", "Vy", "Vz", "Mx", "My", "Mz"],
        *([row[0], row[1].strip("="), *row[2:]] for row in rows),
    ]:
        book.active.append(row)
    book.save(tmp_path / "f.xlsx")
    other = {
        "file": tmp_path / "f.xlsx",
        "columns": {"x": "s", "N": "P"},
        "units": {"length": "m", "force": "MN", "moment": "MNm"},
    }
    result = run(class_4_box(forces={"file": tmp_path / "f.csv"}), tmp_path / "out")
    assert (
        utilisations(class_4_box(forces=other))
        == utilisations(class_4_box())
        == pytest.approx({key: check["utilisation"] for key, check in result["section_checks.box.checks"].items()})
    )
    assert (result["section_checks.box.checks.stress.x"], result["section_checks.box.checks.stress.case"]) == (
        4000,
        "=c",
    )
    lines = (tmp_path / "out" / "section-check-box.csv").read_text().splitlines()
    assert [line.split(",")[2] for line in lines] == ["stress case", "b", "'=c"]
    assert not [warning for warning in result.warnings if "picture" in warning]


def test_a_row_of_stiffeners_counts_only_where_it_is():
    rows = [{"x": x, "My": 1e10} for x in (0, 5000, 9000)]
    result = run(class_4_box(**{"section.plate.bottom.stiffeners.between": [1000, 6000], "forces.rows": rows}))
    stiffened = utilisations(class_4_box(**{"forces.rows": rows}))["stress"]
    before, within, after = result["section_checks.box.along.stress"]
    assert before == after > 1.5 * within == pytest.approx(1.5 * stiffened)


def test_a_cut_gives_the_forces_about_the_centroid_whatever_its_own_point_and_signs():
    forces = {"N": -1e5, "Vy": 2e4, "Vz": 3e4, "Mx": 4e7}
    cut = {"name": "c", "x": 1000, "about": [1000, 300, 200], "axes": "left", "flip": "My"}
    model = box(**{"model.bays": 3, "end.end.forces": {"tip": forces}}, cut=[cut], design={"fy": FY})
    check = {"name": "box", "length": "6 m"}
    typed = check | {"forces": {"rows": [forces | {"My": -3e4 * 2000, "Mz": 2e4 * 2000}]}}
    assert utilisations(model.changed({"section_check": [check]})) == pytest.approx(
        utilisations(model.changed({"section_check": [typed]}))
    )


def test_it_says_where_annex_a_and_the_member_check_end():
    wide = run(class_4_box(diaphragm_spacing=1200))
    assert any(
        "outside the range of EN 1993-1-5, Annex A" in warning and "bottom (a / b is below 0.5)" in warning
        for warning in wide.warnings
    )
    channel = {"plate": box_section(1000, 500)["plate"][:3], "points": box_section(1000, 500).get("points", {})}
    said = " ".join(run(class_4_box(section=channel, wheel_moments=None)).warnings)
    assert "the section is open" in said
    assert "shear buckling is not checked in the parts of" in said


@pytest.mark.parametrize(
    ("text", "changes", "said"),
    [
        ("x [m],N,Vy,Vz,Mx,My,Mz\n0,1,0,0,0,0,0", {}, "forces.units.force: is required"),
        ("x [m],N [kN],M3 [kNm]\n0,1,2", {}, "has no column Vy, Vz, Mx, My, Mz, but it has the unread columns 'M3'"),
        (FORCES + "0,a,1,0,0,0,,0", {}, "row 2, column 'My': is empty"),
        (FORCES + "0,a,1,0,0,0,0,0", {"between": [5, 9]}, "between: contains no station"),
        (FORCES + "0,a,1,0,0,0,0,0", {"length": 20}, "box.length: must be at least 500"),
        (FORCES + "0,a,1,0,0,0,0,0", {"material": None}, "has no grade"),
        (FORCES + "0,a,1,0,0,0,0,0", {"wheel_moments": {"top troughs": 1e6}}, "did you mean 'top trough'"),
        (FORCES + "0,a,1,0,0,0,0,0", {"section": None, "material": None}, "section: is required, unless"),
        (FORCES + "0,a,1,0,0,0,0,0", {"forces.columns.Mz": "My"}, "uses one column for two different quantities"),
        (FORCES + "0,a,1,0,0,0,0,0", {"section.plate.top.start": [-3000, 0]}, "bracket_spacing: is required"),
        (
            FORCES,
            {"forces.file": None, "forces.rows": [{"My": 5}], "forces.units.moment": "kN-m"},
            "applies only to a `file`",
        ),
    ],
)
def test_bad_input_is_named(tmp_path, text, changes, said):
    (tmp_path / "f.csv").write_text(text)
    with pytest.raises(InputError, match=said):
        validate(class_4_box(forces={"file": tmp_path / "f.csv"}, **changes))


def test_an_overhangs_stiffeners_span_between_its_brackets():
    overhang = {"section.plate.top.start": [-4000, 0], "forces.rows": [{"My": -1e10}]}
    near, far = (utilisations(class_4_box(**overhang, bracket_spacing=spacing))["stress"] for spacing in (4000, 20000))
    assert far > 1.1 * near


def test_a_rib_or_a_joggle_is_no_rigid_support():
    plates = class_4_box(**{"section.plate.bottom.stiffeners": []}).data["section_check"][0]["section"]["plate"]
    rib = {"name": "rib", "start": [0, -2000], "end": [0, -1900], "thickness": 12}
    assert utilisations(class_4_box(**{"section.plate": [*plates, rib]}))["support"] == pytest.approx(0.09 * 4000 / 100)
    points = [[-1500, -2000], [-50, -2000], [50, -1990], [1500, -1990]]
    joggled = [{"name": f"b{i}", "start": points[i], "end": points[i + 1], "thickness": 10} for i in range(3)]
    right = plates[3] | {"end": points[3]}
    flat, kinked = (
        utilisations(class_4_box(**{"section.plate": walls}))
        for walls in (plates, [plates[0], plates[2], right, *joggled])
    )
    assert kinked["stress"] == pytest.approx(flat["stress"], rel=0.02)


def test_it_takes_the_diaphragms_that_the_model_has_and_names_stations_that_it_leaves_out():
    check = {
        "name": "box",
        "length": "8 m",
        "between": [0, 30],
        "forces": {"rows": [{"Vz": 1e6}, {"x": 4000, "Vz": 1}]},
    }
    slender = {"model.section": box_section(1000, 1500), "section_check": [check], "design": {"fy": FY}, "end": None}
    every, ends = (
        run(box(**slender, **{"model.diaphragm.at": positions})) for positions in (list(range(1, 10)), [1, 9])
    )
    ratio = (
        ends["section_checks.box.checks.shear_buckling.utilisation"]
        / every["section_checks.box.checks.shear_buckling.utilisation"]
    )
    assert ratio == pytest.approx(((4 + 5.34 * 1.5**2) / (5.34 + 4 * (1.5 / 8) ** 2)) ** 0.5)
    uncovered = "1 stations of 'box', from x = 4000 to 4000 mm, are in no section check's `between`"
    assert f"{uncovered}, so they are not checked" in ends.warnings
    with pytest.raises(InputError, match="the model has no diaphragm"):
        validate(box(**slender, **{"model.diaphragm": None}))
