"""What a design code asks of a detail, and its checks leave out. Only the Eurocode's details get its rules named."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...core import NotChecked
from ...core.words import some_names
from ..codes.eurocode.categories import SIZE_EFFECT_FROM
from ..codes.eurocode.sn_curves import CATEGORIES
from ..traffic.fleet import Fleet
from ..traffic.not_checked import NO_FACTOR_NEAR_JOINTS, OTHER_POSITIONS, left_out_of_damage_sum, left_out_of_trains
from ..traffic.tables import RECORDED
from ..traffic.vehicles import LoadModel
from .checks.long_lines import why_flm1_is_added, why_too_long
from .checks.records import Verdict
from .records import BOTH_IN_FULL, PlannedDetail
from .sources.base import Source
from .sources.probes import ProbeSource
from .sources.ranges import RangeSource
from .spots import Spot

NO_LIMIT_ON_THE_RANGE = NotChecked("yielding", "The largest stress range is not compared with the yield strength.")
_LOWEST_CATEGORY = CATEGORIES[0]


class _CheckedModels(NamedTuple):
    """The road's load models that a detail was checked under."""

    unlimited_life: list[LoadModel]
    damage: list[LoadModel]


def not_checked(verdicts: Sequence[Verdict]) -> tuple[NotChecked, ...]:
    """All that was left out. Each omission comes once, and names the details that it holds for."""
    detail_names_by_omission: dict[NotChecked, list[str]] = {}
    for verdict in verdicts:
        for omission in dict.fromkeys(_of_one_detail(verdict)):
            detail_names_by_omission.setdefault(omission, []).append(verdict.planned.name)
    return tuple(
        NotChecked(omission.name, f"{omission.reason} This applies to {some_names(names)}.")
        for omission, names in detail_names_by_omission.items()
    )


def _of_one_detail(verdict: Verdict) -> Iterator[NotChecked]:
    planned = verdict.planned
    yield from planned.code.not_checked
    if planned.table.is_eurocode:
        yield from _of_the_eurocodes_strength(planned)
    else:
        yield from _of_another_codes_strength(planned)
    yield from _of_the_stress(planned)
    if verdict.spot:
        yield from _of_lorries(verdict.spot)
        yield from _of_trains(planned, verdict.spot.fleet)


def _of_another_codes_strength(planned: PlannedDetail) -> Iterator[NotChecked]:
    yield NO_LIMIT_ON_THE_RANGE
    if planned.curve.kind == "direct" and planned.table.root is None:
        yield NotChecked(
            "weld root",
            "A fillet or partial penetration weld that carries load can crack from its root. Check the stress on its "
            "throat in a separate detail and name that detail as `root`, or set root = false.",
        )


def _of_the_eurocodes_strength(planned: PlannedDetail) -> Iterator[NotChecked]:
    detail = planned.table
    entry = planned.entry
    # A detail that has only a category may be any kind of weld.
    is_unknown_weld = not entry and planned.compression == 1 and planned.curve.kind == "direct"
    is_stronger_than_a_root = planned.curve.category > _LOWEST_CATEGORY
    may_crack_at_root = entry.root if entry else (is_unknown_weld and is_stronger_than_a_root)
    if may_crack_at_root and detail.root is None:
        yield NotChecked(
            "weld root",
            "A fillet or partial penetration weld that carries load can crack from its root (category 36*). Check the "
            'stress on its throat in a detail of type "8.5/3" and name that detail as `root`, or set root = false.',
        )
    is_thick = (planned.thickness or 0) > SIZE_EFFECT_FROM
    if is_unknown_weld and is_thick and detail.size_effect is None:
        yield NotChecked(
            "size effect",
            f"No size effect is applied, but a transverse butt weld in a plate thicker than {SIZE_EFFECT_FROM:g} mm "
            "has a lower category. Give the detail's `type`, or set `size_effect`.",
        )
    if detail.ground:
        yield NotChecked(
            "the category with no grinding",
            "The category is raised for grinding, as the IIW recommends. EN 1993-1-9:2005 gives no such gain.",
        )
    if entry and entry.eccentric and detail.eccentricity is None:
        yield NotChecked(
            "eccentricity of a thickness step",
            "The centre lines of the two plates are assumed to be in line. If one face is flush, give `eccentricity`.",
        )
    if planned.compression < 1 and "permanent" not in detail.model_fields_set:
        yield NotChecked(
            "permanent stress",
            "Only part of the compression is counted, and the permanent stress is assumed to be zero. Permanent "
            "tension would remove this relief, so give `permanent`.",
        )


