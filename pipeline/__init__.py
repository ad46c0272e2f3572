"""Studies in, results out: `run(Study.load("messina-deck"), "results")`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._converge import converge
    from ._doctor import doctor
    from ._export import export
    from ._library import bundled_studies, init
    from ._reading import Columns, Outputs, Plot, ProbeResult, ScfResult, open_results
    from ._result import Result
    from ._runner import mesh, run, validate
    from ._schema import schema
    from ._stage import Analysis, Findings, Plan, Setup, Stage
    from ._study import Study
    from ._sweep import size, sweep
    from ._sweep_result import Sweep, SweepOutputs, open_sweep
    from ._verify import verify
    from ._view import view

__all__ = [
    "Analysis",
    "Columns",
    "Findings",
    "Outputs",
    "Plan",
    "Plot",
    "ProbeResult",
    "Result",
    "ScfResult",
    "Setup",
    "Stage",
    "Study",
    "Sweep",
    "SweepOutputs",
    "bundled_studies",
    "converge",
    "doctor",
    "export",
    "init",
    "mesh",
    "open_results",
    "open_sweep",
    "run",
    "schema",
    "size",
    "sweep",
    "validate",
    "verify",
    "view",
]
_MODULES = (
    "_library",
    "_stage",
    "_study",
    "_schema",
    "_reading",
    "_result",
    "_runner",
    "_converge",
    "_sweep_result",
    "_sweep",
    "_export",
    "_doctor",
    "_view",
    "_verify",
)


def __getattr__(name: str) -> Any:
    """Names are imported when first used, so that the command line's help need not wait for numpy."""
    for module in _MODULES if name in __all__ else ():
        found = getattr(import_module(f".{module}", __name__), name, None)
        if getattr(found, "__module__", "").endswith(module):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
