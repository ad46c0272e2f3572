"""Studies in, results out: `run(Study.load("messina-deck"), "results")`."""

from ._doctor import doctor
from ._export import export
from ._library import bundled_studies, init
from ._result import Result
from ._runner import mesh, run, validate
from ._stage import Analysis, Findings, Plan, Setup, Stage
from ._study import Study
from ._view import view

__all__ = [
    "Analysis",
    "Findings",
    "Plan",
    "Result",
    "Setup",
    "Stage",
    "Study",
    "bundled_studies",
    "doctor",
    "export",
    "init",
    "mesh",
    "run",
    "validate",
    "view",
]
