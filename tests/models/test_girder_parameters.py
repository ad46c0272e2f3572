"""What the parameters of the girder models build, and what they may not."""

import numpy as np
import pytest
from girders import box

from boxgirder.core import InputError
from boxgirder.pipeline import Study, validate


def areas(study):
    area_by_plate = {}
    for plate in study.model.build().plates:
        area_by_plate[plate.name, plate.thickness] = (
            area_by_plate.get((plate.name, plate.thickness), 0) + plate.shape.area
        )
    return area_by_plate


def bounds(study, name):
    points = np.concatenate([plate.bounds for plate in study.model.build().plates if plate.name == name])
    return [*points.min(axis=0), *points.max(axis=0)]


def test_zones_and_insert_plates():
    zones = [
        {"plates": "top", "start": 500, "end": 1500, "thickness": 20},
        {"plates": "top", "start": 3000, "across": [100, -700], "thickness": 15},
        {
            "plates": ["bottom", "right"],
            "origin": [3, 4],
            "start": -80,
            "end": 80,
            "near": "C",
            "reach": 200,
            "extra": 5,
        },
    ]
    area_by_plate = areas(box(**{"model.zones": zones}))
    assert [area_by_plate["top", t] for t in (20, 15, 12)] == pytest.approx([1e6, 5000 * 200, 6e6])
    assert (area_by_plate["bottom", 17], area_by_plate["right", 15]) == pytest.approx((2 * 160 * 200, 2 * 160 * 200))
    assert ("left", 15) not in area_by_plate


def test_stiffeners_stand_where_and_how_they_are_told():
    tee = {"kind": "tee", "at": 300, "depth": 150, "thickness": 8, "flange_width": 100, "flange_thickness": 10}
    angle = tee | {"kind": "angle", "at": -300, "side": "outside", "towards": "start", "between": [1000, 2500]}
    study = box(**{"model.section.plate.bottom.stiffeners": [tee, angle]})
    assert bounds(study, "bottom tee 1 flange") == pytest.approx([0, -250, -349, 8000, -150, -349])
    assert bounds(study, "bottom angle 1 flange") == pytest.approx([1000, 104, -651, 2500, 200, -651])


def test_crossfall_lowers_the_deck_and_keeps_the_webs_on_it():
    assert bounds(box(**{"model.section.crossfall": "2 %"}), "right") == pytest.approx([0, 500, -500, 8000, 500, -20])
    crowned = box(**{"model.section.crossfall": 0.02, "model.section.crown": 0})
    assert bounds(crowned, "top") == pytest.approx([0, -500, -10, 8000, 500, 0])


def test_a_diaphragm_with_a_tooth_plate_a_ring_and_stiffeners():
    diaphragm = {
        "thickness": 10,
        "zones": {"along": "top", "depth": 100, "thickness": 15},
        "holes": [
            {"centre": [-200, -300], "radius": 100, "ring": {"width": 80, "thickness": 6}},
            {"centre": [250, -300], "width": 200, "height": 150, "radius": 50},
        ],
        "stiffeners": [{"y": 50, "depth": 60, "thickness": 8}, {"z": -50, "depth": 60, "thickness": 8, "side": "both"}],
    }
    study = box(**{"model.diaphragm": [diaphragm, {"thickness": 30, "at": [1, 9]}]})
    area_by_plate = areas(study)
    sides = 16
    holes = sides / 2 * 100**2 * np.sin(2 * np.pi / sides) + 200 * 150 - (4 - np.pi) * 50**2
    assert (
        area_by_plate["diaphragm 2", 15],
        area_by_plate["diaphragm 2", 10],
        area_by_plate["diaphragm 9", 30],
    ) == pytest.approx((1e5, 4e5 - holes, 5e5), rel=1e-5)
    assert area_by_plate["diaphragm 2 ring 1", 6] == pytest.approx(80 * sides * 200 * np.sin(np.pi / sides))
    assert bounds(study, "diaphragm 2 upright 1") == pytest.approx(
        [1000, 50, -464, 1065, 50, -80]
    )  # clear of the level one
    assert bounds(study, "diaphragm 2 level 1") == pytest.approx([935, -465, -50, 1065, 465, -50])


def test_a_cross_girder_follows_its_profile():
    study = Study.load("cross-girder", {"model.crossfall": 0.02})
    area_by_plate = areas(study)
    assert area_by_plate["back web", 12] == pytest.approx(2 * (2000 * 2000 + 6000 * 1450))
    assert area_by_plate["bottom", 25] == pytest.approx(
        2 * 1500 * (np.hypot(2000, 40) + np.hypot(500, 500 * (1100 / 6000 - 0.02)))
    )
    assert bounds(study, "front web flat 1") == pytest.approx([624, -6000, -620, 750, 6000, -500])


def test_a_cross_girder_gives_way_to_the_girders_but_for_its_webs():
    area_by_plate = areas(Study.load("bridge-deck"))
    assert area_by_plate["cross girder 1 top", 16] == pytest.approx(1000 * (12000 - 2 * 3000))
    assert area_by_plate["south deck", 14] == area_by_plate["north deck", 14] == pytest.approx(12500 * 3000)
    assert area_by_plate["cross girder 2 front web", 14] == pytest.approx(
        2 * (4500 * 1800 + 1500 * 1400) - 8 * 225 * 253
    )
    assert ("north diaphragm 2", 10) not in area_by_plate


