"""Panels found in a shell model and checked, against arithmetic and against the whole model's own buckling."""

import csv
from collections import Counter

import meshio
import numpy as np
import pytest
from girders import box
from studies import plates, rectangle

from boxgirder.pipeline import Study, run

FY = 355
EULER = np.pi**2 * 210000 / 12 / 0.91 * (10 / 1000) ** 2
FLATS = {"kind": "flat", "count": 3, "depth": 90, "thickness": 10}


def panel(length, stress, size=100, **model):
    model = {"kind": "stiffened_panel", "length": length, "width": 1000, "thickness": 10, "grade": "S355"} | model
    return Study({"model": model, "mesh": {"size": size}, "load": [{"case": "c", "stress": stress}], "plate_check": {}})


def rows_of(study, folder):
    result = run(study, folder, report=False)
    with (folder / "plate-buckling.csv").open() as file:
        rows = list(csv.DictReader(file))
    return result, [row | {"kind": row["name"].split(", ")[1].split(" round")[0]} for row in rows]


def test_a_long_plate_in_compression_has_winters_strength():
    result, slender = run(panel(4000, {"xx": -100})), (FY / 4 / EULER) ** 0.5
    assert result["plate_check.buckling.utilisation"] == pytest.approx(110 / FY / ((slender - 0.22) / slender**2))
    assert result["plate_check.yield.utilisation"] == pytest.approx(100 / FY)


def test_a_short_wide_plate_is_a_column():
    slender = (FY / (EULER * 25 * (1 + 1 / 25) ** 2)) ** 0.5
    phi = 0.5 * (1 + 0.21 * (slender - 0.2) + slender**2)
    column = 110 / FY * (phi + (phi**2 - slender**2) ** 0.5)
    assert 0.98 * column < run(panel(200, {"xx": -100}, 50))["plate_check.buckling.utilisation"] < column


def test_shear_and_bending_find_their_edge_stresses_on_one_element_across(tmp_path):
    _, (shear,) = rows_of(panel(2000, {"xy": 50}, 1000), tmp_path)
    slender = (FY / 3**0.5 / (6.34 * EULER)) ** 0.5
    assert float(shear["utilisation"]) == pytest.approx(50 * 3**0.5 * 1.1 / FY / (0.83 / slender))
    _, (bent,) = rows_of(panel(2000, {"xx": [-100, 100]}, 1000), tmp_path)
    assert float(bent["alpha_cr"]) == pytest.approx(23.9 * EULER / 100, rel=0.002)


def test_the_formula_for_all_stresses_together_is_near_the_eigenvalue_and_below_it(tmp_path):
    result, (row,) = rows_of(
        panel(3000, {"xx": [-60, -20], "yy": -10, "xy": 30}, 60).changed({"buckling": {}}), tmp_path
    )
    assert 0.7 * result["buckling.c"][0] < float(row["alpha_cr"]) < result["buckling.c"][0]


def test_a_plate_with_a_hole_is_solved_and_its_peak_is_not_averaged(tmp_path):
    plate = rectangle("plate", (0, 0, 0), (1000, 0, 0), (0, 1000, 0), holes=[{"centre": [500, 500, 0], "radius": 150}])
    edges = [
        [[0, 0, 0], [1000, 0, 0]],
        [[0, 0, 0], [0, 1000, 0]],
        [[1000, 0, 0], [1000, 1000, 0]],
        [[0, 1000, 0], [1000, 1000, 0]],
    ]
    supports = [{"box": edge, "fix": ["uz"]} for edge in edges]
    supports += [{"box": [[0, 0, 0]] * 2, "fix": ["ux", "uy"]}, {"box": [[1000, 0, 0]] * 2, "fix": ["uy"]}]
    loads = [
        {"case": "c", "box": [[x, 0, 0], [x, 1000, 0]], "force": [force, 0, 0]} for x, force in ((0, 5e5), (1000, -5e5))
    ]
    study = plates(plate, size=40, support=supports, load=loads, buckling={}, plate_check={}, design={"fy": FY})
    result, (row,) = rows_of(study, tmp_path)
    assert (row["kind"], float(row["alpha_cr"])) == (
        "irregular sub-panel",
        pytest.approx(result["buckling.c"][0], rel=0.02),
    )
    assert 3 * 50 < FY * result["plate_check.yield.utilisation"] < 4.2 * 50