def _of_the_stress(planned: PlannedDetail) -> Iterator[NotChecked]:
    yield from planned.stress_left_out
    parts = {source.part for source in planned.sources}
    if len(parts) == 2 and planned.psi != BOTH_IN_FULL:
        reason = "The study reduces the global or the local stress by the factor ψ."
        if planned.table.is_eurocode:
            reason += " EN 1993-2, 9.5.4 adds both in full."
        yield NotChecked("global and local stress in full", reason)
    if planned.fleet:
        yield from _of_ways_without_global_stress(planned, planned.fleet)
    if planned.is_on_part_of_bridge and parts == {"local"}:
        yield NotChecked(
            "global stress",
            "The stress comes from the modelled part only. If that part lies within a larger bridge, add the bridge's "
            'stress as `global`. If the model is the whole span, give the probe as a source with part = "global".',
        )


def _of_ways_without_global_stress(planned: PlannedDetail, fleet: Fleet) -> Iterator[NotChecked]:
    covered_lanes: set[int] = set()
    covered_tracks: set[int] = set()
    for source in planned.sources:
        if source.part == "global" and source.covers_any(fleet.road):
            covered_lanes.update(source.ways.lanes)
        if source.part == "global" and source.covers_any(fleet.trains):
            covered_tracks.update(source.ways.tracks)
    yield from _of_uncovered_ways("lane", covered_lanes, len(fleet.lanes))
    yield from _of_uncovered_ways("track", covered_tracks, len(fleet.tracks))


def _of_uncovered_ways(noun: str, covered_ways: set[int], way_count: int) -> Iterator[NotChecked]:
    """Name the lanes or the tracks that have no global stress, if others have one."""
    if covered_ways and len(covered_ways) < way_count:
        names = " and ".join(f"{noun} {way + 1}" for way in range(way_count) if way not in covered_ways)
        yield NotChecked(
            "part of the traffic",
            f"No source gives the global stress from traffic on {names}, so that stress is taken as zero.",
        )


def _checked_road_models(planned: PlannedDetail, fleet: Fleet) -> _CheckedModels:
    checked = _CheckedModels(unlimited_life=[], damage=[])
    for model in fleet.road:
        if not planned.covers(model):
            continue
        if planned.checks_unlimited_life and model.use == "unlimited_life":
            checked.unlimited_life.append(model)
        if planned.sums_traffic_damage and model is fleet.damage_model:
            checked.damage.append(model)
    return checked


def _of_lorries(spot: Spot) -> Iterator[NotChecked]:
    planned = spot.planned
    fleet = spot.fleet
    checked = _checked_road_models(planned, fleet)
    has_lambda = planned.table.equivalent is not None
    if not (checked.unlimited_life or checked.damage or has_lambda):
        return
    yield from _of_several_lorries(spot, checked)
    yield from _of_the_lorries_and_their_positions(planned, fleet)

    loads_all_lanes = all(model.together for model in checked.unlimited_life) and not (checked.damage or has_lambda)
    if not fleet.table.lane and not loads_all_lanes:
        yield NotChecked(
            "other lanes",
            "All lorries are assumed to use one lane. List each lane that carries lorries under traffic.lane.",
        )
    sums_flm3 = fleet.is_eurocode and any(model.name == "FLM3" for model in checked.damage)
    if sums_flm3 and not has_lambda:
        yield NotChecked(
            "damage by real lorries",
            "FLM3 is meant for the lambda method. In a damage sum, its stress range can fall below the cut-off limit "
            "where heavier axles would do damage. Add `lambda`, or sum the damage with FLM4.",
        )
    if planned.has_range_limit and not (checked.unlimited_life or planned.has_stress_under_trains):
        yield NotChecked(
            "limit of 1.5 fy under frequent loads",
            "The limit of 1.5 fy is checked only under lorries that are lighter than the frequent loads. Add FLM1 or "
            "FLM2 to traffic.road.",
        )
    has_global_stress = any(source.part == "global" for source in _sources_for_lanes(planned))
    if checked.damage and has_global_stress and fleet.table.road_alone == "local":
        yield NotChecked(
            "global stress",
            'The damage from lorries alone leaves out their global stress, because the study has road_alone = "local".',
        )
    if checked.damage and planned.has_stress_under_trains and fleet.per_day and fleet.lorry_with_train == "none":
        yield NotChecked(
            "lorries with trains", "The damage sum assumes that no lorry is on the bridge while a train crosses."
        )


def _sources_for_lanes(planned: PlannedDetail) -> list[Source]:
    return [source for source in planned.sources if source.ways.lanes]


