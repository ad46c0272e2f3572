"""The plate check names the real cause of a singular peak, and the part of a plate that it leaves out."""

from girders import box_section
from studies import plates, rectangle

from boxgirder.pipeline import Study, run

DESIGN = {"fy": 355}
SUPPORTS = [{"box": [[x, -500, 0], [x, 500, 0]], "fix": ["ux", "uy", "uz"]} for x in (0, 1000)]


def slab(**tables):
    """It spans from x = 0 to 1000, and its elements are too large for the mean."""
    plate = rectangle("slab", (0, -500, 0), (1000, 0, 0), (0, 1000, 0))
    return plates(
        plate, size=100, support=SUPPORTS, design=DESIGN, plate_check={"checks": "yield", "average_over": 170}, **tables
    )


def bracket(name, y):
    return {"name": name, "start": [500, y, 0], "end": [1000, y, 0], "section": {"width": 10, "depth": 10}}


def cause_and_note(result):
    (check,) = result.checks
    (note,) = check.notes
    (cause,) = result.tables["plate-yield"]["singular"]
    return cause, note


def test_a_peak_at_a_beams_joint_names_that_beam_and_no_point_load():
    post = {"name": "post", "start": [500, 0, 0], "end": [500, 0, 400], "section": {"width": 100, "depth": 100}}
    load = {"case": "push", "box": [[500, 0, 400], [500, 0, 400]], "force": [0, 0, -2e4]}
    result = run(slab(beam=[bracket("idle", 400), post], load=[load]))
    cause, note = cause_and_note(result)
    assert cause == "the joint of a beam with a plate"
    assert "the joint of beam 'post' with the plate, near [500, 0, 0]" in note
    assert any("which touches the joint of a beam with a plate" in warning for warning in result.warnings)
    assert not any("point load" in warning for warning in result.warnings)


def test_a_peak_at_a_point_load_is_still_put_down_to_it():
    load = {"case": "push", "box": [[500, 0, 0], [500, 0, 0]], "force": [0, 0, -2e4]}
    cause, note = cause_and_note(run(slab(beam=[bracket("idle", 400)], load=[load])))
    assert cause == "a point load or a point support"
    assert "at a point load or a point support, near [500, 0, 0]" in note
    assert "beam" not in note


def test_a_plate_whose_sub_panels_are_checked_is_not_called_unchecked():
    """The webs and the bottom have less area than the wide top, so they count as stiffeners, not supports."""
    section = box_section(width=600, depth=200)
    section["points"] |= {"E": [-900, 0], "F": [900, 0]}
    section["plate"][0] |= {"start": "E", "end": "F"}
    study = Study(
        {
            "model": {"kind": "box_girder", "bays": 1, "diaphragm_spacing": 1000, "section": section},
            "mesh": {"size": 150},
            "link": [{"name": "foot", "at": [500, 0, -300], "box": [[0, -300, -200], [1000, 300, -200]]}],
            "support": [{"link": "foot", "fix": "all"}],
            "load": [{"case": "push", "box": [[1000, -900, 0], [1000, 900, 0]], "force": [-1e5, 0, 0]}],
            "design": DESIGN,
            "plate_check": {"checks": "buckling", "plates": "top"},
        }
    )
    result = run(study)
    reasons = [item.reason for item in result.not_checked if item.name == "plates that nothing holds"]
    (reason,) = reasons
    top_panels = [name for name in result.tables["plate-buckling"]["name"] if name.startswith("top,")]
    assert len(top_panels) == 3
    assert reason.startswith("Overall buckling of plate 'top' with its stiffeners is not checked")
    assert "from [0, -900, 0] to [1000, 900, 0]" in reason
    assert "Only the smaller panels within it are checked (3 in all)" in reason
    assert reason in result.warnings


def test_a_peak_that_cancels_in_the_mean_is_listed_as_not_checked():
    post = {"name": "post", "start": [500, 0, 0], "end": [500, 0, 400], "section": {"width": 100, "depth": 100}}

    def pushed_sideways(force):
        result = run(slab(beam=[post], load=[{"case": "a", "box": [[500, 0, 400]] * 2, "force": [force, 0, 0]}]))
        (peak,) = result.tables["plate-yield"]["before averaging [MPa]"]
        return result.passed, peak, "local yield at singular points" in [item.name for item in result.not_checked]

    _, peak_under_a_kilonewton, is_listed = pushed_sideways(1000)
    assert (peak_under_a_kilonewton < 355, is_listed) == (True, False)
    has_passed, _, is_listed = pushed_sideways(1000 * 1.1 * 355 / peak_under_a_kilonewton)
    assert (has_passed, is_listed) == (True, True)


def test_a_pass_on_too_coarse_a_mesh_is_listed_as_not_checked():
    post = {"name": "post", "start": [500, 0, 0], "end": [500, 0, 400], "section": {"width": 100, "depth": 100}}

    def pressed(force):
        result = run(slab(beam=[post], load=[{"case": "a", "box": [[500, 0, 400]] * 2, "force": [0, 0, -force]}]))
        (peak,) = result.tables["plate-yield"]["before averaging [MPa]"]
        return result.passed, peak, "yield where the mesh is too coarse" in [item.name for item in result.not_checked]

    _, peak_under_a_kilonewton, is_listed = pressed(1000)
    assert not is_listed
    has_passed, _, is_listed = pressed(1000 * 0.75 * 355 / peak_under_a_kilonewton)
    assert (has_passed, is_listed) == (True, True)
