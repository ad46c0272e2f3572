"""The global axes, the top face and the axes of a plate, and the components of stress."""

from itertools import pairwise

import numpy as np
from paper import GREEN, INK, PALE, RED, Paper
from shapes import build, bundled, draw_plates, points_of, rectangle
from view import FRONT, OBLIQUE, View, seen_from

from boxgirder.core.arrays import Floats
from boxgirder.geometry import Outline, Plate
from boxgirder.geometry.meshing.top_face import with_top_faces
from boxgirder.postproc.stress.readings import LEVELS


def drawing_global_axes() -> Paper:
    """The axes and the six degrees of freedom beside a girder."""
    paper = Paper("global-axes", 320, tables=("support",))
    _, structure = bundled("box-girder", {"bays": 3, "overhang": 1000})
    view = View(paper, (330, 30, 780, 290), points_of(structure.plates), OBLIQUE)
    draw_plates(view, structure.plates, width=0.4)
    view.arrow((4000, -2000, -1700), (0, -40), "Gravity", INK)
    page = View.of_page(paper)
    origin = np.array([165, 85])
    for name, direction in zip("xyz", np.eye(3), strict=True):
        page.arrow(origin, view.along(direction, 70), colour=INK)
        page.arrow(origin + view.along(direction, 80), view.along(direction, 35), double=True)
        beside = (-12, 0) if name == "z" else (0, -14)
        page.text(origin + view.along(direction, 55), f"`u{name}`", beside)
        page.text(origin + view.along(direction, 100), f"`r{name}`", beside)
    page.text(origin + view.along((1, 0, 0), 120), "x, along\nthe bridge", (0, 6))
    page.text(origin + view.along((0, 1, 0), 120), "y, across", (0, 6))
    page.text(origin + view.along((0, 0, 1), 120), "z, up", (0, 3))
    paper.text((15, 22), "A rotation follows the right hand about its double arrow.", towards=(1, 0))
    return paper


def _strips(points: Floats, names: list[str]) -> list[Plate]:
    """Plates along x between points (y, z) of a line."""
    outlines = [Outline.polygon([(0, *a), (100, *a), (100, *b), (0, *b)]) for a, b in pairwise(points)]
    return [Plate(name, outline, 1.0) for name, outline in zip(names, outlines, strict=True)]


def _arc(radius: float, first_angle: float, last_angle: float, count: int) -> Floats:
    angles = np.radians(np.linspace(first_angle, last_angle, count + 1))
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def drawing_top_face() -> Paper:
    """The top faces that the product gives to flat plates, a bowed web, a rounded corner and a tube."""
    paper = Paper("top-face", 260)
    box = np.array([(0, 0), (120, 0), (120, 100), (0, 100), (0, 0)])
    corner = np.vstack([(-90, -40), _arc(40, -90, 0, 4), (40, 90)])
    plates_by_caption = {
        "Four flat plates:\nup, or else +y, or else +x": _strips(box, ["a", "b", "c", "d"]),
        "A bowed web:\none side throughout": _strips(_arc(140, -28, 28, 5), ["web"] * 5),
        "Two plates, rounded:\neach follows its flat part": _strips(corner, ["flange"] * 3 + ["web"] * 3),
        "A tube:\nthe outside": _strips(_arc(50, 15, 375, 12), ["tube"] * 12),
    }
    for index, (caption, strips) in enumerate(plates_by_caption.items()):
        centre = 140 + 185 * index
        view = View(paper, (centre - 55, 85, centre + 55, 215), points_of(strips), FRONT)
        for plate in with_top_faces(strips):
            view.line(plate.points, width=3)
            view.arrow(plate.origin, view.along(plate.axes[2], 26))
        paper.text((centre, 30), caption)
    View(paper, (0, 0, 1, 1), np.eye(3), FRONT).triad((18, 75))
    return paper


def drawing_plate_axes() -> Paper:
    """The axes of a level plate, of a web and of a diaphragm."""
    paper = Paper("plate-axes", 290)
    table_by_caption = {
        "A level plate": rectangle("a", (0, 0, 0), (100, 100, 0), 1),
        "An upright plate along x": rectangle("a", (0, 0, 0), (100, 0, 100), 1),
        "A plate square to x": rectangle("a", (0, 0, 0), (0, 100, 100), 1),
    }
    axes = seen_from(55, 25)
    for index, (caption, table) in enumerate(table_by_caption.items()):
        _, structure = build(kind="plates", plate=[table])
        (plate,) = structure.plates
        centre = 215 + 235 * index
        view = View(paper, (centre - 95, 70, centre + 95, 250), plate.points, axes)
        draw_plates(view, [plate], lambda _: PALE)
        for name, direction, colour in zip(("xx", "yy", "top face"), plate.axes, (GREEN, GREEN, RED), strict=True):
            view.arrow(plate.origin, view.along(direction, 48), name, colour)
        paper.text((centre, 30), caption)
    View(paper, (0, 0, 1, 1), np.eye(3), axes).triad((50, 140))
    return paper


def drawing_stress_components() -> Paper:
    """Positive stresses in a plate's plane, and the stress through its thickness."""
    paper = Paper("stress-components", 290)
    view = View(paper, (130, 85, 270, 225), [(-1, -1), (1, 1)])
    view.polygon([(-1, -1), (1, -1), (1, 1), (-1, 1)], PALE)
    for sign in (1, -1):
        view.arrow((1.25 * sign, 0), (32 * sign, 0), "xx")
        view.arrow((0, 1.25 * sign), (0, 28 * sign), "yy")
        view.arrow((1.12 * sign, -0.6 * sign), (0, 88 * sign), colour=GREEN)
        view.arrow((-0.6 * sign, 1.12 * sign), (88 * sign, 0), colour=GREEN)
        view.text((1.1 * sign, 1.1 * sign), "xy", (2 * sign, 2 * sign), GREEN)
    view.triad((180, 135))
    paper.text((200, 12), "Positive stresses, seen from the top face")

    view = View(paper, (440, 95, 720, 215), [(-2, -1), (2.6, 1)])
    view.polygon([(-2, -1), (0, -1), (0, 1), (-2, 1)], PALE)
    view.centre_line((-2.2, 0), (0, 0))
    membrane, bending = 1.3, 0.8
    view.line([(membrane - bending, -1), (membrane + bending, 1)], RED)
    view.line([(membrane, 0), (membrane, 1)], width=0.5, dashed=True)
    for face, level in LEVELS.items():
        view.arrow((0, level), (view.scale * (membrane + level * bending), 0), face)
    view.dimension((0, 1), (membrane, 1), "membrane", (0, 18))
    view.dimension((membrane, 1), (membrane + bending, 1), "bending", (0, 18), shift=(14, 10))
    paper.text((580, 12), "The stress through the thickness")
    return paper
