"""The sources of the traffic loads and the combination factors in the load cases that a check is made for."""

from collections.abc import Collection, Iterator

from ....core import CodeSource
from ...codes.eurocode import sources
from ...stage.interface import Setup
from ...traffic.live_loads.records import PlannedLiveLoad, PlannedLiveLoads
from ...traffic.rail_loads import Rail
from ...traffic.road_loads import LM1
from ..envelopes.records import PlannedEnvelopes

_BY_RAIL_MODEL = {
    "LM71": sources.LM71,
    "SW/0": sources.SW_MODELS,
    "SW/2": sources.SW_MODELS,
    "unloaded": sources.UNLOADED_TRAIN,
}


def sources_of_cases(cases: Collection[str], setup: Setup) -> tuple[CodeSource, ...]:
    """The sources of every live load and envelope that has made one of these cases. The study's own loads have none."""
    live_loads = setup.find(PlannedLiveLoads) or {}
    envelopes = setup.find(PlannedEnvelopes) or {}
    listed: list[CodeSource] = []
    for live_load in live_loads.values():
        if any(case in cases for case in live_load.cases):
            listed += _of_vertical_load(live_load)
    for envelope in envelopes.values():
        if not any(case in cases for case in envelope.cases):
            continue
        table = envelope.table
        if table.preset:
            listed += sources.BY_COMBINATION_PRESET[table.preset]
        if table.rows or table.all:
            listed.append(sources.GIVEN_COMBINATIONS)
        for name in table.load_names:
            if name in live_loads:
                listed += _of_vertical_load(live_loads[name])
                listed += _of_horizontal_load(live_loads[name])
    return tuple(dict.fromkeys(listed))


def _of_vertical_load(live_load: PlannedLiveLoad) -> Iterator[CodeSource]:
    model = live_load.model
    if not isinstance(model, Rail):
        yield sources.LM1_AND_LM2
        yield sources.ROAD_PLACING
        return
    yield _BY_RAIL_MODEL[model.model]
    yield sources.RAIL_PLACING
    if model.model == "unloaded":
        return
    if model.maintenance:
        yield sources.TRACK_DYNAMICS
    else:
        yield sources.GIVEN_DYNAMICS


def _of_horizontal_load(live_load: PlannedLiveLoad) -> Iterator[CodeSource]:
    """Horizontal loads act only in an envelope."""
    if not live_load.table.horizontal:
        return
    if isinstance(live_load.model, Rail):
        yield sources.RAIL_HORIZONTAL
    elif isinstance(live_load.model, LM1):
        yield sources.ROAD_BRAKING
