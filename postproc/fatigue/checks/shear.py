"""Direct stress and shear together, from the damage sums of two details."""

from dataclasses import replace

from ....core import Check, Step
from ...codes.eurocode import sources
from ...codes.eurocode.fatigue_checks import STUD_CLAUSE, stud_and_flange_utilisation
from ...codes.sources import with_sources
from .code_sources import strength_sources
from .records import Verdict


def with_shear_check(direct: Verdict, shear: Verdict) -> Verdict:
    """The verdict of the detail under direct stress, with one more check that takes in the other detail's shear.

    The two damage sums are added. A stud and its flange have a rule of their own.
    """
    assert direct.damage_sum and shear.damage_sum
    direct_damage = direct.damage_sum.total
    shear_damage = shear.damage_sum.total
    if shear.planned.curve.kind == "stud":
        clause = STUD_CLAUSE
        of_rule = [sources.STUD_WITH_FLANGE]
        utilisation_step = stud_and_flange_utilisation(direct_damage, shear_damage)
    else:
        clause = direct.planned.code.clauses.with_shear
        of_rule = [sources.DIRECT_WITH_SHEAR] if direct.planned.table.is_eurocode else []
        limit = direct.planned.damage_limit
        formula = f"({direct_damage:.4g} + {shear_damage:.4g}) / {limit:g}"
        utilisation_step = Step("Utilisation", (direct_damage + shear_damage) / limit, "", formula)
    steps = (
        Step("Damage of the direct stress", direct_damage),
        Step(f"Damage of the shear, detail {shear.planned.name}", shear_damage),
        utilisation_step,
    )
    check = Check(f"{direct.planned.name}: with shear", clause, utilisation_step.value, steps)
    of_strengths = [*strength_sources(direct.planned), *strength_sources(shear.planned)]
    of_damage_sums = [*direct.damage_sum.check.sources, *shear.damage_sum.check.sources]
    check = with_sources(check, [*of_rule, *of_strengths, *of_damage_sums])
    return replace(direct, checks=[*direct.checks, check], with_shear=check)
