"""What a design code asks of a weld, and the scan leaves out. Only under the Eurocode are its rules named."""

from collections.abc import Iterator

import numpy as np

from ...core import NotChecked
from ...core.words import some_names
from ..codes.base import WELD_STRESSES
from ..codes.eurocode.traffic_factors import FOLLOWING_DISTANCE
from ..fatigue.not_checked import NO_LIMIT_ON_THE_RANGE
from ..traffic.not_checked import NO_FACTOR_NEAR_JOINTS, OTHER_POSITIONS, left_out_of_damage_sum, left_out_of_trains
from ..traffic.records import TrafficPlan
from .scan import Scan
from .toes import EDGE_ENDS, FREE_EDGES, WELD_ENDS

# The classes of joint that may have a fillet or partial penetration weld, and so a root.
_WITH_A_ROOT = ("T joint", "diaphragm to plate", "cruciform joint", "corner joint", "unclassified")
_AT_TROUGHS = ("trough to plate", "trough to diaphragm")


def not_checked(scan: Scan, traffic: TrafficPlan, refined_count: int) -> tuple[NotChecked, ...]:
    """What the scan leaves out. `refined_count` is the number of points that were checked again on a finer mesh."""
    is_eurocode = traffic.fleet.is_eurocode
    left_out = [*scan.code.not_checked, *_of_the_points(scan, refined_count), *_of_the_joints(scan, is_eurocode)]
    if not is_eurocode:
        left_out += _of_another_code(scan)
    return (*left_out, *_of_the_traffic(scan, traffic))


def _of_the_points(scan: Scan, refined_count: int) -> Iterator[NotChecked]:
    unrefined_count = scan.point_count - refined_count
    if unrefined_count > 0:
        yield NotChecked(
            "scanned points that were not refined",
            f"{unrefined_count:,} of {scan.point_count:,} points were not refined, and at a corner or a weld's end "
            "their stress can be several times too low. Raise weld_scan.refine, or put a probe there.",
        )
    if scan.skipped_count:
        yield NotChecked(
            "welds outside the scan",
            f"{scan.skipped_point_count:,} points are not checked, because they lie outside weld_scan.box or have "
            "skip = true.",
        )
    if scan.plates_not_steel:
        yield NotChecked(
            "plates that are not steel",
            f"The scan leaves out {some_names(scan.plates_not_steel)}, whose Young's modulus is not that of steel.",
        )


def _of_another_code(scan: Scan) -> Iterator[NotChecked]:
    yield NO_LIMIT_ON_THE_RANGE
    is_edge = np.isin(scan.toes.kind, FREE_EDGES)
    is_end = np.isin(scan.toes.kind, WELD_ENDS + EDGE_ENDS)
    # A free edge has only a stress along it, and a weld's end has only one across it.
    acts_at = {"across": ~is_edge, "along": ~is_end, "shear": ~is_edge & ~is_end}
    for component, stress in enumerate(WELD_STRESSES):
        is_left_out = acts_at[stress] & ~scan.ratings.is_checked[:, component]
        if is_left_out.any():
            classes = some_names(np.unique(scan.toes.kind[is_left_out]).tolist())
            yield NotChecked(
                "stresses with no category",
                f"The scan does not check the stress '{stress}' at {classes}, because it has no category for that "
                "stress.",
            )
    if scan.ratings.lacks_a_fatigue_limit and any(crossing.is_limited for crossing in scan.crossings):
        yield NotChecked(
            "unlimited life",
            "Some of the scan's S-N curves have no fatigue limit, so unlimited life is not checked on those curves.",
        )


