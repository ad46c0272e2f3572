"""The model `hanger_anchorage`, its places, and the load of a pin."""

import numpy as np
import shapely
from paper import AMBER, INK, PALE, RED, STEEL, Paper
from shapes import bundled, draw_plates, face_on, named, points_of
from view import FRONT, SIDE, View, seen_from

from boxgirder.geometry import Plate, Structure
from boxgirder.pipeline import Study
from boxgirder.solvers.loads.pin import Pin


def _colour_of(plate: Plate) -> str:
    if "cheeks" in plate.name:
        return "#d9992b"
    return AMBER if plate.name.endswith(("anchor", "side")) else STEEL


def _draw_anchor(view: View, structure: Structure, lowest_z: float) -> None:
    """The front anchor plate and its cheeks, face on, down to a level."""
    for name in ("front anchor", "front cheeks"):
        plate = named(structure, name)
        view.fill(face_on(plate, FRONT).intersection(shapely.box(0, lowest_z, 1e5, 1e5)), _colour_of(plate))
    for name in ("front inner side", "front outer side"):
        view.line(named(structure, name).bounds[:, 1:], width=2.5)
    low, high = named(structure, "front anchor").bounds[:, 1]
    view.line([(low - 60, 0), (high, 0)], width=2.5)


def drawing_model_hanger_anchorage() -> Paper:
    """The whole model, an anchor plate face on, and a side plate."""
    paper = Paper("model-hanger-anchorage", 680)
    model, structure = bundled("hanger-anchorage")
    anchor, cheeks, sides = model.anchor, model.cheeks, model.sides
    view = View(paper, (200, 400, 600, 665), points_of(structure.plates), seen_from(-35, 20))
    draw_plates(view, structure.plates, _colour_of)
    view.label((-200, 8000, -500), "*left*\nThe girder is cut off here", (-60, 0))
    view.label((600, 8900, -500), "`cross_girder`", (70, -45))
    view.label((600, 10280, 300), "*front anchor*", (45, 0))
    view.label((-600, 9720, 600), "*back anchor*", (-45, 5))
    view.triad((700, 450))

    y, z = anchor.y, anchor.height
    left, right, top = y - anchor.width / 2, y + anchor.width / 2, z + anchor.top
    view = View(paper, (90, 50, 390, 350), [(left, -80), (right, top)])
    _draw_anchor(view, structure, lowest_z=-80)
    half_cheek = cheeks.width / 2
    view.dimension((left, -80), (right, -80), "`anchor.width`", (0, -18))
    view.centre_line((left, z), (right, z))
    view.dimension((left, 0), (left, z), "`anchor.height`", (-32, 0))
    view.dimension((left, z), (left, top), "`anchor.top`", (-32, 0))
    view.dimension((y - anchor.hole / 2, z), (y + anchor.hole / 2, z), "`anchor.hole`", (0, -38))
    foot = z - cheeks.below
    view.dimension((y - half_cheek, foot), (y + half_cheek, foot), "`cheeks.width`", (0, -14))
    view.dimension((y + half_cheek, foot), (y + half_cheek, z), "`cheeks.below`", (78, 0))
    view.dimension((y + half_cheek, z), (y + half_cheek, z + cheeks.above), "`cheeks.above`", (78, 0))
    view.label((right - 0.3 * anchor.radius, top - 0.3 * anchor.radius), "`anchor.radius`", (25, 20))
    view.mark((y, z), "`anchor.y`", (0, 115))
    view.triad((25, 25), "yz")

    side = named(structure, "front inner side")
    low, high = side.bounds[:, ::2]
    view = View(paper, (580, 80, 720, 280), [low, high])
    view.fill(face_on(side, SIDE), AMBER)
    view.line([(high[0], high[1] + 100), (high[0], -60)], width=2.5)
    view.line([(low[0] - 60, 0), (high[0], 0)], width=2.5)
    view.dimension(low, (high[0], 0), "`sides.width`", (0, -32))
    view.dimension((high[0], 0), high, "`sides.height`", (20, 0))
    view.dimension(low, (low[0], sides.nose), "`sides.nose`", (-30, 0), shift=(0, 26))
    view.dimension((high[0] - sides.nose, high[1]), high, "`sides.nose`", (0, 14), shift=(-22, 0))
    view.triad((520, 25), "xz")
    return paper


def drawing_anchorage_places() -> Paper:
    """The places of the front anchor plate, and one of a side plate."""
    paper = Paper("anchorage-places", 370)
    _, structure = bundled("hanger-anchorage")
    places = structure.places
    view = View(paper, (190, 70, 410, 330), [(9650, -80), (10350, 730)])
    _draw_anchor(view, structure, lowest_z=-80)
    offsets = {"pin hole": (0, 105)}
    for edge, sign in (("inner", -1), ("outer", 1)):
        offsets |= {f"{edge} cheek side": (sign * 55, 30), f"{edge} cheek foot": (sign * 75, 0)}
        offsets |= {f"{edge} side plate": (sign * 12, -50)}
    for name, offset in offsets.items():
        view.mark(places[f"front {name}"].origin[1:], f"*front {name}*", offset)
    view.triad((30, 290), "yz")

    side = named(structure, "front inner side")
    view = View(paper, (650, 90, 760, 270), side.bounds[:, ::2])
    view.fill(face_on(side, SIDE), AMBER)
    view.line([(600, 600), (600, 0), (200, 0)], width=2.5)
    view.mark(places["front inner side plate"].origin[::2], "*front inner side plate*", (-25, -45))
    view.triad((620, 290), "xz")
    paper.text((400, 16), "The back anchor plate has the same places, whose names start with “back”.")
    return paper


def drawing_pin_load() -> Paper:
    """The force of a tilted pin, and the arc that it bears on."""
    paper = Paper("pin-load", 300, tables=("load",))
    study = Study.load("hanger-anchorage", {"load.0.tilt": [20, 0]})
    pin = Pin.of(study.conditions.loads[0], study.model.build())
    view = View(paper, (260, 15, 540, 285), [(-150, -110), (150, 170)])
    centre = shapely.Point(0, 0)
    view.fill(shapely.box(-150, -110, 150, 170).difference(centre.buffer(pin.radius)), PALE)
    direction = pin.force[1:] / np.linalg.norm(pin.force)
    angles = np.linspace(-pin.half_angle, pin.half_angle, 41)
    rays = np.outer(np.cos(angles), direction) + np.outer(np.sin(angles), [-direction[1], direction[0]])
    heights = 45 * np.sqrt(np.maximum(1 - (np.sin(angles) / np.sin(pin.half_angle)) ** 2, 0))
    view.polygon([*(pin.radius * rays), *((pin.radius + heights)[:, None] * rays)[::-1]], AMBER)
    view.line(pin.radius * rays, RED, 2.5)
    view.line([pin.radius * rays[0], (0, 0), pin.radius * rays[-1]], width=0.5, dashed=True)
    view.arrow((0, 0), (0, 150), colour=INK)
    view.text((0, 140), "`force`", (8, 0))
    view.arrow((0, 0), 150 * direction)
    view.label(130 * direction, "`tilt = [20, 0]`\nturns the force about +x", (-115, 10))
    view.label(pin.radius * rays[3], "`contact`\nis the whole arc", (115, 10))
    view.label(100 * rays[30], "The bearing pressure", (-80, 10))
    view.mark((0, 0), "`pin`", (20, -25))
    view.triad((80, 50), "yz")
    return paper
