"""The signs of section forces, reactions and loads. The arrows take their directions from small runs of the product."""

from typing import Any

import numpy as np
from paper import AMBER, BLUE, GREEN, INK, PALE, RED, Paper
from shapes import build, draw_box, draw_plates, points_of, rectangle
from view import OBLIQUE, PLAN, SIDE, View, seen_from

from boxgirder.core.arrays import Floats
from boxgirder.geometry.structure import COMPONENTS
from boxgirder.pipeline import Result, Study, run

_POINTS = {"A": [-300, 200], "B": [300, 200], "C": [300, -200], "D": [-300, -200]}
_WALLS = [{"name": start + end, "start": start, "end": end, "thickness": 10} for start, end in ("AB", "BC", "CD", "DA")]
_LENGTH = 350
_BOX = {"kind": "box_girder", "bays": 1, "diaphragm_spacing": _LENGTH, "section": {"points": _POINTS, "plate": _WALLS}}


def _solved(**tables: Any) -> Result:
    return run(Study({"mesh": {"size": 150}, **tables}), cache=False)


def end_actions(loaded: str, axes: str) -> dict[str, Floats]:
    """The global direction (3,) of the force or moment that each positive section force puts on an end of a box.

    The box's other end is held. The action is the opposite of the reaction there.
    """
    held = "start" if loaded == "end" else "end"
    forces = {component: {component: 1000} for component in COMPONENTS}
    ends = [{"name": loaded, "axes": axes, "forces": forces}, {"name": held, "fix": "all"}]
    result = _solved(model=_BOX, end=ends)
    directions = {}
    for index, component in enumerate(COMPONENTS):
        action = -np.array(result[f"reactions.{held}.{component}"]) / 1000
        directions[component] = (action[:3] if index < 3 else action[3:]).round()
    return directions


def _draw_actions(view: View, centre: Floats, directions: dict[str, Floats]) -> None:
    """Forces as red arrows, and moments as green double arrows beyond them."""
    page = View.of_page(view.paper)
    for component, direction in directions.items():
        is_moment = component.startswith("M")
        start = view.page(centre) + view.along(direction, 88 if is_moment else 0)
        offset = view.along(direction, 34 if is_moment else 52)
        page.arrow(start, offset, f"`{component}`", GREEN if is_moment else RED, double=is_moment)
    view.dot(centre, INK, 4)


def drawing_section_forces() -> Paper:
    """Positive section forces on the face that looks along +x, in right-handed and in left-handed axes."""
    paper = Paper("section-forces", 390, tables=("end", "cut"))
    _, structure = build(**_BOX)
    for index, axes in enumerate(("right", "left")):
        left = 30 + 400 * index
        view = View(paper, (left + 50, 130, left + 230, 285), points_of(structure.plates), seen_from(-38, 22))
        draw_plates(view, structure.plates, lambda _: PALE)
        _draw_actions(view, np.array([_LENGTH, 0, 0]), end_actions("end", axes))
        paper.text((left + 160, 372), f'`axes = "{axes}"`')
        if index == 0:
            view.triad((60, 55))
    paper.text((450, 16), "Moments are green double arrows. Each is drawn to turn by the right hand.")
    return paper


def drawing_end_forces() -> Paper:
    """What the same positive section forces do at the two ends of a girder."""
    paper = Paper("end-forces", 400, tables=("end", "cut"))
    _, structure = build(**_BOX | {"diaphragm_spacing": 2400})
    view = View(paper, (190, 110, 610, 290), points_of(structure.plates), seen_from(-125, 20))
    draw_plates(view, structure.plates, lambda _: PALE)
    for name, end in structure.ends.items():
        _draw_actions(view, np.array([end.position, 0, 0]), end_actions(name, "right"))
    view.label((0, 300, 200), "*start*", (-20, 25))
    view.label((2400, -300, -200), "*end*", (20, -25))
    cut = [(1200, *point) for point in (_POINTS["A"], _POINTS["D"])]
    view.line([(1200, *_POINTS["B"]), *cut], BLUE, 1.2, dashed=True)
    view.label(cut[1], "`cut.x`", (15, -25))
    view.triad((720, 50))
    return paper


