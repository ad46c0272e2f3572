"""What later stages get of the traffic before meshing. After solving, they get a `Driver`."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...core import NotChecked
from .fleet import Fleet
from .passages import Route
from .vehicles import LoadModel


@dataclass(frozen=True)
class TrafficPlan:
    """The vehicles of `[traffic]`, and where they cross the model.

    Attributes:
        roadway: The indices of the plates that wheels stand on. It is empty if nothing is driven over a model.
        surfacing: The distance in mm by which a lorry's patches grow on every side.
        routes: Those of each load model whose range the probes report. Recorded traffic is not among them.
        step: The distance in mm between two positions of a vehicle.
    """

    fleet: Fleet
    roadway: tuple[int, ...]
    surfacing: float
    routes: Mapping[LoadModel, tuple[Route, ...]]
    warnings: tuple[str, ...] = ()
    step: float = 10.0
    not_checked: tuple[NotChecked, ...] = ()
