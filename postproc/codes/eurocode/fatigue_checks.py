"""The fatigue verifications with the clauses of the Eurocodes. Stresses are in MPa."""

from numpy.typing import ArrayLike

from ....core import Check, CodeSource, Step
from ..base import Clauses, FatigueCurve
from ..sources import with_sources
from ..verifications import PartialFactors, verify_damage, verify_unlimited_life
from . import sources
from .sn_curves import SNCurve

CLAUSES = Clauses(
    standard="EN 1993-1-9",
    unlimited_life="EN 1993-1-9, 7.1; EN 1991-2, 4.6.1",
    damage="EN 1993-1-9, A.5 and A.6",
    with_shear="EN 1993-1-9, 8(3)",
)
STUD_CLAUSE = "EN 1994-2, 6.8.7.2"
# EN 1994-2:2005, 6.8.7.2, recalled: what the utilisations of a stud and of its flange in tension may add up to.
_STUD_AND_FLANGE = 1.3


def unlimited_life_check(
    name: str, stress_range: float, curve: SNCurve, *, gamma_mf: float, gamma_ff: float = 1.0
) -> Check:
    """Check the largest range against the constant amplitude fatigue limit of EN 1993-1-9:2005, 7.1.

    Args:
        name: The name of the check.
        stress_range: The largest range in MPa, with no partial factor.
        curve: The detail's curve.
        gamma_mf: The partial factor γMf on fatigue strength.
        gamma_ff: The partial factor γFf on fatigue loads.
    """
    factors = PartialFactors(gamma_mf, gamma_ff)
    check = verify_unlimited_life(name, stress_range, curve, factors, clause=CLAUSES.unlimited_life)
    return with_sources(check, given_strength_sources(curve, gamma_mf))


def damage_check(
    name: str,
    stress_ranges: ArrayLike,
    cycles: ArrayLike,
    curve: SNCurve,
    *,
    gamma_mf: float,
    gamma_ff: float = 1.0,
    limit: float = 1.0,
) -> Check:
    """Check Miner's sum by EN 1993-1-9:2005, A.5 and A.6. The utilisation is that sum over `limit`.

    Args:
        name: The name of the check.
        stress_ranges: (k,), in MPa, with no partial factor.
        cycles: (k,), how often each range occurs in the life.
        curve: The detail's curve.
        gamma_mf: The partial factor γMf on fatigue strength.
        gamma_ff: The partial factor γFf on fatigue loads.
        limit: The damage that may be reached.
    """
    factors = PartialFactors(gamma_mf, gamma_ff)
    check = verify_damage(name, stress_ranges, cycles, curve, factors=factors, limit=limit, clause=CLAUSES.damage)
    return with_sources(check, [*given_strength_sources(curve, gamma_mf), sources.MINERS_SUM])


def given_strength_sources(curve: FatigueCurve, gamma_mf: float) -> list[CodeSource]:
    """The sources of a curve and of a partial factor that a caller gives.

    A curve from `detail_curve` names the source of its category. The category of any other curve is the caller's.
    """
    listed = list(curve.sources)
    names_its_category = len(listed) > 1
    if not names_its_category:
        listed.append(sources.GIVEN_CATEGORY)
    return [*listed, sources.fatigue_factor_source(gamma_mf)]


def stud_and_flange_utilisation(flange_damage: float, stud_damage: float) -> Step:
    """The utilisation of a stud together with its flange in tension, EN 1994-2:2005, 6.8.7.2.

    Each damage sum is turned into a ratio of stresses by the slope of its curve: 3 for the flange, and 8 for the stud.
    """
    utilisation = (flange_damage ** (1 / 3) + stud_damage ** (1 / 8)) / _STUD_AND_FLANGE
    formula = f"(Dflange^(1/3) + Dstud^(1/8)) / {_STUD_AND_FLANGE} = "
    formula += f"({flange_damage:.4g}^(1/3) + {stud_damage:.4g}^(1/8)) / {_STUD_AND_FLANGE}"
    return Step("Utilisation", utilisation, "", formula)
