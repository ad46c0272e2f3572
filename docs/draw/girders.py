"""The models of plates and of girders: `plates`, `mesh`, `box_girder`, `cross_girder` and `bridge_deck`."""

import tempfile
from pathlib import Path

import meshio
import numpy as np
from paper import AMBER, RED, STEEL, Paper
from shapes import build, bundled, draw_plates, face_on, points_of, rectangle, steel_of
from view import FRONT, OBLIQUE, PLAN, View, seen_from

from boxgirder.geometry import Plate


def _diaphragms_stand_out(plate: Plate) -> str:
    return AMBER if "diaphragm" in plate.name else STEEL


def drawing_model_plates() -> Paper:
    """One plate with every kind of edge, and three plates that are welded together."""
    paper = Paper("model-plates", 330)
    corners = [[0, 0, 0], [600, 0, 0], [600, 360, 0], [0, 360, 0]]
    square_hole = [[330, 120, 0], [480, 120, 0], [480, 240, 0], [330, 240, 0]]
    holes = [{"centre": [150, 180, 0], "radius": 70}, {"corners": square_hole, "radii": [30, 30, 30, 30]}]
    arc = {"side": 2, "through": [680, 180, 0]}
    _, structure = build(
        kind="plates", plate=[{"name": "a", "corners": corners, "thickness": 10, "arcs": [arc], "holes": holes}]
    )
    view = View(paper, (50, 80, 390, 270), points_of(structure.plates), PLAN)
    draw_plates(view, structure.plates, width=0.9)
    for index, offset in enumerate([(0, -18), (0, -18), (0, 18), (0, 18)]):
        view.mark(corners[index], f"`corners`\n{index + 1}" if offset[1] > 0 else f"{index + 1}\n`corners`", offset)
    view.mark(arc["through"], "`arcs.through`\non side 2", (22, 60))
    view.mark(holes[0]["centre"], "`holes.centre`", (0, -110))
    view.dimension([150, 180, 0], [150, 250, 0], "`holes.radius`", (0, 0), shift=(0, 22))
    view.mark(square_hole[2], "`holes.corners`", (-35, 50))
    view.label([339, 129, 0], "`holes.radii`", (25, -42))

    gusset = rectangle("gusset", (150, 0, 0), (450, 0, 180)) | {"radii": [0, 0, 90, 0]}
    tables = [rectangle("base", (0, -180, 0), (600, 180, 0)), gusset]
    _, structure = build(kind="plates", plate=tables)
    view = View(paper, (490, 70, 780, 260), points_of(structure.plates), OBLIQUE)
    draw_plates(view, structure.plates)
    view.line(structure.plates[0].welds(structure.plates[1])[0], RED, 2)
    view.label((423.6, 0, 153.6), "`radii`", (20, 30))
    view.label((300, 0, 0), "The plates are welded\nwhere their mid-surfaces meet", (0, -75))
    view.triad((540, 255))
    return paper


def drawing_model_mesh() -> Paper:
    """A tee of two groups, which is written to a file and read back by the importer."""
    paper = Paper("model-mesh", 300)
    profile = [(-100, 0), (-50, 0), (0, 0), (50, 0), (100, 0), (0, -50), (0, -100), (0, -150)]
    strips = np.array([(0, 1), (1, 2), (2, 3), (3, 4), (2, 5), (5, 6), (6, 7)])
    points = [(x, y, z) for x in range(0, 601, 50) for y, z in profile]
    first_row = np.column_stack([strips, strips[:, ::-1] + len(profile)])
    cells = np.concatenate([first_row + row * len(profile) for row in range(12)])
    group_numbers = np.tile([1, 1, 1, 1, 2, 2, 2], 12)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "girder.vtu"
        meshio.Mesh(np.array(points, float), [("quad", cells)], cell_data={"part": [group_numbers]}).write(file)
        _, structure = build(kind="mesh", file=str(file), array="part", groups={"1": 12, "2": 8})
    mesh = structure.mesh
    assert mesh
    view = View(paper, (210, 20, 590, 280), mesh.nodes, OBLIQUE)
    for element in np.argsort(-mesh.part, kind="stable"):
        view.polygon(mesh.nodes[mesh.corners[element]], (STEEL, AMBER)[mesh.part[element]])
    view.label((525, -75, 0), '`groups."1" = 12`\nEach group has a thickness', (50, -25))
    view.label((275, 0, -125), '`groups."2" = 8`', (90, -25))
    paper.text((15, 245), '`file = "girder.vtu"`\n`unit = "mm"`\n`array = "part"`', towards=(1, 0))
    view.triad((110, 60))
    return paper


def drawing_model_box_girder() -> Paper:
    """The starting girder with three bays and an overhang. Its deck and its near web are left out."""
    paper = Paper("model-box-girder", 430)
    model, structure = bundled("box-girder", {"bays": 3, "overhang": 900})
    shown = [plate for plate in structure.plates if not plate.name.startswith(("deck", "left web"))]
    view = View(paper, (70, 60, 730, 400), points_of(structure.plates), seen_from(-118, 24))
    draw_plates(view, shown, _diaphragms_stand_out)
    paper.text((20, 25), "The deck and the near web are left out of the drawing.", towards=(1, 0))
    stations = model.stations
    start = structure.ends["start"].position
    offset = view.along((0, -1, 0), 42)
    view.dimension((stations[1], -1000, -1400), (stations[2], -1000, -1400), "`diaphragm_spacing`", offset)
    view.dimension((start, -1000, -1400), (0, -1000, -1400), "`overhang`", offset)
    view.dimension((0, 1500, 0), (stations[-1], 1500, 0), f"`bays = {model.bays}`", (0, 28))
    view.label((0, 900, -350), "*diaphragm 1*\nat x = 0", (-35, 85))
    view.label((stations[-1], -900, -700), "*diaphragm 4*", (8, -85))
    view.label((start, 0, -1400), "*start*", (-45, -25))
    view.label((structure.ends["end"].position, -700, -1400), "*end*", (30, 25))
    view.triad((690, 50))
    return paper