FLAT = {"kind": "flat", "depth": 150, "thickness": 10}
TOP, LEFT = "model.section.plate.top.stiffeners", "model.section.plate.left.stiffeners"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({TOP: FLAT | {"at": [300, 305]}}, r"top\.stiffeners\.0: stiffener 'top flat 1' collides with 'top flat 2'"),
        ({TOP: FLAT | {"at": 100}, LEFT: FLAT | {"at": 100}}, "stiffener 'top flat 1' collides with 'left flat 1'"),
        ({TOP: FLAT | {"at": 300, "depth": 495}}, "stiffener 'top flat 1' collides with 'bottom'"),
        (
            {TOP: FLAT | {"count": 5, "spacing": 300}},
            "stiffener 'top flat 1', -100 mm from the start of plate 'top', does not lie",
        ),
        ({TOP: FLAT | {"kind": "flatt", "at": 1}}, r"top\.stiffeners\.kind: cannot be 'flatt'; did you mean 'flat'"),
        ({TOP: [FLAT | {"at": 1, "dept": 3}]}, r"top\.stiffeners\.0\.dept: unknown key; did you mean 'depth'"),
        (
            {TOP: FLAT | {"at": [300, 340], "cutout": "free"}},
            r"diaphragm\.cutout: the cut-out of 'top flat 1' runs into 'top flat 2'",
        ),
        (
            {"model.diaphragm.holes": {"centre": [450, -250], "radius": 100}},
            r"diaphragm\.holes\.0: the hole at \[450, -250\] runs into 'right'",
        ),
        ({"model.diaphragm.holes": {"centre": [0, 300], "radius": 100}}, "is not within the diaphragm"),
        (
            {"model.diaphragm.holes": [{"radius": 100}, {"centre": [150, -250], "radius": 60}]},
            r"holes\.1: .* runs into hole 0",
        ),
        ({TOP: FLAT | {"at": 500}, "model.diaphragm.holes": {"radius": 120}}, "runs into stiffener 'top flat 1'"),
        (
            {"model.diaphragm.stiffeners": {"y": 900, "depth": 80, "thickness": 8}},
            r"stiffeners\.0: the stiffener at y = 900 mm finds no room",
        ),
        ({"model.diaphragm.stiffeners": {"y": [0, 5], "depth": 80, "thickness": 8}}, "collides with the one at 0 mm"),
        (
            {"model.diaphragm.zones": {"along": "deck", "depth": 9, "thickness": 9}},
            r"zones\.0\.along: no plate is named 'deck'",
        ),
        ({"model.diaphragm.at": [12]}, r"diaphragm\.0\.at: there are 9 diaphragms"),
        ({"model.section.plate.left.end": [-500, -485]}, r"plate\.(left|bottom): ends 15 mm from plate"),
        ({"model.section.plate.left.end": "Z"}, r"plate\.left\.end: no point is named 'Z'"),
        ({"model.section.plate.left.end": [0, 0]}, "lies on another plate"),
        ({"model.section.plate.left.end": [-500, -300]}, "model.diaphragm: the section has no closed cell"),
        ({"model.section.radii": {"C": 600}}, r"section\.radii: the radii leave no flat part of plate 'right'"),
        ({"model.section.plate.left.grade": "355"}, r"left\.grade: must be a steel grade"),
        (
            {"model.zones": {"plates": "botom", "thickness": 9}},
            r"zones\.0\.plates: no plate or row .* did you mean 'bottom'",
        ),
        ({"model.zones": {"start": 9000, "thickness": 9}}, r"zones\.0: lies outside the girder"),
        (
            {"model.zones": [{"end": 900, "thickness": 9}, {"start": 800, "extra": 9}]},
            r"zones\.1: overlaps another zone",
        ),
    ],
)
def test_an_impossible_girder_is_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        validate(box(**changes))


@pytest.mark.parametrize(
    ("study", "changes", "message"),
    [
        (
            "cross-girder",
            {"model.web.stiffeners.between": None, "model.web.stiffeners.at": 950},
            r"web\.stiffeners\.0: at y = -8000 mm, stiffener",
        ),
        (
            "cross-girder",
            {"model.diaphragm.0.at": [7900], "model.diaphragm.0.holes.radius": 450},
            r"diaphragm\.0\.holes\.0: at y = -7900 mm, the hole",
        ),
        ("cross-girder", {"model.depth.1": [9000, 2000]}, r"depth\.2: y must increase"),
        ("bridge-deck", {"model.girder.north.y": 1400}, "girder 'south' collides with girder 'north'"),
        (
            "bridge-deck",
            {"model.cross_girder.depth": [[0, 1000], [6000, 1000]]},
            r"girder\.north: 'outer web' of girder 'north' stands outside",
        ),
        (
            "bridge-deck",
            {"model.girder.north.z": -5},
            "'deck' of girder 'north' lies 5 mm from the cross girder's flange",
        ),
        (
            "bridge-deck",
            {"model.cross_girder.at": [2500, 3000]},
            r"cross_girder\.at: the cross girder at x = 3000 mm must lie clear",
        ),
    ],
)
def test_an_impossible_cross_girder_or_deck_is_refused_by_name(study, changes, message):
    with pytest.raises(InputError, match=message):
        validate(Study.load(study, changes))


def test_a_deck_lies_flush_with_the_cross_girders_or_takes_no_traffic():
    study = Study.load(
        "bridge-deck", {"model.cross_girder.crossfall": 0.02, "model.girder.north.section.crossfall": 0.02}
    )
    assert bounds(study, "north deck")[2::3] == pytest.approx([-90, -30])
    with pytest.raises(InputError, match=r"traffic\.plates: plate 'north deck' lies partly under another"):
        validate(study.changed({"model.girder.north.z": -60, "traffic": {"road": "FLM3", "offsets": [3000]}}))
