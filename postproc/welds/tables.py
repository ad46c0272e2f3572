"""The `[weld_scan]` table."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from ...core import InputError, Table
from ...core.arrays import Bools
from ...core.errors import suggest
from ...core.table import OneOrMany
from ...core.units import Flag, Length, PartialFactor, Strength
from ...geometry import Mesh
from ...geometry.regions import Box, plates_named
from ...geometry.structure import UNWELDED_COMPRESSION
from ..codes.base import JOINT_CLASSES, WELD_STRESSES, Category
from ..codes.lookup import EUROCODE, CodeName, design_code, read_category, refuse_unknown_category, set_defaults
from .categories import Rating
from .toes import EDGE_ENDS, WELD_ENDS, Toes


class Override(Table):
    """`[[weld_scan.weld]]`: changes the detail categories of some welds or free edges, or skips them.

    A later entry takes precedence over an earlier one.
    """

    plates: Annotated[tuple[str, ...], OneOrMany, Field(max_length=2)] = ()
    """One or two plate names that pick the weld toes. The first is the plate that the toe lies on, and the second is
    the plate that is welded to it. Give `plates`, `class` or both.
    """
    kind: str | None = Field(default=None, alias="class")
    """The class of joint that the entry applies to, such as "butt weld" or "free edge". A category applies to the ends
    of a weld only if this key names their class.
    """
    across: Strength | None = None
    """The detail category for the direct stress across the weld. In a code whose categories have names, it is the name.
    If it is left out, this entry does not change that category.
    """
    along: Strength | None = None
    """The detail category for the direct stress along the weld or the free edge. If it is left out, this entry does not
    change that category.
    """
    shear: Strength | None = None
    """The detail category for the shear stress. If it is left out, this entry does not change that category."""
    tapered: Flag = False
    """If true, the thickness steps that this entry picks are tapered at 1 in 4 or less, which raises their category."""
    skip: Flag = False
    """If true, the welds and edges that this entry picks are not checked. The entry must then give no category."""

    @field_validator(*WELD_STRESSES, mode="wrap")
    @classmethod
    def _read_category(cls, value: Any, read_strength: ValidatorFunctionWrapHandler) -> Any:
        return read_category(value, read_strength)

    @model_validator(mode="after")
    def _refuse_incomplete_entry(self) -> Self:
        if not (self.plates or self.kind):
            raise InputError("is required unless `class` is given", "plates")
        if self.kind is not None and self.kind not in JOINT_CLASSES:
            raise InputError(f"cannot be '{self.kind}'; {suggest(self.kind, JOINT_CLASSES)}", "class")
        changes_a_category = self.tapered or any(self.categories.values())
        # An entry must do exactly one of the two.
        if self.skip == changes_a_category:
            raise InputError(
                "give either skip = true, or at least one of `across`, `along`, `shear` and `tapered`, but not both",
                "across",
            )
        return self

    def matches(self, mesh: Mesh, toes: Toes) -> Bools:
        """A mask (toes,) of those that this entry is for. An InputError is raised if there are none."""
        if self.kind:
            is_matched = toes.kind == self.kind
        elif self.skip:
            is_matched = np.ones(toes.count, bool)
        else:
            # A weld's ends are details of their own, which its category does not hold for.
            is_matched = ~np.isin(toes.kind, WELD_ENDS + EDGE_ENDS)

        # The first name is that of the toe's own plate, and the second is that of the plate that is welded to it.
        for name, elements in zip(self.plates, (toes.element, toes.other_element), strict=False):
            named_parts = plates_named(mesh.parts, [name], "plates")
            is_matched &= np.isin(mesh.part[elements], named_parts)

        if self.tapered and not (is_matched & (toes.kind == "thickness step")).any():
            raise InputError("applies only to a thickness step, but this entry matches none", "tapered")
        if not is_matched.any():
            raise InputError("matches no weld or edge of the model", "plates" if self.plates else "class")
        return is_matched

    @property
    def categories(self) -> dict[str, Category]:
        """The categories that this entry gives, by stress."""
        by_stress = {"across": self.across, "along": self.along, "shear": self.shear}
        return {stress: category for stress, category in by_stress.items() if category is not None}


class ScanTable(Table):
    """`[weld_scan]`: a fatigue check of every weld and every free edge of the model under `[traffic]`."""

    code: CodeName = EUROCODE
    """The design code that gives the S-N curves, the default categories and the partial factors."""
    weld: Annotated[tuple[Override, ...], OneOrMany] = ()
    """Entries that change the assumed detail categories of some welds, or that skip them."""
    box: Box | None = None
    """Two opposite corners of a box. Only the welds and edges in the box are scanned. If it is left out, the whole
    model is scanned.
    """
    gamma_mf: PartialFactor = 1.35
    """The partial factor γMf on the fatigue strength. A design code other than the Eurocode has its own default."""
    gamma_ff: PartialFactor = 1.0
    """The partial factor γFf on the fatigue loads. A design code other than the Eurocode has its own default."""
    step: Annotated[Length, Field(ge=5, le=100)] = 25.0
    """The distance between two successive positions of a vehicle. The axle spacings are rounded to it."""
    method: Literal["auto", "forward", "reciprocity"] = "auto"
    """How the influence surfaces are solved. "forward" solves once for each node under the wheels, and "reciprocity"
    six times for each weld toe. "auto" takes the method with fewer solves.
    """
    refine: Annotated[int, Field(strict=True, ge=0, le=30)] = 5
    """The number of the worst weld lines that are meshed more finely, solved again and checked as details."""

    @model_validator(mode="after")
    def _follows_its_code(self) -> Self:
        code = design_code(self.code)
        set_defaults(self, gamma_mf=code.gamma_mf, gamma_ff=code.gamma_ff)
        for index, override in enumerate(self.weld):
            for stress, category in override.categories.items():
                try:
                    refuse_unknown_category(code, category)
                    Rating.of(code, category, stress)
                except InputError as error:
                    raise InputError(error.message, f"weld.{index}.{stress}") from None
        return self

    @property
    def is_eurocode(self) -> bool:
        """Whether the design code is the Eurocode."""
        return self.code == EUROCODE

    @property
    def compression_at_edges(self) -> float:
        """The share of compression that counts at a free edge. The relief is a rule of the Eurocode."""
        return UNWELDED_COMPRESSION if self.is_eurocode else 1.0
