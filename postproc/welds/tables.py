"""The `[weld_scan]` table."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...core import InputError, Table
from ...core.arrays import Bools, Floats
from ...core.errors import suggest
from ...core.table import OneOrMany
from ...core.units import Flag, Length, PartialFactor, Strength
from ...geometry import Mesh
from ...geometry.regions import Box, plates_named
from .categories import WELD_STRESSES, classes
from .recognition import EDGE_ENDS, ENDS, Toes


class Override(Table):
    """For the toes on the first of `plates`, where they are welded to the second; and of one class."""

    plates: Annotated[tuple[str, ...], OneOrMany, Field(max_length=2)] = ()
    kind: str | None = Field(default=None, alias="class")
    across: Strength | None = None
    along: Strength | None = None
    shear: Strength | None = None
    tapered: Flag = False  # of a thickness step: at 1 in 4 or less
    skip: Flag = False

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not (self.plates or self.kind):
            raise InputError("is required, or a class", "plates")
        if self.kind is not None and self.kind not in classes():
            raise InputError(f"cannot be '{self.kind}'; {suggest(self.kind, classes())}", "class")
        if self.skip == any(getattr(self, key) for key in (*WELD_STRESSES, "tapered")):
            raise InputError("give a category for across, along or shear, or say tapered; or else skip", "across")
        return self

    def takes(self, mesh: Mesh, toes: Toes) -> Bools:
        # A weld's ends are details of their own, which its category does not hold for.
        found = toes.kind == self.kind if self.kind else self.skip | ~np.isin(toes.kind, ENDS + EDGE_ENDS)
        for name, elements in zip(self.plates, (toes.element, toes.other), strict=False):
            found = found & np.isin(mesh.part[elements], plates_named(mesh.parts, [name], "plates"))
        if self.tapered and not (found & (toes.kind == "thickness step")).any():
            raise InputError("is for a thickness step, and this entry matches none", "tapered")
        if not found.any():
            raise InputError("matches no weld or edge of the model", "plates" if self.plates else "class")
        return found

    def change(self, categories: Floats, rows: Bools) -> None:
        for column, key in enumerate(WELD_STRESSES):
            categories[rows, column] = getattr(self, key) or categories[rows, column]


class ScanTable(Table):
    weld: Annotated[tuple[Override, ...], OneOrMany] = ()
    box: Box | None = None
    gamma_mf: PartialFactor = 1.35
    gamma_ff: PartialFactor = 1.0
    step: Annotated[Length, Field(ge=5, le=100)] = 25.0
    method: Literal["auto", "forward", "reciprocity"] = "auto"
    refine: Annotated[int, Field(strict=True, ge=0, le=30)] = 5
