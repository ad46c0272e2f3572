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
    """`[[bolted_splice]]`: a splice with two cover plates that is slip resistant at the ultimate limit state."""

    name: Name
    """The name of the splice in the results and the report."""
    plate: Bar
    """The width and the thickness of the plate that is spliced."""
    covers: Bar
    """The width and the thickness of each of the two cover plates."""
    bolts: Bolts
    """The preloaded bolts and their layout, which is the same on both sides of the joint."""
    gap: SizeOrZero = 20.0
    """The gap between the ends of the two spliced plates."""
    force: _Magnitude | None = None
    """The largest design axial force, in tension or in compression, as a positive number. If it is left out, the splice
    is checked for the yield force of the plate.
    """
    tension: _Magnitude
    """The largest design tension, as a positive number. The net section is checked for this force."""
    shear: Force = 0.0
    """The design shear force in the plane of the plate."""
    fy: YieldStrength
    """The yield strength fy of the plate and the cover plates."""
    fu: UltimateStrength
    """The ultimate strength fu of the plate and the cover plates."""


class PlateStrut(Table):
    """`small` or `large` of a `[[thickness_step]]`: one flat stiffener with its width of plate."""

    thickness: Size
    """The thickness of the plate."""
    flat: Annotated[tuple[Size, Size], Two]
    """The size of the flat stiffener, as [depth, thickness]."""


class ThicknessStep(Table):
    """`[[thickness_step]]`: the eccentricity where a compressed, stiffened plate changes its thickness."""

    name: Name
    """The name of the step in the results and the report."""
    small: PlateStrut
    """The plate and the stiffener on the weaker side of the step. They are taken to carry their full buckling
    resistance.
    """
    large: PlateStrut
    """The plate and the stiffener on the stronger side of the step, which are checked. The outer faces of the two
    plates are flush.
    """
    width: Size
    """The spacing of the stiffeners, which is the width of plate that belongs to each stiffener."""
    spacing: Size
    """The spacing of the diaphragms."""
    segment: Size
    """The length of the stronger part. Over this length, its axial force grows from the resistance of the weaker part
    to its own resistance.
    """
    fy: YieldStrength
    """The yield strength fy of the plates and the stiffeners."""
