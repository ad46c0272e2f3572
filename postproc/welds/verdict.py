"""The check and the warnings for the places that were only scanned, and not refined."""

from collections.abc import Sequence

from ...core import Check, Step
from ...core.arrays import point_as_text
from ..codes import DesignCode
from ..codes.lookup import weakest_category
from ..codes.sources import with_sources
from ..traffic.fleet import Fleet
from .code_sources import screening_sources
from .places import Place, place_at
from .scan import Scan
from .tables import ScanTable

STRESS_IN_WORDS = {"across": "the stress across the weld", "along": "the stress along the weld", "shear": "the shear"}


def screening_checks(scan: Scan, table: ScanTable, fleet: Fleet, refined_count: int) -> list[Check]:
    """The check of the worst point that was not refined, so that the verdict covers all the others.

    The list is empty if every point was refined.
    """
    point = scan.worst_point_not_refined(refined_count)
    if point is None:
        return []
    place = place_at(scan, point)
    where = f"{place.kind}, {place.plate} at {point_as_text(place.point.round())}, {place.face} face"
    where += f", for {STRESS_IN_WORDS[place.stress]}"
    criteria = (
        "the damage, unlimited life and the limit of 1.5 fy" if table.is_eurocode else "the damage and unlimited life"
    )
    steps = (
        Step("Category", place.category, "MPa", where),
        Step("Largest range", place.stress_range, "MPa", f"{place.vehicle} at offset {place.offset:g} mm"),
        Step("Damage", place.damage),
        Step("Utilisation", place.utilisation, "", f"the largest of {criteria}, on the scan's own mesh"),
    )
    check = Check("the worst weld point that was only scanned", scan.code.clauses.standard, place.utilisation, steps)
    return [with_sources(check, screening_sources(scan, point, table, fleet))]


def scan_warnings(places: Sequence[Place], code: DesignCode) -> list[str]:
    """Warn of joints that fit no class, and of lines that fail and were not refined.

    `places` has the worst place of each line, with the worst line first.
    """
    warnings = []
    unclassified = [place for place in places if place.kind == "unclassified"]
    if unclassified:
        worst = unclassified[0]
        warnings.append(
            f"{len(unclassified)} joints fit no class, so they take category {weakest_category(code)} unless "
            f"[[weld_scan.weld]] gives another. The worst is on '{worst.plate}' at "
            f"{point_as_text(worst.point.round())}, and weld-lines.csv lists them all"
        )
    failing = [place for place in places if place.fails and not place.refined]
    if failing:
        warnings.append(
            f"{len(failing)} weld lines fail in the scan and were not refined. They are listed in weld-lines.csv. "
            "Raise weld_scan.refine to refine more lines"
        )
    return warnings
