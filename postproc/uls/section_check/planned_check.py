"""One `[[section_check]]` after planning: its girder, its forces, and its cross-section at each station."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ....core import CodeSource, InputError
from ....core.arrays import Bools, Floats, Ints
from ....core.errors import within
from ....geometry.regions import plates_named
from ....geometry.structure import Prismatic
from ...codes.eurocode.strengths import Basis
from .checked_section import CheckedSection
from .force_rows import ForceRows, ForceSource
from .layout import Layout
from .limit_stress import LimitStresses
from .member import Member, breathing_limit
from .tables import SectionCheck
from .verifier import Verifier

# The signs of N, Vy, Vz, Mx, My and Mz in a section's mirror image.
_MIRROR = np.array([1, -1, 1, -1, 1, -1])


@dataclass(frozen=True, eq=False)
class PlannedCheck:
    """A row of stiffeners may cover only a part of the girder, so the section may differ from station to station.

    Each different section is worked out once, when it is first asked for.
    """

    table: SectionCheck
    girder: Prismatic
    basis: Basis
    forces: ForceSource
    frequent: ForceSource | None
    temperature: ForceSource | None
    imperfection: ForceSource | None
    # The sources of the traffic and the combination factors in any forces that are taken from the model.
    load_sources: tuple[CodeSource, ...] = ()
    # Both are by the rows of stiffeners that are present.
    _verifiers: dict[bytes, Verifier] = field(default_factory=dict)
    _limit_stresses: dict[bytes, LimitStresses] = field(default_factory=dict)

    @property
    def diaphragm_spacing(self) -> float:
        return self.table.diaphragm_spacing or self.girder.diaphragm_spacing

    @property
    def verifiers(self) -> list[Verifier]:
        """Those that have been asked for so far."""
        return list(self._verifiers.values())

    def is_covered(self, stations: Floats) -> Bools:
        """Whether each station lies within the table's `between`."""
        start, end = self.table.between or (-np.inf, np.inf)
        return (stations >= start) & (stations <= end)

    def covered_rows(self, rows: ForceRows) -> ForceRows:
        """The rows within the table's `between`, with their signs for the section as it is given."""
        covered = np.flatnonzero(self.is_covered(rows.stations))
        if not len(covered):
            extent = f"from {rows.stations.min():g} to {rows.stations.max():g} mm"
            raise InputError(f"contains no station that has forces. The stations lie {extent}", "between")
        cases = [rows.cases[row] for row in covered.tolist()]
        return self.on_section(ForceRows(rows.stations[covered], cases, rows.forces[covered]))

    def on_section(self, rows: ForceRows) -> ForceRows:
        """If the girder stands as the mirror image of its section, its forces are mirrored onto that section."""
        if not self.girder.mirrored:
            return rows
        return ForceRows(rows.stations, rows.cases, rows.forces * _MIRROR)

    def verifiers_with_rows(self, stations: Floats) -> Iterator[tuple[Verifier, Ints]]:
        """The checks of each different effective section, with the indices of the stations that have it."""
        keys = self._section_keys(stations)
        _, first_rows, section_of_row = np.unique(keys, return_index=True, return_inverse=True)
        for section_index, first_row in enumerate(first_rows):
            key = keys[first_row].tobytes()
            if key not in self._verifiers:
                self._verifiers[key] = self._new_verifier(float(stations[first_row]))
            yield self._verifiers[key], np.flatnonzero(section_of_row == section_index)

    def verifier_at(self, station: float) -> Verifier:
        """The checks of the effective section at one station."""
        verifier, _ = next(self.verifiers_with_rows(np.array([station])))
        return verifier

    def limit_stresses_at(self, station: float) -> LimitStresses:
        """The limit stresses of the section at one station."""
        key = self._section_keys(np.array([station])).tobytes()
        if key not in self._limit_stresses:
            self._limit_stresses[key] = self._new_limit_stresses(station)
        return self._limit_stresses[key]

    def _section_keys(self, stations: Floats) -> Ints:
        """For each station, bytes that have one bit for each row of stiffeners that starts or stops somewhere."""
        starts, ends = np.reshape(self.girder.section.changes(), (-1, 2)).T
        is_present = (stations[:, None] >= starts) & (stations[:, None] <= ends)
        # The first bit is always set, so that no key is empty.
        bits = np.column_stack([np.ones(len(stations), bool), is_present])
        packed = np.packbits(bits, axis=1)
        # Each station's bytes become one value, which np.unique sorts much faster than it sorts rows.
        return packed.view(f"V{packed.shape[1]}").ravel()

    def _layout_at(self, station: float) -> Layout:
        with within("section"):
            section = self.girder.section.build(self.girder.material, station)
            return Layout(section, self.basis)

    def _new_verifier(self, station: float) -> Verifier:
        layout = self._layout_at(station)
        for panel in layout.panels:
            if panel.has_free_edge and len(panel.stiffeners) and not self.table.bracket_spacing:
                raise InputError(
                    f"is required, because no diaphragm holds the stiffeners of the overhang '{panel.name}'. Give the "
                    "spacing of its brackets, or the span if it has no brackets",
                    "bracket_spacing",
                )
        return Verifier(CheckedSection(layout, self._member()))

    def _member(self) -> Member:
        """The table's lengths, with the defaults for those that it leaves out."""
        table = self.table
        assert table.length
        sagging_length, hogging_length = table.length
        longer_length = max(table.length)
        return Member(
            diaphragm_spacing=self.diaphragm_spacing,
            bracket_spacing=table.bracket_spacing or self.diaphragm_spacing,
            sagging_length=sagging_length,
            hogging_length=hogging_length,
            buckling_lengths=table.buckling_length or (longer_length, longer_length),
            torsion_length=table.torsion_length or self.diaphragm_spacing,
            breathing_limit=breathing_limit(table.span or min(table.length), table.traffic),
            moment_factor=table.moment_factor,
            wheel_moments={name: abs(moment) for name, moment in (table.wheel_moments or {}).items()},
        )

    def _new_limit_stresses(self, station: float) -> LimitStresses:
        layout = self._layout_at(station)
        skin = layout.section.skin
        span_by_plate = {}
        for name, span in {**self.girder.unsupported, **self.table.unsupported}.items():
            for index in plates_named(skin, [name], f"unsupported.{name}"):
                span_by_plate[skin[index].name] = span
        for name in sorted(_stiffened_overhang_plates(layout)):
            if name not in span_by_plate:
                message = f"must give the span of '{name}', because no diaphragm holds the stiffeners of its overhang"
                raise InputError(message, "unsupported")
        return LimitStresses(layout, self.diaphragm_spacing, span_by_plate)


def _stiffened_overhang_plates(layout: Layout) -> set[str]:
    """The names of the plates that carry a stiffener of a panel with a free edge."""
    names = set()
    for panel in layout.panels:
        if panel.has_free_edge:
            names.update(layout.section.stiffeners[index].host.name for index in panel.stiffeners)
    return names