def drawing_reactions() -> Paper:
    """A girder with a load on its overhang, and the reactions that a run gives."""
    paper = Paper("reactions", 250, tables=("load",))
    model = {"kind": "plates", "plate": [rectangle("strip", (0, 0, 0), (3000, 300, 0), 40)]}
    xs = {"first": 0, "second": 2000}
    supports = [{"name": name, "box": [[x, 0, 0], [x, 300, 0]], "fix": ["ux", "uy", "uz"]} for name, x in xs.items()]
    load = {"case": "tip", "box": [[3000, 0, 0], [3000, 300, 0]], "force": [0, 0, -10e3]}
    result = _solved(model=model, support=supports, load=[load])
    view = View(paper, (190, 160, 690, 180), [(0, 0, 0), (3000, 0, 0)], SIDE)
    view.line([(0, 0, 0), (3000, 0, 0)], width=4)
    view.arrow_to((3000, 0, 20), (0, -45), '`force = [0, 0, "-10 kN"]`', INK)
    for name, x in xs.items():
        view.support((x, 0, -15))
        force = result[f"reactions.{name}.tip"][2] / 1e3
        if force > 0:
            view.arrow_to((x, 0, -130), (0, 55))
        else:
            view.arrow((x, 0, -130), (0, -55))
        meaning = "The support carries the girder." if force > 0 else "Uplift: the support holds the girder down."
        view.text((x, 0, -130), f"Fz = {force:+.0f} kN\n{meaning}".replace("-", "−"), (0, -62))
    view.triad((40, 160))
    return paper


def drawing_pressure_sign() -> Paper:
    """The direction in which a positive pressure pushes a level plate, a web and a diaphragm."""
    paper = Paper("pressure-sign", 270, tables=("load",))
    far_corner_by_caption = {"A level plate": (600, 600, 0), "An upright plate along x": (600, 0, 600)}
    far_corner_by_caption["A plate square to x"] = (0, 600, 600)
    axes = seen_from(55, 25)
    for index, (caption, corner) in enumerate(far_corner_by_caption.items()):
        model = {"kind": "plates", "plate": [rectangle("plate", (0, 0, 0), corner)]}
        edge = [[0, 0, 0], [0, *corner[1:]] if corner[0] else [0, 600, 0]]
        load = {"case": "push", "box": [[0, 0, 0], list(corner)], "pressure": 0.001}
        result = _solved(model=model, support=[{"name": "edge", "box": edge, "fix": "all"}], load=[load])
        direction = -np.array(result["reactions.edge.push"][:3])
        (plate,) = build(**model).structure.plates
        centre = 215 + 235 * index
        view = View(paper, (centre - 95, 70, centre + 95, 240), plate.points, axes)
        draw_plates(view, [plate], lambda _: PALE)
        for point in (plate.points + plate.origin) / 2:
            view.arrow_to(point, view.along(direction, 42))
            view.dot(point, INK, 2)
        axis = int(abs(direction).argmax())
        paper.text((centre, 30), f"{caption}\nis pushed towards {'+' if direction[axis] > 0 else '−'}{'xyz'[axis]}")
    paper.text((60, 245), "`pressure = 1`")
    View(paper, (0, 0, 1, 1), np.eye(3), axes).triad((50, 140))
    return paper


