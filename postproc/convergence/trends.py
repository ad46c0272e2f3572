"""What is made of the stresses on a row of meshes, and what is reported of it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

from ..drawing.trends import Approach, draw_convergence
from ..stage.blocks import Chapter, Grid, Picture, Text
from ..stage.interface import Findings
from .richardson import extrapolate
from .summary import CONVERGENCE_HEADINGS, SUMMARY, convergence_rows

Status: TypeAlias = Literal["converged", "unconverged", "singular"]
_WORST_FIRST = ("singular", "unconverged", "converged")
# A stress below this share of its case's largest is next to nothing, and its error is a share of that instead.
SMALL = 1e-3


class Watched(NamedTuple):
    """The path to a value in results.json."""

    table: Literal["probes", "scf"]
    name: str
    kind: str
    load: str

    @property
    def title(self) -> str:
        return f"{'SCF' if self.table == 'scf' else 'probe'} '{self.name}' under '{self.load}'"


class Level(NamedTuple):
    halvings: int
    reach: float | None

    @property
    def title(self) -> str:
        where = f"within {self.reach:g} mm of the probes" if self.reach else "everywhere"
        times = {1: "once", 2: "twice"}.get(self.halvings, f"{self.halvings} times")
        return f"Halved {times} {where}" if self.halvings else "The study's mesh"


@dataclass(frozen=True)
class Readout:
    """Of one mesh."""

    elements: int
    values: Mapping[Watched, float | None]
    floors: Mapping[Watched, float]
    singular: frozenset[Watched]

    def scale(self, quantity: Watched) -> float:
        return max(abs(self.values[quantity] or 0.0), self.floors[quantity])

    def change_from(self, other: "Readout", quantity: Watched) -> float:
        value, before = self.values[quantity] or 0.0, other.values[quantity] or 0.0
        # Of two peaks that are equal and opposite, either may be the larger.
        return value + before if abs(value + before) < 0.2 * abs(value) else value - before


@dataclass(frozen=True)
class Trend:
    values: Sequence[float]
    value: float
    error: float  # a share of the value
    order: float | None
    behaviour: str
    status: Status

    def record(self) -> dict[str, Any]:
        known = self.status != "singular"
        limit = {"value": self.value if known else None, "error": self.error if known else None}
        return limit | {"order": self.order, "status": self.status, "behaviour": self.behaviour}


def read_out(data: Mapping[str, Any]) -> Readout:
    """From the contents of results.json."""
    values, floors, singular = {}, {}, set()
    peaks = {
        case: max((face["value"] for face in found.get("von_mises", {}).values()), default=0.0)
        for case, found in data.get("cases", {}).items()
    }
    for table, kinds in (("probes", ("stress", "range")), ("scf", ("static", "range"))):
        for name, found in data.get(table, {}).items():
            for kind, load, value in ((key, *item) for key in kinds for item in found[key].items()):
                if value is None and not found["singular"]:
                    continue
                quantity = Watched(table, name, kind, load)  # pyright: ignore[reportArgumentType]
                values[quantity] = value
                floors[quantity] = max(SMALL * (peaks[load] if kind == "stress" else 1.0), 1e-9)
                singular |= {quantity} if found["singular"] else set()
    return Readout(
        data["mesh"]["elements"],
        defaultdict(lambda: None, values),
        defaultdict(lambda: SMALL, floors),
        frozenset(singular),
    )


def trends_of(
    readouts: Sequence[Readout], far: Mapping[Watched, float], tolerance: float, complete: bool
) -> dict[Watched, Trend]:
    """`far` is what halving the rest of the mesh once adds. If that could not be measured, nothing is `complete`."""
    last, trends = readouts[-1], {}
    for quantity, finest in list(last.values.items()):
        values = [(finest or 0.0) - last.change_from(readout, quantity) for readout in readouts]
        found, beyond = extrapolate(values, last.scale(quantity)), far.get(quantity, 0.0)
        # At second order, the first halving gains three quarters of all that there is to gain.
        value = found.value + 4 / 3 * beyond
        error = (found.error + abs(beyond)) / max(abs(value), last.floors[quantity])
        status: Status = "converged" if error <= tolerance and complete and len(values) > 2 else "unconverged"
        if any(quantity in readout.singular for readout in readouts) or (found.unbounded and error > tolerance):
            status = "singular"
        drifts = found.behaviour == "diverging" and status == "converged"
        trends[quantity] = Trend(values, value, error, found.order, "drifting" if drifts else found.behaviour, status)
    return trends


def convergence_findings(
    trends: Mapping[Watched, Trend],
    readouts: Mapping[Level, Readout],
    finest: Level,
    tolerance: float,
    budget: int,
    unmeasured: float | None,
) -> Findings:
    meshes = [
        {"halvings": level.halvings, "reach": level.reach, "elements": found.elements}
        for level, found in readouts.items()
    ]
    results: dict[str, Any] = defaultdict(dict)
    results["refinement"] = {"tolerance": tolerance, "max_elements": budget, "meshes": meshes} | finest._asdict()
    results["refinement"]["converged"] = all(trend.status == "converged" for trend in trends.values())
    for quantity, trend in trends.items():
        table, name, kind, load = quantity
        holder = results["scf"].setdefault(name, {}) if table == "scf" else results["convergence"]
        own = holder.setdefault("convergence" if table == "scf" else name, trend.record())
        own["status"] = min(own["status"], trend.status, key=_WORST_FIRST.index)
        own.setdefault(kind, {})[load] = trend.record() | {"values": trend.values}
        if trend.status == "singular":
            results[table].setdefault(name, {}).update(
                {"singular": True} | ({kind: {load: None}} if table == "scf" else {})
            )

    shown = {quantity: trend for quantity, trend in trends.items() if any(trend.values)}
    charts = {
        quantity.title: Approach(
            trend.values, trend.record()["value"], trend.error, f"{trend.status}, {trend.behaviour}"
        )
        for quantity, trend in shown.items()
    }
    columns: dict[str, list[Any]] = {"key": [".".join(quantity) for quantity in trends]}
    columns |= {
        key: [trend.record()[key] for trend in trends.values()]
        for key in ("value", "error", "order", "status", "behaviour")
    }
    columns |= {
        f"halved {times}": [trend.values[times] for trend in trends.values()] for times in range(finest.halvings + 1)
    }
    text = (
        f"The tolerance is {tolerance:.2%} and the budget {budget:,} elements. Each limit is extrapolated from the "
        "three finest meshes, and its error is the mesh's alone: not that of the loads, the dimensions or shell "
        "theory. "
        + "It includes what halving the rest of the mesh was found to add. " * bool(finest.reach)
        + f"The rest of this report, and every check, is of the finest mesh: {finest.title.lower()}."
    )
    blocks = [
        Text(text),
        Grid(CONVERGENCE_HEADINGS, convergence_rows(results)),
        Picture(
            "Each value on each mesh, with the extrapolated limit and its error.",
            partial(draw_convergence, charts=charts),
            "convergence",
        ),
        Grid(("Mesh", "Elements"), [(level.title, found.elements) for level, found in readouts.items()]),
    ]
    warnings = tuple(_warnings(trends, tolerance, budget, finest, unmeasured))
    return Findings(
        results,
        warnings=warnings,
        tables={"convergence": columns},
        summaries=[SUMMARY],
        chapters=[Chapter("Mesh convergence", blocks, first=True)],
    )


def _warnings(
    trends: Mapping[Watched, Trend], tolerance: float, budget: int, finest: Level, unmeasured: float | None
) -> Iterator[str]:
    if unmeasured:
        yield (
            f"a budget of {budget:,} elements does not allow one halving of the whole mesh, so the error from beyond "
            f"{unmeasured:g} mm of the probes is not measured, and nothing counts as converged"
        )
    for quantity, trend in trends.items():
        if trend.status == "singular":
            yield f"{quantity.title} is singular: it has no limit as the mesh is refined, and no check on it holds"
        elif trend.status == "unconverged" and (trend.error > tolerance or not unmeasured):
            how = {
                "oscillating": "it swings from mesh to mesh",
                "diverging": "its changes do not shrink",
                "unknown": "two meshes cannot show how it settles",
            }.get(trend.behaviour, "it is still settling")
            yield (
                f"{quantity.title} has not converged: {how}, and its error is put at {trend.error:.2%} after "
                f"{finest.halvings} halvings within {budget:,} elements; raise the budget, or give the probe a "
                "smaller `size`"
            )
