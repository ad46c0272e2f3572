"""Where each detail lies, for the report's first page and its 3D view."""

from collections.abc import Sequence

from ..stage.blocks import Chapter, Picture
from ..stage.interface import Analysis
from ..stage.places import CheckedPlace
from ..stress.gauge import Gauges
from .checks.records import Verdict
from .sources.probes import ProbeSource


def checked_places(worst_first: Sequence[Verdict], sheets: Sequence[Chapter], analysis: Analysis) -> list[CheckedPlace]:
    """A place for each check. A detail that reads no probe has no point, and is shown by the picture of its sheet."""
    gauge_by_name = {gauge.name: gauge for gauge in analysis.find(Gauges) or ()}
    places = []
    for verdict, sheet in zip(worst_first, sheets, strict=True):
        point = None
        field = ""
        side_by_probe = _side_by_probe(verdict)
        if side_by_probe:
            probe, side = next(iter(side_by_probe.items()))
            point = gauge_by_name[probe].readings[side].point
            field = f"influence.{probe}.{side}"
        picture = next((block for block in sheet.blocks if isinstance(block, Picture)), None)
        places += [CheckedPlace(check=check, point=point, field=field, picture=picture) for check in verdict.checks]
    return places


def _side_by_probe(verdict: Verdict) -> dict[str, int]:
    """The reading that governs, of each probe that the detail reads. Those under traffic come first."""
    side_by_probe = {}
    for source_side in verdict.spot.source_sides if verdict.spot else ():
        if isinstance(source_side.source.table, ProbeSource):
            side_by_probe[source_side.source.table.name] = source_side.side
    for probe in verdict.planned.probe_names:
        side_by_probe.setdefault(probe, 0)
    return side_by_probe
