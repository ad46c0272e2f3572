"""What the codes ask of a weld, and the scan leaves out."""

from collections.abc import Iterator

import numpy as np

from ...core import NotChecked
from ...core.words import some_names
from ..fatigue.long_lines import FOLLOWING_DISTANCE
from ..traffic.driver import TrafficPlan
from ..traffic.not_checked import OTHER_POSITIONS, left_out_of_trains
from .recognition import EDGE_ENDS, EDGES, ENDS
from .scan import Scan

_WITH_A_ROOT = ("T joint", "diaphragm to plate", "cruciform joint", "corner joint", "unclassified")
_AT_TROUGHS = ("trough to plate", "trough to diaphragm")


def not_checked(scan: Scan, traffic: TrafficPlan, refined: int) -> tuple[NotChecked, ...]:
    """`refined` is the number of points that were meshed finer and checked again."""
    return (*_of_the_points(scan, refined), *_of_the_joints(scan), *_of_the_traffic(scan, traffic))


def _of_the_points(scan: Scan, refined: int) -> Iterator[NotChecked]:
    points = 2 * len(scan.toes.kind)
    if points > refined:
        yield NotChecked(
            "scanned points that were not refined",
            f"{points - refined:,} of {points:,} points have only the stress of the scan's own mesh. That can be "
            "several times too low at a corner or at a weld's end. Raise weld_scan.refine, or put a probe there.",
        )
    if scan.skipped:
        yield NotChecked(
            "welds outside the scan", f"{2 * scan.skipped:,} points lie outside weld_scan.box, or are skipped."
        )
    if scan.not_steel:
        yield NotChecked(
            "plates that are not steel", f"The scan leaves out {some_names(scan.not_steel)}, for their modulus."
        )


def _of_the_joints(scan: Scan) -> Iterator[NotChecked]:
    kinds = set(np.unique(scan.toes.kind).tolist())
    if kinds & {*_WITH_A_ROOT, *_AT_TROUGHS}:
        yield NotChecked(
            "weld root",
            "The scan reads weld toes only. A fillet or partial penetration weld that carries load can crack from its "
            'root, in category 36*. Check that in a [[detail]] of type "8.5/3".',
        )
    if not scan.overridden.all():
        yield NotChecked(
            "how the joints are welded",
            "The categories are assumed from each joint's shape. A butt weld from one side, a cover plate or a "
            "fillet-welded trough has a lower one: give it in [[weld_scan.weld]].",
        )
    if kinds & {*ENDS, *EDGE_ENDS}:
        yield NotChecked(
            "true hot-spot stress",
            "At a weld's end, a shell with no weld can give too low a stress: by 11 % over a web, and by 33 % at a "
            "cover plate.",
        )
    if "thickness step" in kinds:
        yield NotChecked(
            "eccentricity of a thickness step",
            "The plates share one mid-surface. If one face is flush, check the step in a [[detail]] with its bending.",
        )
    if "trough to diaphragm" in kinds or scan.toes.open_stiffener.any():
        yield NotChecked(
            "a diaphragm's web between stiffeners",
            'The scan does not find the nominal stress of that section, which types "8.8/6" and "8.9/2" are for.',
        )
    if kinds & set(EDGES):
        yield NotChecked(
            "permanent stress",
            "At a free edge the scan counts 60 % of compression. Permanent tension takes that relief away.",
        )


def _of_the_traffic(scan: Scan, traffic: TrafficPlan) -> Iterator[NotChecked]:
    fleet = traffic.fleet
    has_trains = any(crossing.is_train for crossing in scan.crossings)
    has_lorries = any(not crossing.is_train for crossing in scan.crossings)
    yield NotChecked(
        "global stress",
        "The scan has only the traffic on the model. If that is part of a larger bridge, make a [[detail]] of the "
        "place and add the bridge's stress.",
    )
    if fleet.trains and not has_trains:
        yield NotChecked("trains", "The study's trains do not cross the model, so the scan has none.")
    if has_trains:
        yield from left_out_of_trains(fleet)
    if has_trains and None in fleet.tracks:
        yield NotChecked("tracks beyond the model", "Their trains give the scan no stress.")
    if has_trains and fleet.meetings and fleet.trains_at_once == 1:
        yield NotChecked("unlimited life under two trains", "The scan's largest range is that of one train.")
    if has_trains and has_lorries and fleet.lorry_with_train != "all":
        yield NotChecked("lorries with trains", "In the scan's damage, no lorry is there while a train crosses.")
    if not has_lorries:
        return
    if np.ptp(scan.mesh.nodes[:, 0]) > FOLLOWING_DISTANCE:
        yield NotChecked(
            "several lorries at once",
            "The scan takes one lorry at a time, and the model is long enough for more. Check the main girder's "
            "welds in a [[detail]], under FLM1 or by the lambda method.",
        )
    if all(len(lane.offsets) == 1 for lane in fleet.lanes):
        yield OTHER_POSITIONS
    yield NotChecked(
        "impact near an expansion joint",
        "Within 6 m of a joint, lorries take a factor of up to 1.3. The scan has none.",
    )
