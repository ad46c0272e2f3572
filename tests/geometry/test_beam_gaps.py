"""A beam that runs close to a plate has missed its joint, or is clear of the plate on purpose."""

import pytest
from studies import ALL, plates, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import run

SPAN = 1000
SIDE = 20
FORCE = 100


def slab_over_struts(*levels, thickness=250, **beam_keys):
    """A clamped slab at z = 0, and under it a cantilever of beams at each level. The first has a load at its tip."""
    beams = [
        {
            "name": f"strut {number}",
            "start": [0, 20 * number, z],
            "end": [SPAN, 20 * number, z],
            "section": {"width": SIDE, "depth": SIDE},
            **beam_keys,
        }
        for number, z in enumerate(levels, 1)
    ]
    tip = beams[0]["end"]
    return plates(
        rectangle("slab", (0, -500, 0), (SPAN, 0, 0), (0, 1000, 0)),
        size=250,
        beam=beams,
        support=[{"box": [[0, -500, -400], [0, 500, 0]], "fix": ALL}],
        load=[{"case": "tip", "box": [tip, tip], "plates": "strut 1", "force": [0, 0, -FORCE]}],
    ).changed({"model.plate.slab.thickness": thickness})


def gap_warnings(result):
    return [warning for warning in result.warnings if "not joined" in warning]


def test_a_strut_that_is_clear_of_a_slab_is_solved_unjoined_with_a_warning():
    result = run(slab_over_struts(-140))
    (warning,) = gap_warnings(result)
    assert warning.startswith("beam 'strut 1' runs along plate 'slab' and is not joined to it: its line is 140 mm")
    assert "leaves 15 mm" in warning
    assert 'clear_of = "slab"' in warning
    free_cantilever = FORCE * SPAN**3 / (3 * 210000 * SIDE**4 / 12)
    assert result["cases.tip.max_displacement"] == pytest.approx(free_cantilever, rel=1e-3)


def test_the_struts_under_one_plate_share_one_warning():
    (warning,) = gap_warnings(run(slab_over_struts(-200, -140, -150, -160, -170)))
    assert warning.startswith("beams 'strut 1', 'strut 2', 'strut 3' and 2 more run along plate 'slab'")
    assert "leaves 15 mm" in warning


@pytest.mark.parametrize(("z", "keys"), [(-140, {"clear_of": "slab"}), (-130, {"clear_of": ["sl*"]}), (-251, {})])
def test_a_gap_that_is_stated_or_wide_draws_no_warning(z, keys):
    assert gap_warnings(run(slab_over_struts(z, **keys))) == []


@pytest.mark.parametrize(("thickness", "gap"), [(250, 1), (250, 100), (250, 125), (250, 134), (12, 6), (12, 12)])
def test_a_beam_inside_a_plate_or_at_its_face_has_missed_the_joint(thickness, gap):
    message = rf"beam\.strut 1\.start: runs {gap} mm from plate 'slab' .* this {thickness} mm plate.*`offset`.*clear_of"
    with pytest.raises(InputError, match=message):
        run(slab_over_struts(-gap, thickness=thickness))


def test_clear_of_must_name_a_plate_that_the_beam_is_clear_of():
    with pytest.raises(InputError, match=r"clear_of: no plate is named 'slap'; did you mean 'slab'"):
        run(slab_over_struts(-140, clear_of="slap"))
    with pytest.raises(InputError, match=r"clear_of: the beam lies on the mid-surface of plate 'slab'"):
        run(slab_over_struts(0, clear_of="slab"))