def drawing_model_cross_girder() -> Paper:
    """The elevation and the section of a cross girder."""
    paper = Paper("model-cross-girder", 480)
    depths = [[0, 2400], [2000, 2400], [8000, 1100]]
    model, structure = bundled("cross-girder", {"crossfall": 0.04, "depth": depths})
    view = View(paper, (90, 310, 710, 430), points_of(structure.plates), FRONT)
    draw_plates(view, [plate for plate in structure.plates if plate.name == "back web"])
    for y in model.with_mirror_images(y for diaphragm in model.diaphragm for y in diaphragm.at):
        view.line([(0, y, z) for z in model.levels(y)], "#b07d12", 2)
    for index, y in ((0, 0), (1, 2000), (2, 8000)):
        top, bottom = model.levels(y)
        view.dimension((0, y, bottom), (0, y, top), f"`depth.{index}`", (12, 0), shift=(3, 0))
    view.centre_line((0, 0, 900), (0, 0, -3100))
    view.text((0, 0, 900), "`symmetric = true`", (0, 1))
    view.line([(0, 0, 0), (0, 8000, 0)], width=0.5, dashed=True)
    view.label((0, 6500, model.levels(6500).top), "`crossfall`", (0, 35))
    view.dimension((0, 0, -2400), (0, -5000, -2400), "`diaphragm.at`", (0, -22))
    view.line([(0, -5000, -2400), (0, -5000, model.levels(-5000).bottom)], width=0.4)
    view.label((0, -8000, -900), "*left*", (-25, 0))
    view.label((0, 8000, model.levels(8000).bottom), "*right*", (15, -25))
    view.triad((30, 415))

    (section,) = structure.sections.values()
    steel = steel_of(section.walls)
    # The section's own y runs towards the global -x, so it is turned over to show x to the right.
    view = View(paper, (300, 45, 500, 225), np.reshape(steel.bounds, (2, 2)), np.diag([-1.0, 1.0]))
    view.fill(steel, "black")
    half_width = model.width / 2
    view.dimension((half_width, -2400), (-half_width, -2400), "`width`", (0, -20))
    view.label((0, 0), "`top`", (0, 15))
    view.label((half_width, -1300), "*back web*\n`web`", (-40, 0))
    view.label((-half_width, -1300), "*front web*\n`web`", (40, 0))
    view.label((-400, -2400), "`bottom`", (70, 12))
    view.dimension((half_width, 0), (half_width, -500), "`web.stiffeners.at`", (-20, 0))
    paper.text((660, 215), "Section at y = 0")
    View.of_page(paper).triad((640, 60), "xz")
    return paper


def drawing_model_bridge_deck() -> Paper:
    """Twin girders through two cross girders, and the section between the cross girders."""
    paper = Paper("model-bridge-deck", 600)
    model, structure = bundled("bridge-deck")
    view = View(paper, (90, 250, 710, 580), points_of(structure.plates), seen_from(-122, 26))
    draw_plates(view, structure.plates, lambda plate: AMBER if plate.name.startswith("cross") else STEEL)
    first_x, second_x = model.cross_girder[0].at
    view.dimension((0, 4500, 0), (first_x, 4500, 0), "`cross_girder.at`", (0, 45), shift=(0, 18))
    half_width = model.cross_girder[0].width / 2
    near_edge, far_edge = [(second_x + sign * half_width, -6000, -1000) for sign in (-1, 1)]
    view.dimension(near_edge, far_edge, "`cross_girder.width`", (0, -22), shift=(0, -14))
    view.label((first_x, -6000, -500), "*cross girder 1*", (35, -25))
    view.label((second_x, 5300, 0), "*cross girder 2*", (-40, 25))
    view.label((0, 3000, -1200), "*north start*", (-18, -25))
    view.label((12500, -3000, 0), "*south end*", (25, 25))
    view.triad((70, 275))

    web = [plate for plate in structure.plates if plate.name == "cross girder 1 back web"]
    view = View(paper, (90, 45, 710, 160), points_of(web) @ FRONT.T)
    for plate in web:
        view.fill(face_on(plate, FRONT), AMBER)
    girder = model.girder[0]
    for sign in (1, -1):
        for wall in structure.sections[girder.name].walls:
            view.line((np.array([wall.start, wall.end]) + np.array([girder.y, 0])) * [sign, 1], width=1.3)
    view.centre_line((0, 700), (0, -2100))
    view.dimension((0, 0), (girder.y, 0), "`girder.y`", (0, 20))
    view.mark((girder.y, 0), "The section's origin\n`girder.z`", (22, 22))
    view.label((girder.y, -1200), '`girder.name = "north"`', (0, -42))
    view.label((-girder.y, -1200), '`girder.twin = "south"`', (0, -42))
    view.triad((30, 40), "yz")
    return paper
