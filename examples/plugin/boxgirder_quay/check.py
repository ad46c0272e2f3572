from boxgirder.core import Check, InputError, Step, Table
from boxgirder.postproc.stage import Analysis, Findings, Plan, Setup


class SlopeTable(Table):
    case: str
    limit: float  # in radians


class Slope:
    """The steepest slope that a load case gives, against a limit."""

    table = SlopeTable
    after = ()

    def plan(self, table: SlopeTable, setup: Setup) -> Plan:
        if table.case not in setup.cases:
            raise InputError(f"must be one of {', '.join(setup.cases)}", "case")
        return Plan(table)

    def run(self, data: SlopeTable, analysis: Analysis) -> Findings:
        slope = float(abs(analysis.displacements[data.case][:, 4]).max())
        steps = (Step("Largest rotation about y", slope, "rad"), Step("Limit", data.limit, "rad"))
        return Findings({"slope": slope}, (Check("slope", "the quay's own rule", slope / data.limit, steps),))
