"""The verification sheet of each detail, and the summary that ranks them."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from ..stage.blocks import Block, Chapter, Chart, Grid, Picture, Text, Working
from .damage import Counted
from .pictures import draw_sn
from .stresses import Spot
from .verdict import Verdict

# Of the report's sheets, so many of the worst get a picture; in the workbook all have a chart.
MOST_PICTURES = 40
LISTED_BANDS = 16
# An event with more unlike ranges than this is listed in about so many classes. Its damage is summed before that.
CLASSES = 40
SPECTRUM_HEADINGS = ("Term", "Event", "Range, MPa", "Cycles", "Damage")


def ranking(verdicts: Sequence[Verdict]) -> Grid:
    def row(rank: int, verdict: Verdict) -> Iterator[Any]:
        results, damage = verdict.results, verdict.results.get("damage", {})
        yield from (rank, verdict.planned.table.name, verdict.planned.curve.category)
        yield from (results.get("unlimited_life", {}).get("utilisation", ""), damage.get("total", ""))
        yield "" if not damage else damage["life"] or "unlimited"
        yield from (
            results.get("lambda", {}).get("utilisation", ""),
            verdict.utilisation,
            "met" if verdict.utilisation <= 1 else "NOT MET",
        )

    headings = (
        "Rank",
        "Detail",
        "Category",
        "Unlimited life",
        "Damage",
        "Life, years",
        "By λ",
        "Utilisation",
        "Verdict",
    )
    return Grid(headings, [tuple(row(rank, verdict)) for rank, verdict in enumerate(verdicts, 1)])


def summary(verdicts: Sequence[Verdict]) -> Chapter:
    grid = ranking(verdicts)
    used = [any(cell != "" for cell in column) for column in zip(*grid.rows, strict=True)]
    blocks: list[Block] = [Grid(list(compress(grid.headings, used)), [list(compress(row, used)) for row in grid.rows])]
    if fleet := verdicts[0].planned.fleet:
        table, said = fleet.table, []
        if model := fleet.damage_model:
            counts = " + ".join(f"{lane.lorries_per_year:g}" for lane in fleet.lanes)
            said.append(
                f"The road's damage is that of {model.name}"
                + f", with {counts} lorries a year" * (fleet.record is None or model is not fleet.record.model)
            )
            said[-1] += ", wandering about their line." if table.wander else "."
        if fleet.per_day:
            said.append(
                f"Each track carries {sum(fleet.per_day.values()):g} trains a day, of "
                f"which {fleet.meetings:.0%} meet another."
            )
            if fleet.damage_model and fleet.lorry_with_train == "all":
                said.append("The worst lorry comes with every train.")
        for part in ("global", "local") if fleet.trains else ():
            if length := getattr(table.dynamic, f"{part}_length"):
                speeds = ", ".join(f"{own.name} {own.vehicles[0].speed:g}" for own in fleet.trains)
                said.append(
                    f"The {part} factor φ, where none is given, is that of EN 1991-2 Annex D for L = "
                    f"{length / 1000:g} m."
                )
                said[-1] += f" The speeds are {speeds} km/h." * (part == "local" or not table.dynamic.local_length)
        said.append(
            "Each passage is one cycle, and ranges are added."
            if table.counting == "ranges"
            else "Histories are superposed and counted by rainflow; a plain range is added to the largest cycle."
        )
        blocks.append(
            Text(
                " ".join([f"The life is {table.life:g} years, and the damage may reach {table.damage_limit:g}.", *said])
            )
        )
    blocks += [Text(f"Detail {own.planned.table.name} {text}.") for own in verdicts for text in own.planned.doubts]
    return Chapter("Fatigue: the details, worst first", blocks, first=True)


def sheet(verdict: Verdict, rank: int) -> Chapter:
    planned, spot, blocks = verdict.planned, verdict.spot, []
    if spot:
        sources = [
            f"{bound.source.table.part} stress from {bound.source.description}"
            + (
                f", times scf {scf} ({bound.scf:.4g} at most)"
                if isinstance(scf := planned.scf_of(bound.source), str)
                else f", times {scf:g}" * (scf != 1)
            )
            for bound in spot.sources
        ]
        psi = f" ψ is {planned.psi[0]:.3g} on the global part and {planned.psi[1]:.3g} on the local." * (
            planned.psi != (1, 1)
        )
        blocks += [Text(f"It has {'; '.join(sources)}. The ranges below include any SCF.{psi}"), _ranges(spot)]
    blocks += [Working(check) for check in verdict.checks]
    bands = sorted(spectrum(verdict), key=lambda row: (-row[4], -row[2]))
    if bands:
        rest = bands[LISTED_BANDS:]
        others = [
            ("", f"{len(rest)} other bands", "", sum(row[3] for row in rest), sum(row[4] for row in rest))
        ] * bool(rest)
        blocks += [
            Text(
                "The spectrum, by damage. Its ranges have no partial factor; that of a class of cycles is the one "
                "that does the same damage."
            ),
            Grid(SPECTRUM_HEADINGS, bands[:LISTED_BANDS] + others),
        ]
    chart = _chart(verdict, bands)
    blocks += [chart, *([Picture(chart.title, partial(draw_sn, chart=chart))] if rank <= MOST_PICTURES else [])]
    return Chapter(f"Detail {rank}: {planned.table.name}", blocks)


def spectrum(verdict: Verdict) -> Iterator[tuple[str, str, float, float, float]]:
    for term, items in verdict.terms.items():
        for item in items:
            yield from ((term, item.label, *band) for band in _bands(item))


def _bands(item: Counted) -> Iterator[tuple[float, float, float]]:
    """Ripples that do no damage and are below a hundredth of the largest range are left out."""
    kept = (item.ranges > 0.01 * item.ranges.max(initial=0)) | (item.damages > 0)
    ranges, cycles, damages = item.ranges[kept], item.cycles[kept], item.damages[kept]
    classes = ranges.round(2)
    if len(np.unique(classes)) > CLASSES:
        classes = np.ceil(ranges / ranges.max() * CLASSES)
    detail, curve = item.planned.table, item.planned.curve
    # No class reaches across the curve's knee or its cut-off, so one range does the damage of all that are in it.
    slopes = curve.slope(detail.gamma_mf * detail.gamma_ff * ranges)
    _, first, index = np.unique(
        np.column_stack([classes, slopes, damages > 0]), axis=0, return_index=True, return_inverse=True
    )
    index, weights = index.ravel(), np.where(cycles > 0, cycles, 1.0)
    ranges = (np.bincount(index, weights * ranges**slopes) / np.bincount(index, weights)) ** (1 / slopes[first])
    cycles, damages = np.bincount(index, cycles), np.bincount(index, damages)
    return zip(ranges.tolist(), cycles.tolist(), damages.tolist(), strict=True)


def _ranges(spot: Spot) -> Grid:
    """Each vehicle's largest, on each lane or track that differs from the first."""
    fleet, rows = spot.fleet, []
    models = [*fleet.trains, *fleet.road]
    if spot.planned.table.equivalent:
        models.append(fleet.road_model("FLM3"))
    for model in (model for model in {model.name: model for model in models}.values() if spot.planned.covers(model)):
        ways = (
            [f"track {way + 1}" for way in range(len(fleet.tracks))]
            if model.use == "rail"
            else [f"lane {lane.name}" for lane in fleet.lanes]
        )
        for vehicle in model.vehicles:
            found: dict[tuple[Any, ...], list[str]] = {}
            for way, name in enumerate(ways):
                passings = [own for own in spot.passings(model, way) if own.vehicle is vehicle]
                cells = []
                for part in ("global", "local"):
                    ranges = [np.ptp(spot.parts(own)[part].extremes) for own in passings if part in spot.parts(own)]
                    cells += [float(f"{max(ranges):.6g}"), spot.factor(passings[0], part)] if ranges else ["", ""]
                found.setdefault(tuple(cells), []).append(name)
            name = spot.name_of(model, vehicle)
            rows += [(name, ", ".join(names), *cells) for cells, names in found.items() if any(cells)]
    return Grid(
        ("Vehicle", "On", "Global range, MPa", "Factor φ", "Local range, MPa", "Factor φ"), list(dict.fromkeys(rows))
    )


