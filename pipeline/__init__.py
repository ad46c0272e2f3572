"""Runs studies, and gives their results as objects.

Example:
    ```python
    result = run("box-girder", "girder-results")
    print(result.passed, result.mesh.nodes.shape)
    ```
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..postproc.stage.interface import Analysis, Findings, Plan, Setup, Stage
    from .batch.converge import converge
    from .batch.size import size
    from .batch.sweep import sweep
    from .batch.sweep_result import Sweep, SweepOutputs, open_sweep
    from .commands.doctor import doctor
    from .commands.export import export
    from .commands.verify import verify
    from .commands.view import view
    from .results.by_name import MissingResultError
    from .results.columns import Columns
    from .results.plots import Plot
    from .results.reading import Outputs, ProbeResult, ScfResult
    from .results.result import Result
    from .results.result_mesh import ResultMesh
    from .results.stored import open_results
    from .runner.runner import mesh, run, validate
    from .study.library import bundled_studies, init
    from .study.schema import schema
    from .study.study import Study

__all__ = [
    "Analysis",
    "Columns",
    "Findings",
    "MissingResultError",
    "Outputs",
    "Plan",
    "Plot",
    "ProbeResult",
    "Result",
    "ResultMesh",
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
# The module that defines each public name. The imports above are only for type checkers and editors.
_MODULE_BY_NAME = {
    "Analysis": "..postproc.stage.interface",
    "Columns": ".results.columns",
    "Findings": "..postproc.stage.interface",
    "MissingResultError": ".results.by_name",
    "Outputs": ".results.reading",
    "Plan": "..postproc.stage.interface",
    "Plot": ".results.plots",
    "ProbeResult": ".results.reading",
    "Result": ".results.result",
    "ResultMesh": ".results.result_mesh",
    "ScfResult": ".results.reading",
    "Setup": "..postproc.stage.interface",
    "Stage": "..postproc.stage.interface",
    "Study": ".study.study",
    "Sweep": ".batch.sweep_result",
    "SweepOutputs": ".batch.sweep_result",
    "bundled_studies": ".study.library",
    "converge": ".batch.converge",
    "doctor": ".commands.doctor",
    "export": ".commands.export",
    "init": ".study.library",
    "mesh": ".runner.runner",
    "open_results": ".results.stored",
    "open_sweep": ".batch.sweep_result",
    "run": ".runner.runner",
    "schema": ".study.schema",
    "size": ".batch.size",
    "sweep": ".batch.sweep",
    "validate": ".runner.runner",
    "verify": ".commands.verify",
    "view": ".commands.view",
}


def __getattr__(name: str) -> Any:
    """Import a public name when it is first used, so that the command line's help need not wait for numpy."""
    if name not in _MODULE_BY_NAME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(_MODULE_BY_NAME[name], package=__name__)
    return getattr(module, name)


def __dir__() -> list[str]:
    """List the public names too, whether they have been imported or not."""
    return sorted({*globals(), *__all__})
