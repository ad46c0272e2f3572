"""A plate that is spliced by two cover plates and preloaded bolts."""

from ...codes.eurocode.splices import CoverSplice
from ...codes.eurocode.strengths import Basis
from .results import CheckedConnection
from .tables import BoltedSplice


def check_bolted_splice(table: BoltedSplice, basis: Basis) -> CheckedConnection:
    """The checks of EN 1993-1-8:2005, 3.9 and Table 3.4. With no force given, it carries the plate's yield force."""
    yield_force = table.plate.width * table.plate.thickness * table.fy / basis.gamma_m0
    force = yield_force if table.force is None else table.force
    splice = CoverSplice(
        plate=table.plate,
        covers=table.covers,
        bolts=table.bolts,
        gap=table.gap,
        force=max(force, table.tension),
        tension=table.tension,
        shear=table.shear,
        fy=table.fy,
        fu=table.fu,
        basis=basis,
        for_yield=table.force is None,
    )
    checks, values = splice.checks(table.name)
    return CheckedConnection(checks, values)
