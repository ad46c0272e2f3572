"""`kind = "continuous_girder"`: girders over any number of spans."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ...core.limits import within_limit
from ...core.table import OneOrMany
from ...geometry import Structure
from .bridge import BridgeTable, Span


class ContinuousGirder(BridgeTable):
    """`kind = "continuous_girder"`: a whole bridge of beams, continuous over any number of spans."""

    spans: Annotated[tuple[Span, ...], OneOrMany, Field(min_length=1), within_limit("count")]
    """The length of each span, in order from x = 0. Both ends of every span have a bearing."""

    def build(self) -> Structure:
        """The deck, with bearings at both ends of every span."""
        supports = np.cumsum([0.0, *self.spans]).round(3).tolist()
        return self.finish(self.sketch_deck(supports), piers=supports)
