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
    count: Count
    depth: Size
    thickness: Size


class _Eigenvalue(Table):
    case: str
    probe: str  # on the flange, where it is compressed most


class TransverseStiffener(Table):
    name: Name
    span: Size
    spacing: Annotated[tuple[Size, Size], Two, OneForBoth]
    tee: TeeSizes
    plate_thickness: Size
    plate_width: Size | None = None  # that acts with the tee
    flats: _Flats | None = None
    force: _Compression | None = None  # in the plate and its stiffeners; their yield force, if not given
    axial: _Compression = 0.0
    lateral: LineForce = 0.0
    fy: YieldStrength
    critical_stress: Strength | None = None
    buckling: _Eigenvalue | None = None

    @model_validator(mode="after")
    def _refuse_keys_that_do_not_fit(self) -> Self:
        if (self.flats is None) == (self.force is None):
            raise InputError("give either the flats, whose yield force then acts with the plate's, or a force", "flats")
        if self.critical_stress and self.buckling:
            raise InputError("give either a critical stress, or the buckling case that gives it", "buckling")
        return self
