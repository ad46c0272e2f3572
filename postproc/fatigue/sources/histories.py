"""Stress histories from another program's file, with one column for each vehicle."""

from collections.abc import Collection, Mapping

import numpy as np

from ....core import InputError
from ....core.arrays import Floats
from ....core.errors import suggest
from ....core.sheets.headings import folded
from ....core.sheets.sheet import Sheet, read_sheet
from ....core.words import quoted_names
from ...traffic.fleet import Fleet
from ..effects import Effect
from .base import ListedStresses, Source, keys_by_vehicle
from .columns import refuse_unless_rising, warnings_of_small_stress
from .file_keys import FileKeys

# A history that ends further than this share of its range from where it began has been cut short. A permanent stress
# below this share is too small to report.
_NEGLIGIBLE_SHARE = 0.05


class HistorySource(FileKeys):
    """`[[detail.source]]` of kind "histories": the stress under each vehicle, against the x of its front axle."""

    columns: dict[str, str] = {}
    """The heading of each vehicle's column, by the vehicle's name, such as { EN5 = "freight" }. If it is left out, each
    column that is named after a vehicle or a load model is read.
    """

    def plan(self, fleet: Fleet) -> Source:
        """Read the history of each vehicle of the traffic, and take any permanent stress off it."""
        if self.file is None:
            raise InputError("is required", "file")
        load_names = fleet.loads.names
        for name in self.columns:
            if name not in load_names:
                raise InputError(f"no train or lorry has this name; {suggest(name, load_names)}", f"columns.{name}")

        # A key is the name of a vehicle or of a load model.
        sheet = read_sheet(self.file, [self.x_column, *self.columns.values(), *load_names], self.sheet)
        heading_by_key = self.columns or {name: name for name in load_names if sheet.has(name)}
        key_by_vehicle = keys_by_vehicle(heading_by_key, fleet)
        if not key_by_vehicle:
            message = (
                f"{self.file.name} has no column named after a vehicle of [traffic]. Rename the columns, or give "
                "their headings in `columns`"
            )
            raise InputError(message, "file")

        xs = self.read_xs(sheet) + self.shift
        direction = 1 if xs[0] < xs[-1] else -1
        message = (
            "must rise from each row to the next, or fall from each row to the next, and needs at least three rows"
        )
        refuse_unless_rising(direction * xs, sheet, self.x_column, message)
        warnings = [*sheet.warnings, *self._warnings_of_unread_columns(sheet, heading_by_key.values(), self.file.name)]

        effect_by_key = {}
        largest_permanent = 0.0
        for key in dict.fromkeys(key_by_vehicle.values()):
            stresses = self.read_stresses(sheet, heading_by_key[key], per_load=False)
            negligible_stress = _NEGLIGIBLE_SHARE * np.ptp(stresses)
            if abs(stresses[-1] - stresses[0]) > negligible_stress:
                warnings.append(
                    f"has a history for '{key}' that does not end at the stress at which it began. Part of the "
                    "passage may be missing from the file"
                )
            permanent = _permanent_stress(stresses)
            effect_by_key[key] = Effect(xs[::direction], (stresses - permanent)[::direction])
            if abs(permanent) > max(negligible_stress, abs(largest_permanent)):
                largest_permanent = permanent

        range_by_heading = {heading_by_key[key]: np.ptp(effect.stresses) for key, effect in effect_by_key.items()}
        warnings += self._warnings_of_missing_unit(sheet, range_by_heading)
        return Source(
            table=self,
            description=f"the histories of {self.file.name}",
            ways=self.ways(fleet, names_vehicles=True),
            vehicle_names=frozenset(key_by_vehicle),
            stresses=ListedStresses({name: effect_by_key[key] for name, key in key_by_vehicle.items()}),
            warnings=warnings,
            permanent=largest_permanent,
        )

    def _warnings_of_unread_columns(self, sheet: Sheet, stress_headings: Collection[str], file_name: str) -> list[str]:
        """A study that lists its `columns` has left the others out on purpose."""
        read_headings = {folded(heading) for heading in (self.x_column, *stress_headings)}
        unread_headings = [heading for heading in sheet.headings if folded(heading) not in read_headings]
        if self.columns or not unread_headings:
            return []
        return [
            f"leaves out the columns {quoted_names(unread_headings)} of '{file_name}', because no vehicle has such a "
            "name. To read them, give `columns`"
        ]

    def _warnings_of_missing_unit(self, sheet: Sheet, range_by_heading: Mapping[str, float]) -> list[str]:
        if self.unit or any(sheet.unit(heading) for heading in range_by_heading):
            return []
        largest_heading = max(range_by_heading, key=lambda heading: range_by_heading[heading])
        return warnings_of_small_stress(sheet, largest_heading, range_by_heading[largest_heading])


def _permanent_stress(history: Floats) -> float:
    """The stress that is there before and after the passage. Of the first and the last, it is the nearer to zero."""
    return float(min(history[0], history[-1], key=abs))
