"""The values of the Eurocodes that each check of a cross-section rests on."""

from collections.abc import Iterator

from ....core import CodeSource
from ....geometry.sections.stiffeners import Trough
from ...codes.eurocode import sources
from .checked_section import CheckedSection
from .layout import Layout
from .limit_stress import LimitStresses

# By the key of a check in results.json.
_RULES_BY_KEY = {
    "stress": (sources.DIRECT_STRESS,),
    "support": (sources.EDGE_SUPPORT,),
    "member": (sources.BEAM_COLUMN, sources.INTERACTION_FACTORS, sources.BUCKLING_CURVES),
    "stiffener": (sources.BEAM_COLUMN, sources.INTERACTION_FACTORS),
    "torsion": (sources.STIFFENER_TORSION,),
    "shear": (sources.SHEAR_STRESS,),
    "stress_with_shear": (sources.STRESS_WITH_SHEAR,),
    "shear_buckling": (sources.SHEAR_COEFFICIENT, sources.SHEAR_REDUCTION),
    "interaction": (sources.SHEAR_WITH_BENDING, sources.SHEAR_COEFFICIENT, sources.SHEAR_REDUCTION),
    "breathing": (sources.BREATHING,),
}
# The partial factors that each check takes. A check that is not listed takes none.
_FACTORS_BY_KEY = {
    "stress": ("gamma_m0",),
    "member": ("gamma_m1",),
    "stiffener": ("gamma_m0", "gamma_m1"),
    "shear": ("gamma_m0",),
    "stress_with_shear": ("gamma_m0",),
    "shear_buckling": ("gamma_m1",),
    "interaction": ("gamma_m0", "gamma_m1"),
}
# The critical stress of a stiffened panel. A panel with more stiffeners is an orthotropic plate.
_BY_STIFFENER_COUNT = {1: sources.ONE_STIFFENER, 2: sources.TWO_STIFFENERS}
_ON_EFFECTIVE_SECTIONS = ("stress", "member", "stiffener", "stress_with_shear", "interaction")
_WITHOUT_YIELD_STRENGTH = ("support", "breathing")
# The b / t at which the limit on breathing is cut off for a railway bridge.
_RAIL_BREATHING_CAP = 250


def effective_sources(key: str, section: CheckedSection) -> Iterator[CodeSource]:
    """The sources of one check by the method of the effective section. `key` is its key in results.json."""
    layout = section.layout
    yield from _RULES_BY_KEY[key]
    if key in ("shear_buckling", "interaction") and layout.section.stiffeners:
        yield sources.STIFFENED_SHEAR
    if key == "breathing" and section.member.breathing_limit == _RAIL_BREATHING_CAP:
        yield sources.RAIL_BREATHING_CAP
    if key in _ON_EFFECTIVE_SECTIONS:
        yield from _of_effective_sections(section)
    if key not in _WITHOUT_YIELD_STRENGTH:
        yield from _of_yield_strengths(layout)
    yield from section.basis.factor_sources(*_FACTORS_BY_KEY.get(key, ()))


def limit_sources(limits: LimitStresses) -> Iterator[CodeSource]:
    """The sources of the check by limit stresses, which takes every plate to be in uniform compression."""
    layout = limits.layout
    yield sources.INTERNAL_ELEMENTS
    if _has_outstands(layout):
        yield sources.UNIFORM_OUTSTANDS
    yield from _of_columns(layout)
    if any(strut.plate is not None for strut in limits.struts):
        yield sources.ONE_STIFFENER
        yield sources.PLATE_AND_COLUMN
    yield from _of_yield_strengths(layout)
    yield from layout.basis.factor_sources("gamma_m0", "gamma_m1")


def _of_effective_sections(section: CheckedSection) -> Iterator[CodeSource]:
    layout = section.layout
    yield sources.INTERNAL_ELEMENTS
    if _has_outstands(layout):
        yield sources.UNIFORM_OUTSTANDS
        yield sources.OTHER_OUTSTANDS
    yield sources.PLATE_AND_COLUMN
    yield sources.SHEAR_LAG
    yield from _of_columns(layout)
    for effective in section.effective.values():
        for buckling in effective.panels:
            if buckling.plate is None:
                continue
            yield _BY_STIFFENER_COUNT.get(len(buckling.stiffeners), sources.ORTHOTROPIC_PLATE)


def _has_outstands(layout: Layout) -> bool:
    has_open_stiffeners = any(not isinstance(stiffener.shape, Trough) for stiffener in layout.section.stiffeners)
    return has_open_stiffeners or any(panel.has_free_edge for panel in layout.panels)


def _of_columns(layout: Layout) -> Iterator[CodeSource]:
    """PS0015 has only open stiffeners, so it does not confirm the curve of a closed one."""
    stiffeners = layout.section.stiffeners
    if stiffeners:
        yield sources.COLUMN_LIKE
    if any(isinstance(stiffener.shape, Trough) for stiffener in stiffeners):
        yield sources.STIFFENER_CURVE


def _of_yield_strengths(layout: Layout) -> Iterator[CodeSource]:
    stiffener_walls = [wall for stiffener in layout.section.stiffeners for wall in stiffener.walls]
    for wall in (*layout.section.skin, *stiffener_walls):
        yield layout.basis.strength_source(wall.material, wall.thickness)
