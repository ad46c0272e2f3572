"""`[weld_scan]`: fatigue of every weld and free edge under traffic, and a closer look at the worst."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...core import Check, InputError, Step
from ...core.arrays import spell
from ...core.errors import within
from ...geometry import Structure
from ...geometry.regions import plates_named
from ..codes import DesignCode
from ..codes.eurocode.strengths import Basis
from ..codes.lookup import refuse_another_code, weakest_category
from ..stage.blocks import Block, Chapter, Grid, Picture, Text
from ..stage.interface import Analysis, Findings, Plan, Rerun, Setup
from ..traffic.driver import DrivesTraffic, TrafficPlan
from ..uls.design.basis import basis_of
from .crossings import crossings_of
from .damage import Crossing
from .not_checked import not_checked
from .outputs import at_nodes, place, point_columns, write_lines
from .pictures import draw_welds
from .refinement import refined_tables
from .scan import Scan, scan
from .tables import ScanTable

LISTED = 20
# How to mend a probe is of no use for one that the user did not write.
_ADVICE = re.compile(r"(?<=.)[;:] (?:give|move|set|check|unless)\b[^;]*$")


@dataclass(frozen=True)
class _Planned:
    table: ScanTable
    traffic: TrafficPlan
    crossings: Sequence[Crossing]
    structure: Structure
    basis: Basis


class WeldScan(DrivesTraffic):
    """Fatigue of every weld and free edge of the model, with the worst refined and verified."""

    table = ScanTable
    after = ("design", "traffic")

    def plan(self, table: ScanTable, setup: Setup) -> Plan:
        setup.refuse_submodel()
        if setup.structure.skeleton:
            raise InputError("cannot drive over a whole bridge; put probes and details at the welds of its shells")
        traffic: TrafficPlan | None = setup.find(TrafficPlan)
        if not (traffic and traffic.roadway and (crossings := crossings_of(traffic))):
            raise InputError("needs a [traffic] table that says where lorries or trains cross the model")
        refuse_another_code(table.code, traffic.fleet.table.code)
        if not any(own.count or own.limited for own in crossings):
            for_unlimited_life = "FLM2" if table.is_eurocode else "a model for unlimited life"
            raise InputError(f"needs {for_unlimited_life}, a damage model or trains in [traffic]")
        for index, override in enumerate(table.weld):
            with within(f"weld.{index}"):
                plates_named(setup.structure.surfaces, override.plates, "plates")
        return Plan(_Planned(table, traffic, crossings, setup.structure, basis_of(setup)))

    def run(self, data: _Planned, analysis: Analysis) -> Findings:
        found = scan(data.table, data.traffic, data.crossings, data.structure.plates, data.basis, analysis)
        life = data.traffic.fleet.table.life
        places = [place(found, toe, face, life) for toe, face in found.worst.tolist()]
        again, failures = _look_closer(found, data, analysis)
        refined = min(data.table.refine, len(places)) if again else 0
        closer = [own for own in again.findings if {"probes", "details"} & set(own.results)] if again else []
        for rank, own in enumerate(places[:refined], 1):
            assert again
            names = [name for name in (f"weld {rank}", f"weld {rank}, shear") if name in again["details"]]
            name = max(names, key=lambda name: again["details"][name]["utilisation"])
            probe = again["probes"][name]
            own["refined"] = again["details"][name] | {"kind": probe["kind"], "range": probe["effective_range"]}
        rest = (
            [_screened(place(found, *beside, life), data.table, found.code)]
            if (beside := found.worst_beside(refined))
            else []
        )
        results = {
            "points": 2 * len(found.toes.kind),
            "extrapolated": 2 * int(found.extrapolated.sum()),
            "lines": len(places),
            "failing": sum(own["utilisation"] > 1 for own in places),
            "method": found.method,
            "classes": dict(Counter(own["class"] for own in places)),
            "worst": places[: max(LISTED, data.table.refine)],
        }
        files = {f"weld-{name}": write for own in closer for name, write in own.files.items()}
        return Findings(
            {"weld_scan": results},
            (*(check for own in closer for check in own.checks), *rest),
            (
                *_warnings(places, refined, found.code),
                *failures,
                *(_ADVICE.sub("", text) for own in closer for text in own.warnings),
            ),
            {"weld-lines": _line_columns(places), "weld-points": point_columns(found)},
            at_nodes(found, life),
            not_checked=(*not_checked(found, data.traffic, refined), *data.traffic.not_checked),
            chapters=[_chapter(found, places, results), *(chapter for own in closer for chapter in own.chapters)],
            files=files | {"welds.vtu": partial(write_lines, scan=found, life=life)},
        )


def _look_closer(found: Scan, data: _Planned, analysis: Analysis) -> tuple[Rerun | None, list[str]]:
    """The run with probes at the worst places. If it cannot be made, the scan still stands."""
    failures = []
    for plain in (False, True) if data.table.refine else ():
        try:
            tables = refined_tables(found, data.table, data.structure, plain)
            return analysis.run_again(("design", "traffic"), tables), failures
        except InputError as error:
            what = "could not be refined" if plain else "are refined as points, not as hot spots"
            failures = [f"the scan's worst places {what}: {error}"]
    return None, failures


def _screened(own: dict[str, Any], table: ScanTable, code: DesignCode) -> Check:
    """The worst point that was not looked at again, so that the verdict covers all the others."""
    where = f"{own['class']}, {own['plate']} at {spell(own['at'].round())}, {own['face']} face, {own['stress']}"
    checked = "the damage, unlimited life or 1.5 fy" if table.is_eurocode else "the damage or unlimited life"
    steps = (
        Step("Category", own["category"], "MPa", where),
        Step("Largest range", own["range"], "MPa", f"{own['vehicle']} at offset {own['offset']:g} mm"),
        Step("Damage", own["damage"]),
        Step("Utilisation", own["utilisation"], "", f"on the scan's own mesh: of {checked}"),
    )
    return Check("the worst weld point that was only scanned", code.clauses.standard, own["utilisation"], steps)


def _warnings(places: Sequence[dict[str, Any]], refined: int, code: DesignCode) -> Iterator[str]:
    if odd := [own for own in places if own["class"] == "unclassified"]:
        yield (
            f"{len(odd)} joints fit no class, and take category {weakest_category(code)} unless [[weld_scan.weld]] "
            f"says otherwise; the worst is on '{odd[0]['plate']}' at {spell(odd[0]['at'].round())}, and "
            "weld-lines.csv has all"
        )
    if more := sum(own["utilisation"] > 1 for own in places[refined:]):
        yield f"{more} weld lines fail in the scan and were not refined; weld-lines.csv has them"


def _line_columns(places: Sequence[dict[str, Any]]) -> dict[str, Any]:
    units = {"at": "mm", "range": "MPa", "life": "years", "offset": "mm", "min_at": "mm", "max_at": "mm"}
    columns: dict[str, Any] = {"rank": np.arange(len(places)) + 1}
    for key in (key for key in places[0] if key != "refined"):
        cells = [spell(own[key]) if key in ("at", "side") else own[key] for own in places]
        columns[key.replace("_", " ") + f" [{units.get(key)}]" * (key in units)] = cells
    return columns | {"refined utilisation": [own.get("refined", {}).get("utilisation") for own in places]}


def _chapter(found: Scan, places: Sequence[dict[str, Any]], results: dict[str, Any]) -> Chapter:
    rows = [
        (
            rank,
            f"{own['class']}: {own['plate']}" + f" at {own['welded_to']}" * bool(own["welded_to"]),
            f"{spell(own['at'].round())}, {own['face']}",
            f"{own['stress']}, {own.get('category_name') or format(own['category'], '.4g')}"
            + " (screening)" * own["screening"],
            own["range"],
            f"{own['vehicle']}, y = {own['offset']:g}, {own['direction']}; x = {own['min_at']:g} and {own['max_at']:g}",
            own["damage"],
            own["life"] or "unlimited",
            own["utilisation"],
            own.get("refined", {}).get("utilisation", ""),
        )
        for rank, own in enumerate(results["worst"], 1)
    ]
    headings = ("Rank", "Joint", "At", "Stress, category", "Range, MPa", "Front axle at the least and greatest stress")
    values, label = found.damage.max(axis=1), "Damage"
    if not values.any():
        values, label = found.severity.max(axis=(1, 2)), "Largest range over the category"
    marks = np.array([own["at"] for own in places[:5]])
    blocks: list[Block] = [
        Text(
            f"{results['points']:,} points on {results['lines']:,} lines, each a face of one side of a weld or an "
            f"edge, under the traffic on the model alone. {results['extrapolated']:,} have a mesh fine enough for a "
            f"hot-spot stress; the others are a screening. {found.skipped * 2:,} were left out by the study. "
            "Categories are defaults by class, unless the study gives them."
        ),
        Picture(
            "All welds and free edges, with the five worst lines numbered.",
            partial(draw_welds, segments=found.mesh.nodes[found.toes.nodes], values=values, marks=marks, label=label),
        ),
        Grid((*headings, "Damage", "Life, years", "Utilisation", "Refined"), rows),
        Grid(("Class", "Lines"), list(results["classes"].items())),
    ]
    return Chapter("Weld scan: the worst place on each line", blocks, first=True)
