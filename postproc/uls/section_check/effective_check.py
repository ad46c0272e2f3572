"""A section check by effective sections: every check at every station, and the row of forces that governs each."""

from dataclasses import dataclass, replace

import numpy as np

from ....core import Check
from ....core.arrays import Floats, Ints, first_largest
from ...codes.sources import with_sources
from .checked_section import CheckedSection
from .code_sources import effective_sources
from .force_rows import ForceRows
from .planned_check import PlannedCheck
from .verifier import CHECKS

# In place of a row's index, at a station that has no row.
_NO_ROW = -1


@dataclass(frozen=True, eq=False)
class CheckAlongGirder:
    """One kind of check over all the stations.

    Attributes:
        check: Its working where it governs. `station`, `case` and `place` say where that is.
        utilisations: The largest at each station, (stations,). It is 0 at a station that has no forces.
        cases: The case that gives each of those. It is empty where the utilisation is 0.
    """

    check: Check
    station: float
    case: str
    place: str
    utilisations: Floats
    cases: list[str]


@dataclass(frozen=True, eq=False)
class EffectiveOutcome:
    """What the method of the effective section finds.

    Attributes:
        stations: In mm, in rising order.
        by_key: The checks that have a utilisation somewhere, by their keys in `CHECKS`. "stress" is always there.
        section: The section at the station where the direct stress governs.
    """

    stations: Floats
    by_key: dict[str, CheckAlongGirder]
    section: CheckedSection

    @property
    def checks(self) -> tuple[Check, ...]:
        return tuple(along.check for along in self.by_key.values())


def check_effective_sections(planned: PlannedCheck, design: ForceRows, frequent: ForceRows | None) -> EffectiveOutcome:
    """Make every check under the design forces. Breathing takes the frequent forces instead, if there are any."""
    rows_by_key = dict.fromkeys(CHECKS, design)
    utilisations_by_key = _utilisations(planned, design)
    stations = np.unique(design.stations)
    if frequent is not None:
        rows_by_key["breathing"] = frequent
        utilisations_by_key["breathing"] = _utilisations(planned, frequent)["breathing"]
        stations = np.union1d(stations, frequent.stations)

    by_key = {}
    for key, utilisations in utilisations_by_key.items():
        if key == "stress" or utilisations.any():
            by_key[key] = _along_girder(planned, key, rows_by_key[key], utilisations=utilisations, stations=stations)
    section = planned.verifier_at(by_key["stress"].station).section
    return EffectiveOutcome(stations, by_key, section)


def _utilisations(planned: PlannedCheck, rows: ForceRows) -> dict[str, Floats]:
    """For each key of `CHECKS`, the utilisation under each row (rows,). It is 0 where the check does not apply."""
    by_key = {key: np.zeros(len(rows.stations)) for key in CHECKS}
    for verifier, row_indices in planned.verifiers_with_rows(rows.stations):
        for key, utilisations in verifier.utilisations(rows.forces[row_indices]).items():
            by_key[key][row_indices] = utilisations
    return by_key


def _along_girder(
    planned: PlannedCheck, key: str, rows: ForceRows, *, utilisations: Floats, stations: Floats
) -> CheckAlongGirder:
    governing = first_largest(utilisations)
    station = float(rows.stations[governing])
    case = rows.cases[governing]
    verifier = planned.verifier_at(station)
    worked = verifier.worked_check(planned.table.name, key, rows.forces[governing], f"{case} at x = {station:g} mm")
    check = with_sources(worked.check, [*effective_sources(key, verifier.section), *planned.load_sources])
    if key == "breathing" and verifier.may_breathe and not planned.frequent:
        check = replace(
            check,
            notes=("the design forces are used, which is safe. To use the frequent combination, give `frequent`",),
        )

    worst_rows = _worst_row_at_each_station(rows, utilisations, stations)
    largest = np.where(worst_rows == _NO_ROW, 0, utilisations[worst_rows])
    cases = []
    for row, utilisation in zip(worst_rows.tolist(), largest, strict=True):
        cases.append(rows.cases[row] if utilisation else "")
    return CheckAlongGirder(
        check=check, station=station, case=case, place=worked.place, utilisations=largest, cases=cases
    )


def _worst_row_at_each_station(rows: ForceRows, utilisations: Floats, stations: Floats) -> Ints:
    # The rows are written in rising order of utilisation, so the last that is written to a station is its worst.
    rising = np.argsort(utilisations, kind="stable")
    worst_rows = np.full(len(stations), _NO_ROW)
    worst_rows[np.searchsorted(stations, rows.stations[rising])] = rising
    return worst_rows
