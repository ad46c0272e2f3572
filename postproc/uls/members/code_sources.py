"""The values of the Eurocodes that a single check takes, besides those in its formulas."""

from collections.abc import Iterator

from ....core import CodeSource
from ....geometry import Material
from ...codes.eurocode import sources
from ...codes.eurocode.strengths import Basis
from .tables import ShearBuckling, SingleCheck, Strut


def table_sources(table: SingleCheck, basis: Basis) -> Iterator[CodeSource]:
    """The sources of a check's yield strength, its partial factors and its default buckling curve."""
    if not isinstance(table, Strut | ShearBuckling):
        return
    if isinstance(table, Strut) and not table.curve:
        yield sources.CHOICE_OF_CURVE
    material = Material(grade=table.grade)
    yield basis.strength_source(material, table.thickness or 0.0)
    yield from basis.factor_sources("gamma_m1")
    if isinstance(table, ShearBuckling) and table.flanges:
        yield basis.strength_source(Material() if table.flanges.fy else material, table.flanges.thickness)
        yield from basis.factor_sources("gamma_m0")
