"""The values of the design code that the weld scan's checks rest on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...core import Check, CodeSource
from ..codes.eurocode import sources
from ..codes.sources import curve_sources
from ..fatigue.checks.code_sources import given_category
from ..traffic.code_sources import dynamic_factor_source, mix_sources, vehicle_sources
from ..traffic.fleet import Fleet
from .categories import Rating
from .scan import Scan, ScanPoint
from .tables import ScanTable
from .toes import ACROSS, ALONG, FREE_EDGES, SHEAR


def screening_sources(scan: Scan, point: ScanPoint, table: ScanTable, fleet: Fleet) -> Iterator[CodeSource]:
    """The sources of the scan's utilisation at one point, where up to three stresses are checked."""
    ratings = [scan.ratings.at(point.toe, component) for component in (ACROSS, ALONG, SHEAR)]
    for rating in filter(None, ratings):
        yield from curve_sources(scan.code, rating.curve)
        yield from category_sources(rating, scan, table)
    if scan.is_extrapolated[point.toe]:
        yield sources.IIW_HOT_SPOT
    if table.is_eurocode:
        yield sources.fatigue_factor_source(table.gamma_mf)
        yield from _of_eurocode_criteria(scan, point, table)
    yield from _of_traffic(scan, fleet)


def category_sources(rating: Rating, scan: Scan, table: ScanTable) -> Sequence[CodeSource]:
    """The sources of the code's default category. A rating that has none is from a `[[weld_scan.weld]]`."""
    return rating.sources or [given_category(table.is_eurocode, scan.code.edition)]


def _of_eurocode_criteria(scan: Scan, point: ScanPoint, table: ScanTable) -> Iterator[CodeSource]:
    if any(crossing.count for crossing in scan.crossings):
        yield sources.MINERS_SUM
        if scan.ratings.at(point.toe, SHEAR):
            yield sources.DIRECT_WITH_SHEAR
    yield sources.RANGE_LIMIT
    if scan.toes.kind[point.toe] in FREE_EDGES and table.compression_at_edges < 1:
        yield sources.relief_source(table.compression_at_edges)


def _of_traffic(scan: Scan, fleet: Fleet) -> Iterator[CodeSource]:
    crossing_names = {crossing.model for crossing in scan.crossings}
    models = [model for model in (*fleet.road, *fleet.trains) if model.name in crossing_names]
    for model in models:
        yield from vehicle_sources(fleet, model, on_shells=True)
        if model.use == "rail":
            yield dynamic_factor_source(fleet, model.name, "local")
    yield from mix_sources(fleet, models, on_shells=True)
    if fleet.table.preset:
        yield sources.MESSINA_TRAFFIC


def with_scan_category(check: Check, sources_by_detail: Mapping[str, Sequence[CodeSource]]) -> Check:
    """A check of the second run, with the true source of its category.

    The scan hands each category to the second run as a number, so that run takes it to be the study's own.

    Args:
        check: Its name starts with the name of its detail.
        sources_by_detail: The sources of each detail's category, by the detail's name.
    """
    detail_name, _, title = check.name.rpartition(": ")
    of_categories = list(sources_by_detail.get(detail_name, ()))
    if title == "with shear":
        of_categories += sources_by_detail.get(f"{detail_name}, shear", ())
    true_sources: list[CodeSource] = []
    for source in check.sources:
        is_given_category = source.origin == "study" and source.values == sources.GIVEN_CATEGORY.values
        true_sources += of_categories if is_given_category else [source]
    return replace(check, sources=tuple(dict.fromkeys(true_sources)))