def _of_the_joints(scan: Scan, is_eurocode: bool) -> Iterator[NotChecked]:
    kinds = set(np.unique(scan.toes.kind).tolist())
    if kinds & {*_WITH_A_ROOT, *_AT_TROUGHS}:
        if is_eurocode:
            advice = ' (category 36*), so check the root in a [[detail]] of type "8.5/3".'
        else:
            advice = ", so check the root in a [[detail]]."
        yield NotChecked(
            "weld root",
            "The scan reads weld toes only. A fillet or partial penetration weld that carries load can crack from its "
            f"root{advice}",
        )
    if not scan.is_overridden.all():
        yield NotChecked(
            "how the joints are welded",
            "The categories are assumed from the shape of each joint. A butt weld made from one side, a cover plate "
            "or a fillet-welded trough has a lower category, which you must give in [[weld_scan.weld]].",
        )
    if kinds & {*WELD_ENDS, *EDGE_ENDS}:
        yield NotChecked(
            "true hot-spot stress",
            "At the end of a weld, a shell model with no weld can give too low a stress. It was found to be 11 % too "
            "low over a web, and 33 % too low at a cover plate.",
        )
    if "thickness step" in kinds:
        yield NotChecked(
            "eccentricity of a thickness step",
            "The scan assumes that both plates at a thickness step share one mid-surface. If one face is flush, check "
            "the step with its eccentricity in a [[detail]].",
        )
    if "trough to diaphragm" in kinds or scan.toes.on_open_stiffener.any():
        of_types = ' Check it in a [[detail]] of type "8.8/6" or "8.9/2".' if is_eurocode else ""
        yield NotChecked(
            "a diaphragm's web between stiffeners",
            f"The scan does not find the nominal stress in the web of a diaphragm between two stiffeners.{of_types}",
        )
    if is_eurocode and kinds & set(FREE_EDGES):
        yield NotChecked(
            "permanent stress",
            "At a free edge, the scan counts only 60 % of compression and assumes no permanent stress. Permanent "
            "tension would remove this relief.",
        )


def _of_the_traffic(scan: Scan, traffic: TrafficPlan) -> Iterator[NotChecked]:
    fleet = traffic.fleet
    has_trains = any(crossing.is_train for crossing in scan.crossings)
    has_lorries = any(not crossing.is_train for crossing in scan.crossings)
    yield NotChecked(
        "global stress",
        "The scan includes only the traffic on the model. If the model is part of a larger bridge, check the place in "
        "a [[detail]] and add the bridge's global stress.",
    )
    if fleet.trains and not has_trains:
        yield NotChecked("trains", "The scan includes no trains, because the study's trains do not cross the model.")
    if has_lorries:
        yield from left_out_of_damage_sum(fleet)
    if has_trains:
        yield from left_out_of_trains(fleet)
    if has_trains and None in fleet.tracks:
        yield NotChecked(
            "tracks beyond the model", "The scan includes no stress from trains on tracks that lie outside the model."
        )
    if has_trains and fleet.meetings and fleet.trains_at_once == 1:
        yield NotChecked(
            "unlimited life under two trains",
            "Trains meet on the bridge, but the scan finds the largest stress range for one train only.",
        )
    if has_trains and has_lorries and fleet.lorry_with_train != "all":
        yield NotChecked(
            "lorries with trains", "The scan's damage sum assumes that no lorry is on the bridge while a train crosses."
        )
    if has_lorries:
        yield from _of_the_lorries(scan, traffic)


def _of_the_lorries(scan: Scan, traffic: TrafficPlan) -> Iterator[NotChecked]:
    fleet = traffic.fleet
    model_length = np.ptp(scan.mesh.nodes[:, 0])
    if model_length > FOLLOWING_DISTANCE:
        methods = ", under FLM1 or by the lambda method" if fleet.is_eurocode else ""
        yield NotChecked(
            "several lorries at once",
            "The scan takes one lorry at a time, but the model is long enough for several at once. Check the main "
            f"girder's welds in a [[detail]]{methods}.",
        )
    if all(len(lane.offsets) == 1 for lane in fleet.lanes):
        yield OTHER_POSITIONS
    if fleet.is_eurocode:
        yield NotChecked(
            "impact near an expansion joint",
            "The scan applies no impact factor, but lorries within 6 m of an expansion joint take a factor of up to "
            "1.3.",
        )
    else:
        yield NO_FACTOR_NEAR_JOINTS
