"""The `[[fillet_weld]]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ....core import InputError, Table
from ....core.table import Name, Names
from ....core.units import Force, LineForce, Number, Size, Two
from ....geometry.regions import Box
from ...uls.design.tables import UltimateStrength


class _LineForces(Table):
    """`forces` of a `[[fillet_weld]]`: the design forces per length of weld. Their signs have no effect."""

    pull: LineForce = 0.0
    """The force per length in the plane of the attached plate, at right angles to the weld."""
    along: LineForce = 0.0
    """The shear force per length along the weld."""
    across: LineForce = 0.0
    """The shear force per length at right angles to the attached plate."""
    moment: Force = 0.0
    """The moment per length about the weld's axis, in N mm per mm."""


class FilletWeld(Table):
    """`[[fillet_weld]]`: the static strength of a fillet weld, by the directional method of EN 1993-1-8."""

    name: Name
    """The name of the weld in the results and the report."""
    throat: Annotated[Size, Field(ge=3)]
    """The throat thickness a of each fillet."""
    sides: Literal[1, 2] = 2
    """The number of fillets: 1 for a weld on one side of the attached plate, or 2 for a weld on both sides."""
    fu: UltimateStrength
    """The ultimate strength fu of the weaker of the two plates."""
    beta_w: Annotated[Number, Field(ge=0.8, le=1)] = 1.0
    """The correlation factor βw of the steel grade. The default of 1 is the safe value."""
    weld: Annotated[tuple[str, str], Two] | None = None
    """The names of two plates of the model: first the base plate, then the plate that is attached to it. Give either
    `weld` or `forces`.
    """
    average_over: Size | None = None
    """The length of weld over which the forces of the model are averaged. At most a quarter of the straight weld is
    used. It is required with `weld`.
    """
    box: Box | None = None
    """Two opposite corners of a box. Only the part of the weld in the box is checked. If it is left out, the whole weld
    is checked.
    """
    cases: Names = ()
    """The load cases, combinations or envelopes to check. If it is left out, all envelopes and combinations are
    checked, or every load case if the study has neither.
    """
    forces: _LineForces | None = None
    """The design forces per length of weld, for a check that needs no model. Give either `weld` or `forces`."""
    thickness: Size | None = None
    """The lever arm between two fillets, which carry a moment as a couple. If it is left out, it is the thickness of
    the attached plate in the model. It is required if `forces` has a moment on two fillets.
    """

    @model_validator(mode="after")
    def _refuse_keys_that_do_not_fit(self) -> Self:
        if (self.weld is None) == (self.forces is None):
            raise InputError(
                "give either `weld`, with the names of two plates of the model, or `forces`, but not both", "weld"
            )
        if self.weld and not self.average_over:
            raise InputError(
                "is required with `weld`, because the force per length in a shell model is singular at the end of a "
                "weld. Give the length to average over",
                "average_over",
            )
        keys_for_a_model = sorted(self.model_fields_set & {"average_over", "box", "cases"})
        if self.forces and keys_for_a_model:
            raise InputError(
                "applies only to a weld of the model. Leave it out when `forces` is given", keys_for_a_model[0]
            )
        if self.thickness and self.sides == 1:
            raise InputError("is the lever arm between two fillets, but `sides` is 1. Leave it out", "thickness")
        if self.forces and self.forces.moment and self.sides > 1 and not self.thickness:
            raise InputError(
                "is required with a moment, because it is the lever arm between the two fillets", "thickness"
            )
        return self
