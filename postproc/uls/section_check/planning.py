"""Plans a `[[section_check]]`: finds its girder and its forces, and refuses what cannot be checked."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....core import InputError
from ....core.arrays import Floats
from ....core.errors import suggest, within
from ....geometry import Structure
from ....geometry.materials import STEEL
from ....geometry.structure import Prismatic
from ...stage.interface import Setup
from ...statics.cuts.records import PlannedCuts
from ...traffic.live_loads.effects import corners_of
from ...traffic.live_loads.records import PlannedLiveLoads
from ..design.basis import basis_of
from ..design.load_sources import sources_of_cases
from ..envelopes.records import PlannedEnvelopes
from .force_rows import VY, VZ, ForceRows, ForceSource, FromCuts, N
from .force_sources import plan_forces
from .limit_check import forces_at_station
from .planned_check import PlannedCheck
from .tables import ForceTable, SectionCheck

# In N and N mm. If no force and no moment of a table reaches these, its numbers may have been meant in kN and kNm.
_SMALL_FORCE = 1e5
_SMALL_MOMENT = 1e6


def plan_check(table: SectionCheck, setup: Setup, warnings: list[str]) -> PlannedCheck:
    """Plan one check. The sentences that are added to `warnings` go on from the check's name."""
    girder = _girder(table, setup.structure)

    def source(key: str, forces: ForceTable) -> ForceSource:
        with within(key):
            return plan_forces(forces, table, setup, warnings)

    planned = PlannedCheck(
        table=table,
        girder=girder,
        forces=source("forces", table.forces),
        frequent=source("frequent", table.frequent) if table.frequent else None,
        temperature=source("temperature", table.temperature) if table.temperature else None,
        imperfection=source("imperfection", table.imperfection) if table.imperfection else None,
        basis=basis_of(setup),
    )
    force_sources = (planned.forces, planned.frequent, planned.temperature, planned.imperfection)
    cases = [case for forces in force_sources if isinstance(forces, FromCuts) for case in forces.cases]
    planned = replace(planned, load_sources=sources_of_cases(cases, setup))
    stations = _covered_stations(planned, setup)
    planned = replace(planned, girder=_girder_at(stations, girder))

    _refuse_weaker_zones(girder, stations)
    if girder.weaker:
        start, end = girder.weaker[0]
        warnings.append(f"does not cover the weaker zone from x = {start:g} to {end:g} mm")
    if isinstance(planned.forces, FromCuts):
        warnings.extend(_missed_horizontal_loads(planned.forces, setup))
    elif _is_suspiciously_small(planned.forces.forces):
        warnings.append(
            "has no force above 100 kN and no moment above 1 kNm. Check the units, because a number with no unit is "
            "in N or N mm"
        )

    if table.method == "limit_stress":
        _prepare_limit_stresses(planned, stations)
    elif girder.unsupported:
        raise InputError(
            'must be "limit_stress", because the diaphragms do not hold every plate of this model', "method"
        )
    else:
        _prepare_effective_sections(planned, stations, warnings)
    return planned


def _girder(table: SectionCheck, structure: Structure) -> Prismatic:
    """The table's own section, or else that of the member that it names, or else the model's."""
    member = None if table.member is None else structure.girders.get(table.member)
    if table.section:
        is_mirrored = member is not None and member.mirrored
        return Prismatic(table.section, table.material or STEEL, table.diaphragm_spacing or 0.0, mirrored=is_mirrored)
    if table.member is not None and member is None:
        suggestion = suggest(table.member, structure.girders)
        raise InputError(f"no girder with a section is named '{table.member}'; {suggestion}", "member")
    girder = member or structure.girder
    if girder is None:
        raise InputError(
            "is required, unless the model is a box_girder or a tower_leg, or `member` names a bridge's girder",
            "section",
        )
    if not (table.diaphragm_spacing or girder.diaphragm_spacing):
        raise InputError("is required, because the model has no diaphragm", "diaphragm_spacing")
    return girder


