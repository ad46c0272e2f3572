"""The plainest source of stress: a range for each vehicle, given in the study."""

from typing import Annotated, Any

from pydantic import PlainValidator, TypeAdapter

from ....core import InputError
from ....core.errors import suggest
from ....core.units import Stress
from ....core.words import quoted_names
from ...traffic.fleet import Fleet
from ..effects import Effect
from .base import ListedStresses, Source, SourceKeys, keys_by_vehicle

_STRESS = TypeAdapter(Stress)


def _read_extremes(given: Any) -> tuple[float, float]:
    """Read [least, greatest], or a range alone. The sign of a range is not known, so it counts as tension."""
    if not isinstance(given, list | tuple):
        stress_range = _STRESS.validate_python(given)
        if stress_range < 0:
            raise InputError(f"a range cannot be negative; for compression write [{stress_range:g}, 0]")
        return 0.0, stress_range
    if len(given) != 2:
        raise InputError("must be one stress range, or two stresses as [least, greatest]")
    stresses = [_STRESS.validate_python(stress) for stress in given]
    # The empty bridge gives zero, so that lies within every range.
    return min(0.0, *stresses), max(0.0, *stresses)


# The least and the greatest stress in MPa, by the name of a train, a lorry or a load model.
Ranges = dict[str, Annotated[tuple[float, float], PlainValidator(_read_extremes)]]


class RangeSource(SourceKeys):
    """`[[detail.source]]` of kind "ranges": stress ranges that are already known for each vehicle."""

    ranges: Ranges
    """The unfactored stress range in MPa, by the name of a train, a lorry or a load model. A single number counts as
    tension. To give the signs, write [least, greatest] with tension positive.
    """

    def plan(self, fleet: Fleet) -> Source:
        """Give each vehicle of the traffic its range. A name that stands for no vehicle at all is refused."""
        for name in self.ranges:
            if name not in fleet.loads.names:
                advice = suggest(name, fleet.loads.names)
                raise InputError(f"no train, lorry or load model has this name; {advice}", name)

        key_by_vehicle = keys_by_vehicle(self.ranges, fleet)
        effect_by_vehicle = {}
        for vehicle_name, key in key_by_vehicle.items():
            least, greatest = self.ranges[key]
            effect_by_vehicle[vehicle_name] = Effect(low=least, high=greatest)

        warnings = []
        unused_keys = [key for key in self.ranges if key not in key_by_vehicle.values()]
        if unused_keys:
            names = quoted_names(unused_keys)
            warnings.append(
                f"has ranges for {names}, but [traffic] does not include those loads, so the ranges are not checked"
            )
        return Source(
            table=self,
            description="the given ranges",
            ways=self.ways(fleet, names_vehicles=True),
            vehicle_names=frozenset(key_by_vehicle),
            stresses=ListedStresses(effect_by_vehicle),
            warnings=warnings,
        )
