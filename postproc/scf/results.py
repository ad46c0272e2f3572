"""An SCF's entry in results.json."""

from typing import Any

from .factors import SolvedScf


def scf_entry(scf: SolvedScf) -> dict[str, Any]:
    """The entry `scf.NAME`. A factor that has no value is None."""
    return {
        "kind": scf.planned.kind,
        "probe": scf.planned.probe,
        "singular": scf.is_singular,
        "static": {ratio.load: ratio.factor for ratio in scf.of_stresses},
        "range": {ratio.load: ratio.factor for ratio in scf.of_ranges},
        "nominal": {"static": scf.nominal.stress_by_case, "range": scf.nominal.range_by_load_model},
    }