def test_a_stiffened_panel_buckles_as_the_whole_model_does(tmp_path):
    result, rows = rows_of(panel(3000, {"xx": -100}, stiffeners=FLATS).changed({"buckling": {}}), tmp_path)
    assert Counter(row["kind"] for row in rows) == {"sub-panel": 4, "outstand": 3, "stiffened panel": 1}
    assert rows[0]["kind"] == "stiffened panel"
    assert float(rows[0]["alpha_cr"]) == pytest.approx(result["buckling.c"][0], rel=0.03)
    field = np.concatenate(meshio.read(tmp_path / "model.vtu").cell_data["utilisation"])
    assert field.max() == pytest.approx(float(rows[0]["utilisation"]))


def test_a_wide_stiffened_panel_is_a_row_of_columns(tmp_path):
    """By 4.5.3, with the stiffeners spread evenly."""
    _, rows = rows_of(panel(2000, {"xx": -100}, 125, width=6000, stiffeners=FLATS | {"count": 23}), tmp_path)
    area, moment = 2500 + 950, 950 * 47.5
    radius = ((10 * 95**3 / 3 + 250 * 10**3 / 12) / area - (moment / area) ** 2) ** 0.5
    slender = 2000 / radius / np.pi * (FY / 210000) ** 0.5
    phi = 0.5 * (1 + (0.49 + 0.09 * (47.5 - moment / area) / radius) * (slender - 0.2) + slender**2)
    assert float(rows[0]["utilisation"]) == pytest.approx(110 / FY * (phi + (phi**2 - slender**2) ** 0.5), rel=0.04)


def test_every_panel_of_a_girder_and_its_diaphragms_is_found(tmp_path):
    trough = {
        "kind": "trough",
        "count": 2,
        "top_width": 150,
        "bottom_width": 80,
        "depth": 100,
        "thickness": 6,
        "cutout": "free",
    }
    changes = {
        "model.bays": 2,
        "model.section.plate.top.stiffeners": trough,
        "model.section.plate.bottom.stiffeners": FLATS,
    }
    changes |= {"model.diaphragm": {"thickness": 8}, "model.overhang": 500, "mesh.size": 125}
    _, rows = rows_of(
        box(**changes, **{"end.end.forces": {"c": {"N": -2e6}}}, plate_check={}, design={"fy": FY}), tmp_path
    )
    panel_counts = Counter((row["name"].split(",")[0].split()[0], row["kind"]) for row in rows)
    assert panel_counts["top", "stiffened panel"] == panel_counts["bottom", "stiffened panel"] == 4
    assert panel_counts["diaphragm", "irregular sub-panel"] == 3
    field = np.concatenate(meshio.read(tmp_path / "model.vtu").cell_data["utilisation.buckling"])
    assert np.isfinite(field).all()


def test_a_singular_peak_is_flagged_and_its_mean_settles():
    corners = [[0, 0, 0], [600, 0, 0], [600, 150, 0], [300, 150, 0], [300, 300, 0], [0, 300, 0]]
    tables = {
        "support": [{"box": [[0, 0, 0], [0, 300, 0]], "fix": "all"}],
        "load": [{"case": "c", "box": [[600, 0, 0], [600, 150, 0]], "force": [1e5, 0, 0]}],
        "plate_check": {"checks": "yield", "box": [[270, 120, -1], [330, 180, 1]], "average_over": 100},
        "design": {"fy": FY},
    }
    coarse, fine = (
        run(plates({"name": "L", "corners": corners, "thickness": 10}, size=size, **tables)) for size in (10, 5)
    )
    assert coarse["plate_check.yield.utilisation"] == pytest.approx(fine["plate_check.yield.utilisation"], rel=0.02)
    peaks = [float(result.checks[0].notes[0].split()[-2]) for result in (coarse, fine)]
    assert "re-entrant corner" in fine.checks[0].notes[0]
    assert peaks[1] > 1.2 * peaks[0] > FY * fine["plate_check.yield.utilisation"]


def test_bending_is_read_at_the_support_and_not_at_the_elements_middle():
    strip = rectangle("strip", (0, 0, 0), (1000, 0, 0), (0, 100, 0), material={"poisson_ratio": 0, "grade": "S355"})
    tables = {
        "support": [{"box": [[0, 0, 0], [0, 100, 0]], "fix": "all"}],
        "plate_check": {"checks": "yield", "average_over": 1},
    }
    study = plates(
        strip, size=100, load=[{"case": "c", "box": [[1000, 0, 0], [1000, 100, 0]], "force": [0, 0, 100]}], **tables
    )
    assert run(study)["plate_check.yield.utilisation"] == pytest.approx(60 / FY, rel=0.025)
    assert run(study.changed({"plate_check.faces": "mid"}))["plate_check.yield.utilisation"] < 1e-9


