"""What later stages get of the envelopes."""

from dataclasses import dataclass

from ...traffic.live_loads.records import SENSES, case_name
from .tables import Envelope


@dataclass(frozen=True)
class PlannedEnvelope:
    """An `[[envelope]]`, with the names of the effects that it finds the worst combinations for."""

    table: Envelope
    effects: tuple[str, ...]

    @property
    def cases(self) -> tuple[str, ...]:
        """The load cases that it adds: one for the largest value of each effect, and one for the smallest."""
        return tuple(case_name(self.table.name, sense, effect) for effect in self.effects for sense in SENSES)


class PlannedEnvelopes(dict[str, PlannedEnvelope]):
    """Every envelope of the study, by its name."""