def drawing_load_places() -> Paper:
    """A patch, a line and a box on one plate, each with a load in the direction that a run gives."""
    paper = Paper("load-places", 330, tables=("load",))
    model = {"kind": "plates", "plate": [rectangle("deck", (0, 0, 0), (2400, 1000, 0))]}
    patch = [[300, 300], [800, 700]]
    line = [[1400, 100], [1400, 900]]
    edge = [[2400, 0, 0], [2400, 1000, 0]]
    loads = [
        {"case": "patch", "patch": patch, "pressure": 0.001},
        {"case": "line", "line": line, "per_length": [0, 0, -1]},
        {"case": "box", "box": edge, "force": [1000, 0, 0]},
    ]
    result = _solved(model=model, support=[{"name": "a", "box": [[0, 0, 0], [0, 1000, 0]], "fix": "all"}], load=loads)
    directions = {load["case"]: -np.array(result[f"reactions.a.{load['case']}"][:3]) for load in loads}
    plates = build(**model).structure.plates
    view = View(paper, (90, 30, 660, 260), points_of(plates), OBLIQUE)
    draw_plates(view, plates, lambda _: PALE)
    corners = [(300, 300, 0), (800, 300, 0), (800, 700, 0), (300, 700, 0)]
    view.polygon(corners, AMBER)
    for corner in corners:
        view.arrow_to(corner, view.along(directions["patch"], 32))
    view.label((550, 300, 0), "`patch`\n`pressure = 1`", (70, -45))
    view.line([(*end, 0) for end in line], width=1.6)
    for y in np.linspace(100, 900, 5):
        view.arrow_to((1400, y, 0), view.along(directions["line"], 32))
        view.arrow((2400, y, 0), view.along(directions["box"], 45))
    view.label((1400, 800, 0), "`line`\n`per_length = [0, 0, -1]`", (-55, 45))
    draw_box(view, (2370, -30, -30), (2430, 1030, 30), BLUE)
    view.label((2400, -30, -30), "`box`\n`force = [1, 0, 0]`", (0, -35))
    view.triad((60, 50))
    return paper


def drawing_panel_stress() -> Paper:
    """The load `stress` on a panel. The arrows follow the stresses that probes read under it."""
    paper = Paper("panel-stress", 360, tables=("load",))
    length, width = 900, 600
    model = {"kind": "stiffened_panel", "length": length, "width": width, "thickness": 10}
    # Pure shear xy gives the normal stress xy along the diagonal between +x and +y.
    lines = {"xx": [1, 0, 0], "yy": [0, 1, 0], "xy": [1, 1, 0]}
    probes = [{"name": name, "at": [450, 300, 0], "direction": line, "size": 100} for name, line in lines.items()]
    loads = [{"case": name, "stress": {name: 1}} for name in lines]
    result = _solved(model=model, load=loads, probe=probes)
    xx, yy, xy = [round(result[f"probes.{name}.stress.{name}"]) for name in lines]
    plates = build(**model).structure.plates
    view = View(paper, (250, 80, 550, 280), points_of(plates), PLAN)
    draw_plates(view, plates, lambda _: PALE)
    for sign, x, y in ((1, length + 50, width + 50), (-1, -50, -50)):
        for share in np.linspace(0, 1, 5):
            view.arrow((x, share * width, 0), (sign * xx * (55 - 30 * share), 0))
            view.arrow((share * length, y, 0), (0, sign * yy * (45 - 20 * share)))
        view.arrow((x - sign * 25, width / 2 - sign * 200, 0), (0, sign * xy * 130), colour=GREEN)
        view.arrow((length / 2 - sign * 300, y - sign * 25, 0), (sign * xy * 200, 0), colour=GREEN)
    view.text((length, 0, 0), "`stress.xx.0`\nat the near edge", (78, 0))
    view.text((length, width, 0), "`stress.xx.1`\nat the far edge", (48, 0))
    view.text((0, 0, 0), "`stress.yy.0`\nat the start", (-20, -35))
    view.text((length, 0, 0), "`stress.yy.1`\nat the end", (20, -35))
    view.label((length / 2, width + 25, 0), "`stress.xy`", (0, -35))
    view.triad(view.page((0, 0, 0)) + 18)
    return paper
