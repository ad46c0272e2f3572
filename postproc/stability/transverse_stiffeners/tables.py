"""The `[[transverse_stiffener]]` table."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ....core import InputError, Table
from ....core.table import Name, OneForBoth
from ....core.units import Count, Force, LineForce, Size, Strength, Two
from ....geometry.girders.transverse import TeeSizes
from ...uls.design.tables import YieldStrength

_Compression = Annotated[Force, Field(ge=0)]


class _Flats(Table):
    """`flats` of a `[[transverse_stiffener]]`: the longitudinal flat stiffeners of the compressed plate."""

    count: Count
    """The number of flat stiffeners within the span of the transverse stiffener."""
    depth: Size
    """The depth of each flat stiffener."""
    thickness: Size
    """The thickness of each flat stiffener."""


class _Eigenvalue(Table):
    """`buckling` of a `[[transverse_stiffener]]`: the flange's critical stress, from a buckling analysis."""

    case: str
    """A load case of `[buckling]`. Its first buckling mode must be the buckling of the flange."""
    probe: str
    """A probe on the flange, where the compression is largest. The critical stress is the probe's stress times the
    first buckling factor.
    """


class TransverseStiffener(Table):
    """`[[transverse_stiffener]]`: a tee that supports a compressed plate, checked by EN 1993-1-5, 9.2.1."""

    name: Name
    """The name of the stiffener in the results and the report."""
    span: Size
    """The span b of the transverse stiffener, which is the width of the plate that it supports."""
    spacing: Annotated[tuple[Size, Size], Two, OneForBoth]
    """The distances a1 and a2 to the transverse stiffeners on both sides. One value stands for both."""
    tee: TeeSizes
    """The sizes of the tee's web and flange."""
    plate_thickness: Size
    """The thickness t of the plate that the stiffener supports."""
    plate_width: Size | None = None
    """The width of plate that acts with the tee. If it is left out, it is 15 ε t on each side of the web, but in all no
    more than the mean spacing.
    """
    flats: _Flats | None = None
    """The longitudinal stiffeners of the plate. The compression NEd is then the yield force of the plate with these
    stiffeners. Give either `flats` or `force`.
    """
    force: _Compression | None = None
    """The design compression NEd in the plate and its longitudinal stiffeners, as a positive number. Give either
    `flats` or `force`.
    """
    axial: _Compression = 0.0
    """The design compression in the transverse stiffener itself, as a positive number."""
    lateral: LineForce = 0.0
    """The peak value of a load on the stiffener, at right angles to the plate. The load is a half sine wave along the
    span. Its sign has no effect.
    """
    fy: YieldStrength
    """The yield strength fy of the tee and the plate."""
    critical_stress: Strength | None = None
    """The elastic critical stress σcr of the tee's flange. If both this key and `buckling` are left out, it comes from
    a formula for a web that is hinged at the plate.
    """
    buckling: _Eigenvalue | None = None
    """The buckling analysis that gives the critical stress of the flange, in place of `critical_stress`."""

    @model_validator(mode="after")
    def _refuse_keys_that_do_not_fit(self) -> Self:
        if (self.flats is None) == (self.force is None):
            raise InputError(
                "give either `flats` or `force`, but not both. With `flats`, the compression is the yield force of "
                "the plate and its flats",
                "flats",
            )
        if self.critical_stress and self.buckling:
            raise InputError("give either `critical_stress` or `buckling`, but not both", "buckling")
        return self
