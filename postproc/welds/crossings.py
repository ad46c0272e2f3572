"""The study's traffic, as the crossings of a scan."""

from collections.abc import Iterator
from itertools import count, product

from ...core import InputError
from ..fatigue.damage import DAYS
from ..traffic.driver import TrafficPlan
from ..traffic.fleet import Passing
from ..traffic.tables import RECORDED
from ..traffic.vehicles import LoadModel
from .damage import Crossing


def crossings_of(plan: TrafficPlan) -> list[Crossing]:
    fleet, choices = plan.fleet, count()
    road = [
        model for model in fleet.road if model.use != "damage" or model is fleet.damage_model
    ] * fleet.lorries_on_model
    for model in (model for model in road if model.together or model.name == RECORDED or model.vehicles[0].pressure):
        raise InputError(f"takes one vehicle at a time, so not {model.name}; check that at single details")

    def lorries(model: LoadModel) -> Iterator[Crossing]:
        summed = model.use == "damage"
        for (way, lane), heading in product(enumerate(fleet.lanes), fleet.headings):
            # A mix is summed; of any other lorries, the worst counts.
            groups = (
                [list(zip(model.vehicles, model.shares, strict=True))]
                if model.shares
                else [[(own, 1.0)] for own in model.vehicles]
            )
            for offset, group, choice in (
                (y, own, next(choices)) for y, own in product(dict.fromkeys(lane.offsets), groups)
            ):
                for (shift, part), (vehicle, share) in product(fleet.wander if summed else [(0.0, 0.0)], group):
                    route = fleet.route(Passing(model, vehicle, way, offset + shift, heading), plan.surfacing)
                    number = (lane.lorries_per_year or 0) * fleet.table.life * part * share
                    line = "" if fleet.table.lorry_by_lorry else f"{model.name} {way} {offset} {heading}"
                    yield Crossing(route, model.name, f"lane {way}", choice, number, limited=not summed, envelope=line)

    def trains() -> Iterator[Crossing]:
        for (way, y), heading in product(enumerate(fleet.table.tracks), fleet.headings):
            for model in fleet.trains:
                route, train = fleet.route(Passing(model, model.vehicles[0], way, y, heading), 0.0), model.vehicles[0]
                number = fleet.per_day.get(model.name, 0) * DAYS * fleet.table.life
                yield Crossing(
                    route=route,
                    model=model.name,
                    way=f"track {way}",
                    choice=heading,
                    count=number,
                    factor=fleet.dynamic(train, "local"),
                    limited=True,
                    is_train=True,
                )

    return [*(own for model in road for own in lorries(model)), *(trains() if fleet.trains_on_model else ())]
