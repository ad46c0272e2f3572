"""The kinds of probe."""

from collections.abc import Callable

from ...geometry import Structure
from .edges import locate_edge
from .fibres import locate_fibre
from .hot_spots import locate_hot_spot
from .points import locate_point
from .tables import Probe, ProbeKind, Target

_LOCATE: dict[ProbeKind | None, Callable[[Probe, Structure], Target]] = {
    "point": locate_point,
    "hot_spot": locate_hot_spot,
    "edge": locate_edge,
    "fibre": locate_fibre,
}


def locate_probe(given: Probe, structure: Structure) -> Target:
    probe = given.on(structure)
    return _LOCATE[probe.kind](probe, structure)