def _of_several_lorries(spot: Spot, checked: _CheckedModels) -> Iterator[NotChecked]:
    """FLM1 stands for many lorries on the bridge at once, and so do λ and recorded traffic. The others do not."""
    sources = _sources_for_lanes(spot.planned)
    study_has_flm1 = spot.fleet.is_eurocode and any(model.name == "FLM1" for model in checked.unlimited_life)
    flm1_is_added = bool(why_flm1_is_added(spot, checked.unlimited_life))
    has_listed_stresses = any(source.vehicle_names is not None for source in sources)
    has_probe_kept_to_lanes = any(
        isinstance(source.table, ProbeSource) and source.table.lanes is not None for source in sources
    )

    name = "FLM1 on the rest of the carriageway"
    if (study_has_flm1 or flm1_is_added) and not spot.fleet.carriageways:
        yield NotChecked(
            name,
            "FLM1 loads only the listed lanes. To load the whole width, give the y of the kerbs as "
            "traffic.carriageways.",
        )
    elif study_has_flm1 and (has_listed_stresses or has_probe_kept_to_lanes):
        yield NotChecked(
            name,
            "FLM1 is not extended to the whole width for given ranges, for given histories, or for a probe source "
            "that has `lanes`.",
        )

    # An FLM1 that was added has no stress from a source that lists its vehicles.
    flm1_is_whole = study_has_flm1 or (flm1_is_added and not has_listed_stresses)
    single_lorry_models = []
    if not flm1_is_whole:
        single_lorry_models += [model for model in checked.unlimited_life if not model.together]
    if not spot.planned.table.equivalent:
        single_lorry_models += [model for model in checked.damage if model.name != RECORDED]
    yield from _of_one_lorry_at_a_time(spot, single_lorry_models)


def _of_one_lorry_at_a_time(spot: Spot, models: Sequence[LoadModel]) -> Iterator[NotChecked]:
    if spot.fleet.is_eurocode:
        advice = "Use FLM1 for unlimited life, and the lambda method for the damage."
    else:
        advice = "Confirm that the design code allows one lorry at a time here."
    names = " and ".join(model.name for model in models if why_too_long(spot, model))
    if names:
        yield NotChecked(
            "several lorries at once",
            f"The lorries of {names} cross one at a time, but the influence line is long enough for several at once. "
            f"{advice}",
        )
    if models and len(spot.fleet.lanes) > 1:
        yield NotChecked(
            "lorries in several lanes",
            "Lorries in different lanes are assumed never to meet. No stress cycle combines the stress from one lane "
            "with the stress from another.",
        )
    has_global_ranges = any(
        isinstance(source.table, RangeSource) and source.part == "global" and source.covers_any(models)
        for source in _sources_for_lanes(spot.planned)
    )
    if has_global_ranges:
        yield NotChecked(
            "several lorries at once",
            f"The given global ranges are for one lorry, which is unsafe on a long influence line. {advice}",
        )


def _of_the_lorries_and_their_positions(planned: PlannedDetail, fleet: Fleet) -> Iterator[NotChecked]:
    sources = _sources_for_lanes(planned)
    if sources and planned.sums_traffic_damage:
        yield from left_out_of_damage_sum(fleet)
    is_on_the_model = any(isinstance(source.table, ProbeSource) for source in sources)
    if is_on_the_model and all(len(lane.offsets) == 1 for lane in fleet.lanes):
        yield OTHER_POSITIONS
    if not any(source.part == "local" for source in sources):
        return
    if not fleet.is_eurocode:
        yield NO_FACTOR_NEAR_JOINTS
    elif planned.table.joint_distance is None:
        yield NotChecked(
            "impact near an expansion joint",
            "No impact factor is applied, but lorries within 6 m of an expansion joint take a factor of up to 1.3. "
            "Give `joint_distance`.",
        )


def _of_trains(planned: PlannedDetail, fleet: Fleet) -> Iterator[NotChecked]:
    if not planned.has_stress_under_trains:
        return
    yield from left_out_of_trains(fleet)
    sums_trains = planned.sums_traffic_damage and bool(fleet.per_day)
    if not (planned.checks_unlimited_life or sums_trains):
        yield NotChecked("trains", "The detail has a stress under trains, but none of its checks includes the trains.")
    elif planned.checks_unlimited_life and fleet.meetings and planned.trains_at_once == 1:
        yield NotChecked(
            "unlimited life under two trains",
            "Trains meet on the bridge, but the largest stress range is found for one train only. Give trains = 2.",
        )
