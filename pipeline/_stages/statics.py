"""What is reported of the static load cases."""

from collections.abc import Collection, Mapping

import numpy as np

from ...core import AnalysisError
from ...core._arrays import Floats, spell
from ...geometry._structure import COMPONENTS
from ...solvers import Response, System
from ...solvers._assembly import turning_matrix
from ...solvers._beam import Beams
from ...solvers._forces import Loading, imbalance, resultant
from .._report.blocks import Chapter, Grid
from .._stage import Findings

# Shares of the load that reactions may leave unbalanced: before a warning, and before the run is refused.
DOUBTFUL, WRONG = 1e-5, 1e-3
FORCE_HEADINGS = tuple(f"{name}, kN{'m' * name.startswith('M')}" for name in COMPONENTS)
# For each unit of results.json, that which a table shows, and its size.
SHOWN_UNITS = {"N": ("kN", 1e3), "N mm": ("kNm", 1e6), "mm": ("mm", 1.0), "MPa": ("MPa", 1.0)}
FORCE_COLUMNS = tuple(f"{name} [N{' mm' * name.startswith('M')}]" for name in COMPONENTS)


def static_findings(
    system: System, loadings: Mapping[str, Loading], response: Response, typed: Collection[str]
) -> Findings:
    """`typed` are the study's own cases. One that a stage has made may well be empty."""
    results, fields, warnings, rows = {}, {}, [], []
    mesh, turning = system.mesh, turning_matrix(system)
    for case, moved, reactions in zip(loadings, response.displacements, response.reactions, strict=True):
        applied = loadings[case].forces.total(len(mesh.nodes))
        error = imbalance(mesh, applied, reactions - (turning @ moved.ravel()).reshape(-1, 6))
        fault = f"in case '{case}' the reactions leave {error:.1e} of the load unbalanced"
        if not error < WRONG:
            raise AnalysisError(f"{fault}; look for very soft springs or extreme plate sizes")
        if error > DOUBTFUL:
            warnings.append(fault)
        if case in typed and not applied.any():
            warnings.append(f"case '{case}' has no load")
        lengths = np.linalg.norm(moved[:, :3], axis=1)
        load, reaction = resultant(mesh, applied), resultant(mesh, reactions)
        results[case] = {"load": load, "reaction": reaction, "imbalance": error, "max_displacement": lengths.max()}
        fields |= {f"displacement.{case}": moved[:, :3], f"rotation.{case}": moved[:, 3:]}
        where = spell(mesh.nodes[lengths.argmax()].round())
        rows.append((case, spell(load[:3] / 1000), spell(reaction[:3] / 1000), f"{error:.0e}", lengths.max(), where))
    headings = ("Case", "Load, kN", "Reaction, kN", "Imbalance", "Largest displacement, mm", "at")
    chapter = Chapter("Static load cases", (Grid(headings, rows),))
    return Findings({"cases": results}, warnings=tuple(warnings), point_fields=fields, _chapters=[chapter])


def beam_findings(system: System, displacements: Mapping[str, Floats], loadings: Mapping[str, Loading]) -> Findings:
    """Section forces at the middle of each beam element, in the beam's own axes."""
    members = system._members
    if not members.beams:
        return Findings()
    beams, names = Beams.of(system.mesh, members), [beam.name for beam in members.beams]
    results: dict[str, dict] = {name: {} for name in names}
    found, rows = [], []
    for case, moved in displacements.items():
        found.append(beams.section_forces(moved[members.nodes], loadings[case].beam_strains))
        # From an element's middle to its ends, the shears change the moments.
        rise = np.pad(found[-1][:, [2, 1]] * [1, -1] * beams.lengths[:, None] / 2, ((0, 0), (4, 0)))
        for index, name in enumerate(names):
            own = np.concatenate([(found[-1] + sign * rise)[members.beam == index] for sign in (-1, 1)])
            largest = own[abs(own).argmax(axis=0), np.arange(6)]
            results[name][case] = dict(zip(COMPONENTS, largest, strict=True))
            rows.append((name, case, *in_kilonewtons(largest)))
    middles = np.tile(system.mesh.nodes[members.nodes].mean(axis=1), (len(found), 1))
    table = {
        "beam": np.tile(np.array(names)[members.beam], len(found)),
        "case": np.repeat(list(displacements), len(members.beam)),
    }
    table |= dict(
        zip(
            (*(f"{axis} [mm]" for axis in "xyz"), *FORCE_COLUMNS),
            np.hstack([middles, np.concatenate(found)]).T,
            strict=True,
        )
    )
    chapter = Chapter("Beams: the largest forces", (Grid(("Beam", "Case", *FORCE_HEADINGS), rows),))
    return Findings({"beams": results}, tables={"beams": table}, _chapters=[chapter])


def in_kilonewtons(forces: Floats) -> Floats:
    """Six section forces in kN and kNm, for a table: what is only rounding beside the largest reads as zero."""
    values = forces / np.repeat([1e3, 1e6], 3)
    return np.where(abs(values) < max(1e-5 * abs(values).max(), 1e-7), 0.0, values)