def on_edges(*items, length, width, loads, size=100):
    """Plates held round the rectangle from the origin, and pressed along x."""
    sides = [[[0, y, 0], [length, y, 0]] for y in (0, width)] + [[[x, 0, 0], [x, width, 0]] for x in (0, length)]
    supports = [{"box": side, "fix": ["uz"]} for side in sides]
    supports += [{"box": [[0, 0, 0]] * 2, "fix": ["ux", "uy"]}, {"box": [[length, 0, 0]] * 2, "fix": ["uy"]}]
    return plates(
        *items, size=size, support=supports, load=loads, buckling={"modes": 1}, plate_check={}, design={"fy": FY}
    )


def flats(length):
    return [rectangle(f"flat {y}", (0, y, 0), (length, 0, 0), (0, 0, -130), 14) for y in (500, 1000, 1500)]


PRESSED = [{"case": "c", "stress": {"xx": -100}, "plates": ["plate*", "flat*"]}]
PLATE = rectangle("plate", (0, 0, 0), (3600, 0, 0), (0, 2000, 0), 14)
FRAME = [[0, 0], [150, 0], [150, -300], [1850, -300], [1850, 0], [2000, 0], [2000, -2000], [0, -2000]]
FALSE_SUPPORTS = {
    "a small cross bar": on_edges(
        PLATE,
        *flats(3600),
        rectangle("bar", (1800, 0, 0), (0, 2000, 0), (0, 0, -40), 6),
        length=3600,
        width=2000,
        loads=PRESSED,
    ),
    "a frame that touches only the edges": on_edges(
        PLATE,
        *flats(3600),
        {"name": "frame", "corners": [[1800, *corner] for corner in FRAME], "thickness": 10},
        length=3600,
        width=2000,
        loads=PRESSED,
        size=150,
    ),
    "a thin part": on_edges(
        rectangle("thin", (0, 0, 0), (600, 0, 0), (0, 800, 0)),
        rectangle("thick", (600, 0, 0), (900, 0, 0), (0, 800, 0), 30),
        length=1500,
        width=800,
        loads=[
            {"case": "c", "box": [[x, 0, 0], [x, 800, 0]], "force": [force, 0, 0]}
            for x, force in ((0, 2e6), (1500, -2e6))
        ],
        size=50,
    ),
    "a patch load": on_edges(
        rectangle("web", (0, 0, 0), (2300, 0, 0), (0, 1200, 0), 8),
        length=2300,
        width=1200,
        loads=[
            {"case": "c", "box": [[x, y, 0], [2300 - x, y, 0]], "force": [0, force, 0]}
            for x, y, force in ((950, 1200, -3e5), (0, 0, 3e5))
        ],
    ),
    "a gusset pressed towards its weld": plates(
        rectangle("gusset", (0, 0, 0), (600, 0, 0), (0, 400, 0)),
        support=[{"box": [[0, 0, 0], [600, 0, 0]], "fix": "all"}],
        load=[{"case": "c", "box": [[0, 400, 0], [600, 400, 0]], "force": [0, -5e5, 0]}],
        **{"buckling": {"modes": 1}, "plate_check": {}, "design": {"fy": FY}},
    ),
    "a shallow fold": plates(
        rectangle("left", (0, -500, 0), (6000, 0, 0), (0, 500, 50), 16),
        rectangle("right", (0, 500, 0), (6000, 0, 0), (0, -500, 50), 16),
        size=100,
        support=[
            *({"box": [[0, y, 0], [6000, y, 0]], "fix": ["uz"]} for y in (-500, 500)),
            *({"box": [[x, -500, 0], [x, 500, 50]], "fix": ["uz"]} for x in (0, 6000)),
            {"box": [[0, 0, 50]] * 2, "fix": ["ux", "uy"]},
            {"box": [[6000, 0, 50]] * 2, "fix": ["uy"]},
        ],
        load=[
            {"case": "c", "box": [[x, -500, 0], [x, 500, 50]], "force": [force, 0, 0]}
            for x, force in ((0, 3e6), (6000, -3e6))
        ],
        **{"buckling": {"modes": 1}, "plate_check": {}, "design": {"fy": FY}},
    ),
}


@pytest.mark.parametrize("name", FALSE_SUPPORTS)
def test_no_panel_is_made_out_stiffer_than_the_model_is(name, tmp_path):
    result, rows = rows_of(FALSE_SUPPORTS[name], tmp_path)
    assert min(float(row["alpha_cr"]) for row in rows) < 1.03 * result["buckling.c"][0]


@pytest.mark.parametrize(("size", "warned"), [(250, True), (100, False)])
def test_a_narrow_pass_on_a_coarse_mesh_is_pointed_out(size, warned):
    result = run(panel(3000, {"xx": -125}, size))
    assert 0.85 < result["plate_check.buckling.utilisation"] < 1
    assert any("may fail on a finer mesh" in text for text in result.warnings) == warned