def _chart(verdict: Verdict, bands: Sequence[tuple[str, str, float, float, float]]) -> Chart:
    curve, detail = verdict.planned.curve, verdict.planned.table
    knee, (upper, lower) = curve.knee_cycles, curve.slopes
    cycles = np.union1d([1e4, 2e6, 5e6, 1e8, 1e10], np.minimum([knee, curve.cut_off_cycles], 1e10))
    strengths = np.maximum(curve.knee * (knee / cycles) ** (1 / np.where(cycles < knee, upper, lower)), curve.cut_off)
    factor = detail.gamma_mf * detail.gamma_ff
    series = {f"Category {curve.category:.4g}": (cycles.tolist(), strengths.tolist())}
    if curve.fatigue_limit and not detail.is_eurocode:
        # It need not lie on the curve.
        series["Fatigue limit"] = ([min(knee, 1e8), 1e10], [curve.fatigue_limit] * 2)
    if summed := sorted((row[2:4] for row in bands if row[3] and not row[0].endswith(", alone")), reverse=True):
        ranges, counts = np.transpose(summed)
        borders = np.r_[min(counts[0] / 10, 1e4), np.cumsum(counts)]
        series["Factored spectrum, cumulative"] = (
            borders.repeat(2)[1:-1].tolist(),
            (factor * ranges).repeat(2).tolist(),
        )
    if (found := verdict.results.get("unlimited_life")) and found["stress_range"]:
        series["Largest factored range, for unlimited life"] = (
            [min(knee, 1e8), 1e10],
            [factor * found["stress_range"]] * 2,
        )
    if (found := verdict.results.get("lambda")) and found["equivalent_range"]:
        series["Factored equivalent range"] = ([2e6], [factor * found["equivalent_range"]])
    return Chart(f"The strength of {detail.name}, and what it must bear.", "Cycles", "Stress range, MPa", series)
