"""Lanes, tracks and the patches of wheels."""

import shapely
from paper import AMBER, INK, PALE, RED, Paper
from view import View

from boxgirder.postproc.traffic.library import built_in
from boxgirder.postproc.traffic.passages import Route
from boxgirder.postproc.traffic.tables import TrafficTable
from boxgirder.postproc.traffic.vehicles import Vehicle, Wheel


def _patches(wheel: Wheel, x: float, y: float) -> list[shapely.Polygon]:
    half_length, half_width = wheel.length / 2, wheel.width / 2
    centres = [y + centre for centre in wheel.centres]
    return [shapely.box(x - half_length, at - half_width, x + half_length, at + half_width) for at in centres]


def _draw_vehicle(view: View, vehicle: Vehicle, front: float, offset: float, both_sides: bool = True) -> Route:
    """The patches of a vehicle that runs towards +x, as far back as x = 0."""
    route = Route(vehicle=vehicle, offset=offset, both_sides=both_sides, heading=1, spread=0)
    for axle in vehicle.axles:
        if axle.behind < front - axle.wheel.length:
            for y in route.wheel_lines:
                view.fill(shapely.MultiPolygon(_patches(axle.wheel, front - axle.behind, y)), RED, RED)
    return route


def drawing_lanes() -> Paper:
    """Two lanes in plan, and a single wheel line on a narrow model."""
    paper = Paper("lanes", 380, tables=("traffic",))
    lorry = built_in().road_model("FLM4").vehicles[1]
    view = View(paper, (70, 45, 440, 345), [(0, -4200), (9000, 4200)])
    view.fill(shapely.box(0, -4200, 9000, 4200), PALE)
    view.centre_line((-400, 0), (9400, 0))
    view.text((9400, 0), "y = 0", (2, 0))
    for index, offset in enumerate((1900, -1900)):
        _draw_vehicle(view, lorry, front=7500, offset=offset)
        view.line([(0, offset), (9000, offset)], width=0.6, dashed=True)
        view.dimension((3700, 0), (3700, offset), f"`lane.{index}.offsets`", (0, 0), shift=(4, 0))
    view.arrow((7900, 1900), (35, 0), colour=INK)
    view.label((8300, 1900), '`direction = "+x"`', (30, 45))
    for y in (-3750, 3750):
        view.line([(0, y), (9000, y)], width=1.4)
    view.dimension((0, -3750), (0, 3750), "`carriageways`", (-26, 0))
    paper.text((255, 20), '`wheels = "both_sides"`')
    view.triad((25, 25))

    view = View(paper, (500, 125, 780, 265), [(0, -1500), (8000, 1500)])
    view.fill(shapely.box(0, -1500, 8000, 1500), PALE)
    view.centre_line((0, 0), (8000, 0))
    _draw_vehicle(view, lorry, front=7000, offset=900, both_sides=False)
    view.line([(0, 900), (8000, 900)], width=0.6, dashed=True)
    view.dimension((3900, 0), (3900, 900), "`offsets`", (0, 0), shift=(4, 0))
    paper.text((640, 100), '`wheels = "one_side"`\nThe offset is that of the wheel line')
    return paper


def drawing_wheel_patches() -> Paper:
    """The Eurocode's types of wheel, with the spread by the surfacing."""
    paper = Paper("wheel-patches", 300, tables=("model", "loads"))
    loads = built_in()
    surfacing = 60
    view = View(paper, (40, 60, 760, 250), [(-350, -330), (2650, 330)])
    view.centre_line((-350, 0), (2650, 0))
    for name, x in (("A", 0), ("B", 850), ("C", 1600), ("FLM3", 2250)):
        wheel = loads.wheel(name)
        view.fill(shapely.union_all(_patches(wheel.spread(surfacing), x, 0)), PALE)
        view.fill(shapely.MultiPolygon(_patches(wheel, x, 0)), AMBER)
        view.text((x, -330), f"*{name}*\n{wheel.length:g} × {wheel.width:g} mm", (0, -12))
    left, bottom, right, top = _patches(loads.wheel("A"), 0, 0)[0].bounds
    view.dimension((left, top), (right, top), "`length`", (0, 28))
    view.dimension((left, bottom), (left, top), "`width`", (-28, 0))
    centre = loads.wheel("B").centres[1]
    view.line([(600, centre), (850, centre)], width=0.4)
    view.dimension((600, 0), (600, centre), "`centres`", (0, 0))
    edge = loads.wheel("FLM3").width / 2
    view.dimension((2250, edge), (2250, edge + surfacing), "`model.surfacing`", (0, 0), shift=(0, 24))
    view.label((1250, 0), "The wheel line", (15, 85))
    view.triad((20, 245))
    return paper


def drawing_tracks() -> Paper:
    """Two tracks in plan. On the second, each wheel is spread over three sleepers."""
    paper = Paper("tracks", 380, tables=("traffic",))
    table = TrafficTable.model_validate({"mix": "standard"})
    length, width = table.rail_patch
    train = built_in().train("EN1", Wheel(length, width, (0.0,)), table.rail_spacing)
    view = View(paper, (130, 30, 670, 350), [(0, -3200), (10500, 3200)])
    view.fill(shapely.box(0, -3200, 10500, 3200), PALE)
    view.centre_line((-300, 0), (10800, 0))
    view.text((10800, 0), "y = 0", (2, 0))
    sleeper_spacing = 600
    for index, (offset, vehicle) in enumerate(((1800, train), (-1800, train.on_sleepers(sleeper_spacing)))):
        route = _draw_vehicle(view, vehicle, front=9000, offset=offset)
        for y in route.wheel_lines:
            view.line([(0, y), (10500, y)], width=0.8)
        view.line([(0, offset), (10500, offset)], width=0.6, dashed=True)
        view.dimension((0, 0), (0, offset), f"`tracks.{index}`", (-22, 0))
    rail = 1800 + table.rail_spacing / 2
    view.dimension((10500, rail - table.rail_spacing), (10500, rail), "`rail_spacing`", (18, 0))
    view.label((9000, rail), "`rail_patch`", (-20, 45))
    view.dimension((9000, -rail), (9000 + sleeper_spacing, -rail), "`sleeper_spacing`", (0, -18), shift=(22, 0))
    view.triad((30, 30))
    return paper