def _covered_stations(planned: PlannedCheck, setup: Setup) -> Floats:
    """The stations of the design forces that lie within the table's `between`."""
    source = planned.forces
    if isinstance(source, ForceRows):
        return planned.covered_rows(source).stations
    stations = np.array([cut.position for cut in setup.require(PlannedCuts) if cut.table.name in source.cuts])
    return stations[planned.is_covered(stations)]


def _girder_at(stations: Floats, girder: Prismatic) -> Prismatic:
    """A stretch of a girder may have another section. The stations must then be all within it, or all clear of it."""
    at_stations = girder
    for start, end, other_girder in girder.others:
        is_inside = (stations > start) & (stations < end)
        if not is_inside.any():
            continue
        stretch = f"the stretch from x = {start:g} to {end:g} mm"
        if stations.min() < start or stations.max() > end:
            raise InputError(
                f"must lie either wholly within {stretch} or wholly outside it. Each cross-section needs its own "
                "[[section_check]]",
                "between",
            )
        if not other_girder:
            raise InputError(
                f"is required, because {stretch} is given only by its section properties, and has no plates", "section"
            )
        at_stations = other_girder
    return at_stations


def _refuse_weaker_zones(girder: Prismatic, stations: Floats) -> None:
    for start, end in girder.weaker:
        is_inside = (stations >= start) & (stations <= end)
        if is_inside.any():
            raise InputError(
                f"is required, because a zone from x = {start:g} to {end:g} mm is thinner than the model's section, "
                "or of another grade. Check the stations in that zone with their own `section`, and use `between` to "
                "keep this check outside the zone",
                "section",
            )


def _is_suspiciously_small(forces: Floats) -> bool:
    sizes = abs(forces)
    return bool(0 < sizes.max() < _SMALL_MOMENT and sizes[:, [N, VY, VZ]].max() < _SMALL_FORCE)


def _missed_horizontal_loads(source: FromCuts, setup: Setup) -> Iterator[str]:
    """A warning for each envelope that has horizontal traffic loads, but no corner of these cuts among its effects.

    An envelope of My leaves out a horizontal load that does not change My, though that load stresses the corners.
    """
    live_loads = setup.find(PlannedLiveLoads) or {}
    horizontal_loads = {name for name, live_load in live_loads.items() if live_load.table.horizontal}
    corners = {corner for cut in source.cuts for corner in corners_of(cut)}
    for name, envelope in (setup.find(PlannedEnvelopes) or {}).items():
        has_horizontal_load = not horizontal_loads.isdisjoint(envelope.table.load_names)
        is_checked = not set(envelope.cases).isdisjoint(source.cases)
        if has_horizontal_load and is_checked and corners.isdisjoint(envelope.effects):
            yield (
                f"may miss braking and nosing forces, because envelope '{name}' includes them only where they "
                f"increase its `effects`. Add '{source.cuts[0]}.corners' to those effects, and do the same for the "
                "other cuts"
            )


def _prepare_limit_stresses(planned: PlannedCheck, stations: Floats) -> None:
    """Work out each section and look up each station's rows, so that bad input is refused before any solving."""
    for station in np.unique(stations).tolist():
        planned.limit_stresses_at(station)
        if isinstance(planned.temperature, ForceRows):
            forces_at_station(planned.temperature, station, "temperature")
        if isinstance(planned.imperfection, ForceRows):
            forces_at_station(planned.imperfection, station, "imperfection")


def _prepare_effective_sections(planned: PlannedCheck, stations: Floats, warnings: list[str]) -> None:
    """Work out each section, so that bad input is refused before any solving. Then look at the wheels' moments."""
    row_names = []
    for verifier, _ in planned.verifiers_with_rows(stations):
        row_names += [stiffener.group for stiffener in verifier.section.layout.section.stiffeners]
    wheel_moments = planned.table.wheel_moments
    for name in wheel_moments or ():
        if name not in row_names:
            raise InputError(f"no row of stiffeners has this name; {suggest(name, row_names)}", f"wheel_moments.{name}")
    if row_names and wheel_moments is None:
        warnings.append(
            "does not include the bending of the stiffeners under wheel loads. Give `wheel_moments`, or an empty "
            "table if no wheel runs on them"
        )
