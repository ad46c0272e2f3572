"""The stresses and stress concentration factors that a convergence run follows, as read on one mesh."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

# A stress below this share of its case's largest stress is next to nothing. Its error is then given as a share of
# this floor, and not of the stress itself. For a stress range in MPa and for an SCF, the floor is this number itself.
_FLOOR_SHARE = 1e-3
# No floor is lower, so that an error is never divided by zero.
_LOWEST_FLOOR = 1e-9
# Two values count as equal and opposite if their sum is below this share of the first.
_OPPOSITE_WITHIN = 0.2
# For each table of results.json, the keys of its values by static case and by load model.
_KINDS_BY_TABLE = {"probes": ("stress", "range"), "scf": ("static", "range")}


class Quantity(NamedTuple):
    """One value that is followed from mesh to mesh. The fields are the parts of its key in results.json.

    Attributes:
        table: "probes" or "scf".
        name: The name of the probe or the SCF.
        kind: "stress" or "static" under a static case, and "range" under a load model.
        load: The name of that case or load model.
    """

    table: str
    name: str
    kind: str
    load: str

    @property
    def is_scf(self) -> bool:
        return self.table == "scf"

    @property
    def title(self) -> str:
        noun = "SCF" if self.is_scf else "probe"
        return f"{noun} '{self.name}' under '{self.load}'"


@dataclass(frozen=True)
class Readout:
    """The value of each quantity on one mesh.

    A quantity may have a value on some meshes only. Where it has none, it is added to `values` as None when it is
    first asked for, and it counts as zero.

    Attributes:
        element_count: The size of the mesh.
        values: Stresses and stress ranges in MPa, and SCFs.
        floors: For each quantity, the size below which it is next to nothing.
        singular: The quantities at points where the stress is known to have no limit.
    """

    element_count: int
    values: Mapping[Quantity, float | None]
    floors: Mapping[Quantity, float]
    singular: frozenset[Quantity]

    def value(self, quantity: Quantity) -> float:
        """The quantity's value, or zero if it has none on this mesh."""
        return self.values[quantity] or 0.0

    def scale(self, quantity: Quantity) -> float:
        """The size that the quantity's error is compared with."""
        return max(abs(self.value(quantity)), self.floors[quantity])

    def change_from(self, other: "Readout", quantity: Quantity) -> float:
        """The quantity's value on this mesh, less its value on another."""
        value = self.value(quantity)
        other_value = other.value(quantity)
        # Of two peaks that are equal and opposite, either may be the larger. Such a change of sign is no real change.
        if abs(value + other_value) < _OPPOSITE_WITHIN * abs(value):
            return value + other_value
        return value - other_value


def read_out(results: Mapping[str, Any]) -> Readout:
    """Take every probe and SCF from the contents of one run's results.json."""
    peak_by_case = {case: _peak_stress(entry) for case, entry in results.get("cases", {}).items()}
    values: dict[Quantity, float | None] = defaultdict(lambda: None)
    floors: dict[Quantity, float] = defaultdict(lambda: _FLOOR_SHARE)
    singular = set()
    for quantity in _quantities_in(results):
        entry = results[quantity.table][quantity.name]
        value = entry[quantity.kind][quantity.load]
        if entry["singular"]:
            singular.add(quantity)
        elif value is None:
            continue
        values[quantity] = value
        typical_size = peak_by_case[quantity.load] if quantity.kind == "stress" else 1.0
        floors[quantity] = max(_FLOOR_SHARE * typical_size, _LOWEST_FLOOR)
    return Readout(results["mesh"]["elements"], values, floors, frozenset(singular))


def _quantities_in(results: Mapping[str, Any]) -> Iterator[Quantity]:
    for table, kinds in _KINDS_BY_TABLE.items():
        for name, entry in results.get(table, {}).items():
            for kind in kinds:
                for load in entry[kind]:
                    yield Quantity(table, name, kind, load)


def _peak_stress(case_entry: Mapping[str, Any]) -> float:
    """The largest von Mises stress of one case on any face, in MPa."""
    faces = case_entry.get("von_mises", {}).values()
    return max((face["value"] for face in faces), default=0.0)
