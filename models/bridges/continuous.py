"""`kind = "continuous_girder"`: girders over any number of spans."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ...core.limits import within_limit
from ...core.table import OneOrMany
from ...core.units import Length
from ...geometry import Structure
from .deck import BridgeTable

Span = Annotated[Length, Field(ge=1000, le=1e7)]


class ContinuousGirder(BridgeTable):
    """Beams over any number of spans, from x = 0."""

    spans: Annotated[tuple[Span, ...], OneOrMany, Field(min_length=1), within_limit("count")]

    def build(self) -> Structure:
        return self.structure(self.deck(np.cumsum([0.0, *self.spans]).round(3).tolist()))
