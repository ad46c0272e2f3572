"""Puts the whole model on its supports: the study's, the model's own, the girder ends, and a bridge's bearings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...geometry import Mesh
from ...geometry.regions import Selection
from ...geometry.skeleton import Skeleton
from ..constraints.reactions import Holding
from ..constraints.supports import SupportOnMesh, holding_of, supported
from ..system import System
from .joining import Joined
from .placed import Placed
from .placing import PlacedSupport
from .support_names import support_names


@dataclass(frozen=True, eq=False)
class SupportedModel:
    """The whole model on its supports.

    Attributes:
        system: The shells, beams, ties and supports.
        selections: What each of `Placed.supports` picks on the mesh.
        holdings: What every support, held end and bearing holds, for the reactions.
        warnings: Doubts about the supports.
    """

    system: System
    selections: Sequence[Selection]
    holdings: Sequence[Holding]
    warnings: Sequence[str]


def put_on_supports(placed: Placed, joined: Joined) -> SupportedModel:
    """Find each support on the mesh, and fix its degrees of freedom or give them springs."""
    supports = [SupportOnMesh(support.support, _selection_of(support, joined)) for support in placed.supports]
    ends = [SupportOnMesh(end, Selection.of_node(joined.joints[end.name])) for end in placed.conditions.ends]
    supports_and_ends = supports + ends
    system, warnings = supported(joined.mesh, supports_and_ends, study_support_count=len(placed.conditions.supports))
    system = replace(system, members=joined.members, ties=joined.ties)
    holdings = list(_holdings(placed, joined.mesh, supports_and_ends))
    if joined.bridge:
        system = _with_supports_of_bridge(system, joined.bridge.placed)
        holdings += joined.bridge.holdings()
    selections = [support.selection for support in supports]
    return SupportedModel(system, selections, holdings, warnings)


def _selection_of(placed_support: PlacedSupport, joined: Joined) -> Selection:
    if placed_support.region:
        return placed_support.region.select_all(joined.mesh, joined.members)
    link_name = placed_support.support.link
    assert link_name is not None
    return Selection.of_node(joined.joints[link_name])


def _with_supports_of_bridge(system: System, skeleton: Skeleton) -> System:
    fixed = system.fixed | skeleton.fixed
    springs = np.where(fixed, 0.0, system.springs + skeleton.springs)
    return replace(system, fixed=fixed, springs=springs)


def _holdings(placed: Placed, mesh: Mesh, supports_and_ends: Sequence[SupportOnMesh]) -> Iterator[Holding]:
    """The list has the study's supports first, then the model's, and then the girder ends."""
    names = support_names(placed.conditions, placed.whole)
    for index, (restraint, selection) in enumerate(supports_and_ends):
        if not any(restraint.held) or not len(selection.nodes):
            continue
        # A model's own support, and an end that is held in every way, stand for the rest of the structure.
        is_of_the_study = index < len(placed.conditions.supports)
        is_an_end = index >= len(placed.supports)
        may_lift = is_of_the_study or (is_an_end and not all(restraint.held))
        yield holding_of(mesh, restraint, selection, name=names[index], may_lift=may_lift)
