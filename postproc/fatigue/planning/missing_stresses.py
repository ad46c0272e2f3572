"""The vehicles of the traffic that a detail has no stress for, and the stresses that the traffic has no use for."""

from collections.abc import Sequence

from ...traffic.fleet import Fleet
from ...traffic.vehicles import LoadModel
from ..records import PlannedDetail
from ..sources.base import Source
from ..sources.ranges import RangeSource


def road_models(fleet: Fleet) -> list[LoadModel]:
    """The road's load models that a source may have a stress for: the traffic's, and the code's damage models."""
    return [*fleet.road, *fleet.damage_models_of_the_code]


def trains_in_the_mix(fleet: Fleet) -> list[LoadModel]:
    """The trains that have a number of passages a day, and so do damage."""
    return [train for train in fleet.trains if train.name in fleet.per_day]


def missing_from_damage_sum(planned: PlannedDetail, fleet: Fleet) -> list[str]:
    """The names of the vehicles and load models whose stress a damage sum would need, and does not have."""
    names = _missing_trains(planned, trains_in_the_mix(fleet))
    if fleet.damage_model:
        for source in planned.sources:
            names += _missing_lorries(source, fleet.damage_model, fleet)
    return list(dict.fromkeys(names))


def _missing_trains(planned: PlannedDetail, trains: Sequence[LoadModel]) -> list[str]:
    full_sources = [source for source in planned.sources if not _may_omit_trains(source)]
    names = []
    for source in full_sources:
        names += _omitted_vehicles(source, trains)
    has_full_source = any(source.covers_any(trains) for source in full_sources)
    if planned.covers_any(trains) and not has_full_source:
        names += [train.name for train in trains]
    return names


def _missing_lorries(source: Source, damage_model: LoadModel, fleet: Fleet) -> list[str]:
    """A source lacks some lorries of the damage model, or it has another damage model in its place."""
    if source.covers(damage_model):
        return _omitted_vehicles(source, [damage_model])
    other_damage_models = [model for model in road_models(fleet) if model.use == "damage"]
    return [damage_model.name] if source.covers_any(other_damage_models) else []


def _may_omit_trains(source: Source) -> bool:
    """Local ranges are given for the few trains that matter, and are zero for the others."""
    return isinstance(source.table, RangeSource) and source.part == "local"


def _omitted_vehicles(source: Source, models: Sequence[LoadModel]) -> list[str]:
    """Of the vehicles that make up one traffic, the names of those that a source lacks while it has others."""
    names = []
    for model in models:
        if model.shares:
            names += [vehicle.name for vehicle in model.vehicles if not source.covers(model, vehicle)]
        elif not source.covers(model):
            names.append(model.name)
    return names if source.covers_any(models) else []


def taken_as_zero(planned: PlannedDetail, fleet: Fleet, checked_models: Sequence[LoadModel]) -> list[str]:
    """The names of the checked vehicles and load models whose stress is taken as zero, wholly or in part.

    No source has a stress for them, or one source lacks it while it has a stress for other vehicles of their kind.
    """
    names = []
    for model in checked_models:
        sources = _sources_that_should_cover(model, planned, fleet)
        if not planned.covers(model) or not all(source.covers(model) for source in sources):
            names.append(model.name)
        elif not model.together:
            for vehicle in model.vehicles:
                if not all(source.covers(model, vehicle) for source in sources):
                    names.append(vehicle.name)
    return list(dict.fromkeys(names))


def _sources_that_should_cover(model: LoadModel, planned: PlannedDetail, fleet: Fleet) -> list[Source]:
    if model.use == "rail":
        sources = [source for source in planned.sources if source.covers_any(fleet.trains)]
        return [source for source in sources if not _may_omit_trains(source)]
    return [source for source in planned.sources if source.covers_any(road_models(fleet))]


def models_not_in_the_traffic(planned: PlannedDetail, fleet: Fleet) -> list[str]:
    """The names of the code's damage models that a source lists a stress for, and that the traffic does not have."""
    listing_sources = [source for source in planned.sources if source.vehicle_names]
    if not listing_sources:
        return []
    names_in_traffic = {model.name for model in fleet.road}
    names = []
    for model in fleet.damage_models_of_the_code:
        has_stress = any(source.covers(model) for source in listing_sources)
        if has_stress and model.name not in names_in_traffic:
            names.append(model.name)
    return names
