"""The tables `[[bolted_splice]]` and `[[thickness_step]]`."""

from typing import Annotated

from pydantic import Field

from ....core import Table
from ....core.table import Name
from ....core.units import Force, Size, SizeOrZero, Two
from ...codes.eurocode.splices import Bar, Bolts
from ...uls.design.tables import UltimateStrength, YieldStrength

_Magnitude = Annotated[Force, Field(ge=0)]


class BoltedSplice(Table):
    name: Name
    plate: Bar
    covers: Bar
    bolts: Bolts
    gap: SizeOrZero = 20.0
    force: _Magnitude | None = None  # the plate's yield force, if not given
    tension: _Magnitude  # the largest, for the net section
    shear: Force = 0.0
    fy: YieldStrength
    fu: UltimateStrength


class PlateStrut(Table):
    """A flat with its width of plate."""

    thickness: Size
    flat: Annotated[tuple[Size, Size], Two]  # depth and thickness


class ThicknessStep(Table):
    name: Name
    small: PlateStrut
    large: PlateStrut
    width: Size  # between flats
    spacing: Size  # of the diaphragms
    segment: Size  # the length of the larger part
    fy: YieldStrength
