"""The vehicles that a script can drive over a probe's influence surface: by name, or written out."""

from collections.abc import Mapping
from typing import Any

from ...core import InputError, Table
from ...core.errors import suggest, within
from ...core.public_table import plain
from ...core.validation import read_table
from .library import Loads
from .lorry import Lorry, as_loads
from .tables import TrafficTable
from .vehicles import Vehicle, Wheel


class NamedVehicles(Table):
    """The lorries and trains of a study, with the keys of its `[traffic]` that shape them."""

    loads: Loads
    second_vehicle: bool
    rail_spacing: float
    rail_patch: tuple[float, float]
    sleeper_spacing: float | None

    @classmethod
    def of(cls, loads: Loads, table: TrafficTable) -> "NamedVehicles":
        """The vehicles of a set of loads, as a `[traffic]` table drives them."""
        return cls(
            loads=loads,
            second_vehicle=table.second_vehicle,
            rail_spacing=table.rail_spacing,
            rail_patch=table.rail_patch,
            sleeper_spacing=table.sleeper_spacing,
        )

    def is_train(self, given: object) -> bool:
        """Whether this is the name of a train."""
        return isinstance(given, str) and given in self.loads.trains

    def vehicles(self, given: str | Lorry | Mapping[str, Any]) -> tuple[Vehicle, ...]:
        """The vehicles that a name or a table stands for. A load model may have several."""
        with within("vehicle"):
            if isinstance(given, str):
                return self._named(given)
            if isinstance(given, Mapping):
                given = read_table(Lorry, {"name": "the vehicle", **plain(given)}, "")
            if not isinstance(given, Lorry):
                raise InputError(f"must be a name, a Lorry or a dict with the keys of a Lorry, not {given!r}")
            return as_loads(given).road_model(given.name).vehicles

    def _named(self, name: str) -> tuple[Vehicle, ...]:
        loads = self.loads
        if name in loads.models:
            return loads.road_model(name, second=self.second_vehicle).vehicles
        if name in loads.trains:
            train = loads.train(name, Wheel(*self.rail_patch, centres=(0.0,)), self.rail_spacing)
            return (train.on_sleepers(self.sleeper_spacing) if self.sleeper_spacing else train,)
        for model_name in loads.models:
            for lorry in loads.road_model(model_name).vehicles:
                if lorry.name == name:
                    return (lorry,)
        raise InputError(f"there is no load model, lorry or train '{name}'; {suggest(name, loads.names)}")
