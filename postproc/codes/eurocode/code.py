"""The Eurocodes as a design code plug-in."""

from collections.abc import Mapping, Sequence
from typing import Any

from ....core import CodeSource
from ..base import CurveKind, Joint
from . import sources
from .data_files import data_file
from .fatigue_checks import CLAUSES
from .joints import joint_categories, joint_sources
from .sn_curves import CATEGORIES, SNCurve


class Eurocode:
    """EN 1993-1-9:2005 with EN 1993-2:2006, and the traffic of EN 1991-2:2003."""

    edition = "EN 1993-1-9:2005 with EN 1993-2:2006, and the traffic of EN 1991-2:2003"
    clauses = CLAUSES
    categories = CATEGORIES
    gamma_mf = 1.35  # EN 1993-1-9:2005, Table 3.1: safe life, with a high consequence of failure
    gamma_ff = 1.0  # EN 1993-2:2006, 9.3
    life = 100.0
    # What is left out of the Eurocodes depends on the detail and the traffic, so the stages list it.
    not_checked = ()

    @property
    def loads(self) -> Mapping[str, Any]:
        """FLM1 to FLM4 of EN 1991-2:2003, 4.6, and the trains of its Annex D."""
        return data_file("road") | data_file("rail")

    def curve(self, category: float, kind: CurveKind) -> SNCurve:
        """The curve whose strength at two million cycles is `category` in MPa: EN 1993-1-9:2005, 7.1."""
        return SNCurve(category, kind)

    def joint_categories(self, joint: Joint) -> Mapping[str, float]:
        """The categories in MPa by stress, from the tables of EN 1993-1-9:2005, with any size effect."""
        return joint_categories(joint)

    def load_sources(self, name: str) -> Sequence[CodeSource]:
        """The sources of the axles of one of its load models, or of one of its trains."""
        return sources.AXLES_BY_MODEL.get(name, (sources.TRAINS,))

    def joint_sources(self, joint: Joint, stress: str) -> Sequence[CodeSource]:
        """The sources of the category that `joint_categories` gives to one stress."""
        return joint_sources(joint, stress)
