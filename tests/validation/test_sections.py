import numpy as np
import pytest
import shapely
from girders import box, box_section
from sectionproperties.analysis import Section
from sectionproperties.pre import Geometry
from studies import plates, rectangle, small_deck

from boxgirder.geometry.sections.properties import section_properties
from boxgirder.pipeline import Study, mesh


def section_of(study):
    return study.model.build().section


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("messina-roadway-girder", (0.565, 0.405, 9.214, 0.967)),
        ("messina-railway-girder", (0.365, 0.316, 2.037, 0.642)),
    ],
)
def test_messina_sections_meet_ps0076_table_9_1(name, printed):
    properties = section_properties(section_of(Study.load(name)).walls)
    assert (properties.area / 1e6, properties.iy / 1e12, properties.iz / 1e12) == pytest.approx(printed[:3], rel=0.05)
    assert properties.j / 1e12 == pytest.approx(printed[3], rel=0.10)


def plate(name, start, end, thickness, **more):
    return {"name": name, "start": start, "end": end, "thickness": thickness, **more}


TROUGHS = {"kind": "trough", "count": 2, "top_width": 300, "bottom_width": 150, "depth": 250, "thickness": 6}
SECTIONS = {
    "two unequal cells, with crossfall and a rounded corner": {
        "points": {"C": [1800, -900]},
        "radii": {"C": 200},
        "crossfall": 0.03,
        "plate": [
            plate("deck", [-500, 0], [2200, 0], 12),
            plate("left", [0, 0], [200, -900], 8),
            plate("middle", [700, 0], [700, -900], 10),
            plate("right", [2200, 0], "C", 14),
            plate("bottom", [200, -900], "C", 9),
        ],
    },
    "one cell with every kind of stiffener": {
        "plate": [
            plate("deck", [0, 0], [1800, 0], 12, stiffeners=TROUGHS),
            plate(
                "left", [0, 0], [0, -1100], 10, stiffeners={"kind": "flat", "count": 1, "depth": 140, "thickness": 12}
            ),
            plate(
                "right",
                [1800, 0],
                [1800, -1100],
                10,
                stiffeners={
                    "kind": "angle",
                    "count": 1,
                    "depth": 140,
                    "thickness": 8,
                    "flange_width": 90,
                    "flange_thickness": 10,
                },
            ),
            plate(
                "bottom",
                [0, -1100],
                [1800, -1100],
                14,
                stiffeners={
                    "kind": "tee",
                    "count": 2,
                    "depth": 180,
                    "thickness": 8,
                    "flange_width": 120,
                    "flange_thickness": 12,
                },
            ),
        ]
    },
    "an open channel with unequal flanges": {
        "plate": [
            plate("top", [0, 0], [400, 0], 10),
            plate("web", [0, 0], [0, -900], 8),
            plate("bottom", [0, -900], [250, -900], 12),
        ]
    },
}


@pytest.mark.parametrize("name", SECTIONS)
def test_agrees_with_sectionproperties(name):
    """That program meshes the solid section and solves for its warping; we take the walls' mid-lines."""
    walls = section_of(box(**{"model.section": SECTIONS[name], "model.diaphragm": None})).walls
    solid = (
        shapely.union_all([wall.solid for wall in walls]).buffer(3, join_style="mitre").buffer(-3, join_style="mitre")
    )
    other = Section(Geometry(solid.simplify(0.01)).create_mesh(mesh_sizes=[60]))
    other.calculate_geometric_properties()
    other.calculate_warping_properties()
    ours, (iy, iz, iyz) = section_properties(walls), other.get_ic()
    assert (ours.area, ours.iy, ours.iz, ours.j) == pytest.approx((other.get_area(), iy, iz, other.get_j()), rel=0.02)
    assert (ours.i1, ours.i2) == pytest.approx(other.get_ip(), rel=0.02)
    assert ours.iyz == pytest.approx(iyz, abs=0.02 * np.sqrt(iy * iz) / 5)
    assert (ours.shear_area_y, ours.shear_area_z) == pytest.approx(other.get_as(), rel=0.02)
    assert (*ours.centroid, *ours.shear_centre) == pytest.approx(
        (*other.get_c(), *other.get_sc()), abs=0.005 * ours.depth
    )
    assert (ours.angle - other.get_phi() + 45) % 90 - 45 == pytest.approx(0, abs=0.2)


def test_a_plain_box_by_hand():
    properties = section_properties(section_of(box(**{"model.section": box_section(1000, 500, 12, 10)})).walls)
    assert properties.area == 2 * 12000 + 2 * 5000
    assert (properties.width, properties.depth) == (1000, 500)
    assert properties.iy == pytest.approx(2 * 12000 * 250**2 + 2 * 10 * 500**3 / 12 + 2 * 1000 * 12**3 / 12)
    assert properties.j == pytest.approx(4 * 500e3**2 / (2000 / 12 + 1000 / 10) + 2 * (1000 * 12**3 + 500 * 10**3) / 3)


def test_every_prismatic_model_reports_its_section():
    assert mesh(small_deck())["section.area"] == pytest.approx(1800 * 16 + 3 * 8 * (150 + 2 * np.hypot(75, 254)))
    tee = [
        rectangle("flange", (0, -50, 0), (900, 0, 0), (0, 100, 0)),
        rectangle("web", (0, 0, 0), (900, 0, 0), (0, 0, -200)),
    ]
    assert mesh(plates(*tee))["section.centroid"] == pytest.approx([0, -200 / 3])
    assert "section" not in mesh("plates").data
