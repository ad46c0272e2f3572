"""`[design]`: the partial factors and yield strengths of the ultimate-limit-state checks."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from ....core import InputError, Table
from ....core.units import PartialFactor, Size, Stress
from ....core.words import some_names
from ...codes.eurocode.strengths import PRESETS, Basis
from ...stage.interface import Analysis, Findings, Plan, Setup

Yield = Annotated[Stress, Field(ge=100, le=1000)]
Ultimate = Annotated[Stress, Field(ge=200, le=1200)]
_Gamma = Annotated[PartialFactor, Field(le=2)]


class Design(Table):
    preset: Literal["en1993", "messina"] = "en1993"
    gamma_m0: _Gamma | None = None
    gamma_m1: _Gamma | None = None
    gamma_m2: _Gamma | None = None
    gamma_m3: _Gamma | None = None
    fy: Yield | None = None
    nominal_up_to: Size | None = None


class Designs:
    """Partial factors and yield strengths for the ultimate limit state."""

    table = Design
    after = ()
    needs_model = False

    def plan(self, table: Design, setup: Setup) -> Plan:
        return Plan(replace(PRESETS[table.preset], **table.model_dump(exclude={"preset"}, exclude_none=True)))

    def run(self, data: Basis, analysis: Analysis) -> Findings:
        return Findings({"design": {"gamma_m0": data.gamma_m0, "gamma_m1": data.gamma_m1}})


def basis_of(setup: Setup) -> Basis:
    return setup.plans.get("design", Basis())


def design_cases(names: tuple[str, ...], setup: Setup, warnings: list[str]) -> tuple[str, ...]:
    """Those named; else those of the envelopes, and the combinations that are no action of one; else all.

    Warnings go on from the check's name.
    """
    if names or not setup.cases:
        return setup.cases_named(names)
    envelopes = setup.plans.get("envelope", {})
    actions = {name for own in envelopes.values() for _, name in own.table.members()}
    for name in (name for name in setup.plans.get("live_load", ()) if name not in actions):
        raise InputError(f"is required: live load '{name}' is in no [[envelope]], and would be left out", "cases")
    names = (*envelopes, *(name for name in setup.combinations if name not in actions))
    if not names and len(setup.cases) > 1:
        warnings.append("takes each load case alone, with no factor: there is no combination or envelope")
    combined = {case for cases in setup.combinations.values() for case in cases}
    idle = [case for case in setup.cases if case not in {*combined, *setup.combinations}]
    # An envelope says for itself which cases it lacks.
    if names and idle and not envelopes:
        warnings.append(f"leaves out {some_names(idle)}: no combination has that load")
    return setup.cases_named(names)
