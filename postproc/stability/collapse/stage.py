"""`[collapse]`: the load that an imperfect shell model carries, with large displacements and plasticity."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ....core import AnalysisError, Check, InputError, Step
from ....core.arrays import Floats, spell
from ....core.errors import within
from ....geometry import Structure
from ....geometry.regions import Region, region_in
from ....solvers import System
from ....solvers.analyses.collapse import LoadPath, State, Stops, follow, plastic_model
from ....solvers.analyses.eigen import Modes
from ....solvers.analyses.steel import Steel
from ...stage.blocks import Chapter, Grid, Picture, Text, Working
from ...stage.fields import FieldStyle
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...stress.fields import element_stresses, von_mises
from ...uls.design.basis import basis_of
from ..buckling.modes import buckling_modes
from ..transverse_stiffeners.second_order import UNSTABLE
from .not_checked import OF_COLLAPSE
from .pictures import draw_collapse, draw_path
from .tables import Bow, CollapseTable

# So many buckling modes are watched; an imperfection has one if this share of it is of that shape.
_MODES, _LEAST_SHARE = 6, 0.1
_ENDINGS = {
    "strain limit": "the plastic strain passed max_strain",
    "factor limit": "the load factor reached max_factor",
    "step limit": "max_steps were taken",
    "interrupted": "it was interrupted",
}


@dataclass(frozen=True)
class _Planned:
    table: CollapseTable
    structure: Structure
    steels: Sequence[Steel]  # by plate
    straight: Sequence[Region]
    required: float


class Collapse:
    """The peak load of an imperfect shell model, with large displacements and plasticity, through OpenSees."""

    table = CollapseTable
    after = ("design", "live_load", "envelope")

    def plan(self, table: CollapseTable, setup: Setup) -> Plan:
        structure, basis, regions = setup.structure, basis_of(setup), []
        setup.refuse_submodel()
        if structure.skeleton:
            raise InputError("cannot go with a whole bridge; model the part alone, with its section forces")
        case, *others = setup.cases_named([table.case], "case")
        if others:
            raise InputError(f"must be one case, such as '{case}'", "case")
        for index, own in enumerate(table.imperfection):
            if isinstance(own, Bow) and not (structure.section and structure.section.stiffeners):
                raise InputError(
                    'needs a model of one section with stiffeners; use kind = "mode"', f"imperfection.{index}"
                )
        for index, own in enumerate(table.straight):
            with within(f"straight.{index}"):
                regions.append(region_in(structure.surfaces, own.box, own.plates, ()))
        steels = [
            Steel.of(
                basis.strength(own.material, own.thickness, own.name),
                own.material.youngs_modulus,
                table.tangent,
                table.material == "residual",
            )
            for own in structure.parts
        ]
        warnings = ["[collapse] has no imperfection, so it may pass a buckling load unawares"] * (
            not table.imperfection
        )
        warnings += ["[collapse] keeps the beams linear and elastic"] * bool(setup.beams)
        planned = _Planned(
            table.model_copy(update={"case": case}), structure, steels, regions, table.required or basis.gamma_m1
        )
        return Plan(planned, warnings=tuple(warnings), regions=tuple(regions))

    def run(self, data: _Planned, analysis: Analysis) -> Findings:
        table, system, mesh = data.table, analysis.system, analysis.mesh
        loading, linear = analysis.loadings[table.case], analysis.displacements[table.case]
        if np.any(loading.strains) or np.any(loading.beam_strains):
            raise InputError(f"'{table.case}' has a temperature in it, which a collapse analysis cannot take", "case")
        loads = loading.forces.total(len(mesh.nodes))
        ratios = von_mises(element_stresses(mesh, [linear], [0.0])[0]).max(axis=0)
        ratios /= np.array([own.fy for own in data.steels])[mesh.part]
        if not ratios.any():
            raise InputError(f"'{table.case}' stresses no plate", "case")
        _refuse_arms(system)
        shapes = []
        for index, own in enumerate(table.imperfection):
            with within(f"imperfection.{index}"):
                shapes.append(own.shape(analysis, table.case, data.structure))
        imperfection = sum(shapes, np.zeros(mesh.nodes.shape))
        modes = buckling_modes(analysis, table.case, _MODES + len(shapes))
        # The peaks at singular points say nothing of where the plates yield.
        first = 1 / (np.quantile(ratios, 0.99) or ratios.max())
        free = ~system.fixed & (np.arange(6) < 3) & mesh.is_used[:, None]
        for tie in (tie for tie in system.ties if tie.rigid):
            free[tie.nodes], free[tie.node] = False, ~system.fixed[tie.node] & (np.arange(6) < 3)
        together = [
            (region.select(mesh).nodes, "xyz".index(own.along))
            for own, region in zip(table.straight, data.straight, strict=True)
        ]
        start = State(0.0, 0 * linear, 0 * ratios)
        path = LoadPath(loads, start, start)
        stops = Stops(table.drop, table.max_strain, table.max_factor or np.inf, table.max_steps)
        path.add(start)
        analysis.progress("Building the plastic model", None)
        work = first**2 * float(np.vdot(loads, linear))
        with plastic_model(system, data.steels, imperfection, together, loads, work) as step:
            follow(step, path, first * linear, free, stops, analysis.progress)
        if len(path.rows) == 1 and path.reason:
            raise AnalysisError(f"the collapse analysis could not start: {path.reason}")
        return _findings(data, analysis, path, imperfection, _first_unseen(table, shapes, modes, path.best))


def _refuse_arms(system: System) -> None:
    """A link turns its arm only in linear theory, so a force at the end of one would lose its second-order moment."""
    for tie in system.ties:
        points = system.mesh.nodes[tie.nodes]
        arm = float(np.linalg.norm(system.mesh.nodes[tie.node] - np.average(points, 0, tie.weights)))
        if arm > 0.01 * np.ptp(system.mesh.nodes, axis=0).max():
            raise InputError(
                f"cannot follow {tie.key}, whose node lies {arm:.0f} mm from what it ties; model that arm by plates"
            )


def _first_unseen(
    table: CollapseTable, shapes: Sequence[Floats], modes: Modes, best: State
) -> tuple[int, float] | None:
    """The number and factor of the lowest buckling mode that the path has passed without bending into it.

    Beyond that the path may be an unstable one. That is so where the imperfection has none of the mode, and where the
    model has moved against it.
    """
    for number, (factor, mode) in enumerate(zip(modes.values.tolist(), modes.shapes[:, :, :3], strict=True), 1):
        own = [
            shape
            for kind, shape in zip(table.imperfection, shapes, strict=True)
            if isinstance(kind, Bow) or kind.number == number
        ]
        share, moved = (
            np.vdot(mode, shape) / np.vdot(mode, mode) for shape in (sum(own, 0 * mode), best.displacements[:, :3])
        )
        largest = max((abs(shape).max() for shape in own), default=np.inf)
        if factor < best.factor and (abs(share) < _LEAST_SHARE * largest or share * moved < 0):
            return number, factor
    return None


def _findings(
    data: _Planned, analysis: Analysis, path: LoadPath, imperfection: Floats, unseen: tuple[int, float] | None
) -> Findings:
    table, mesh, best, is_peak = data.table, analysis.mesh, path.best, path.ending == "peak"
    factors, works, moved, strains, iterations = np.transpose(path.rows)
    linear = analysis.displacements[table.case]
    # Scaled so that on the linear model it is the largest displacement.
    mean = works * np.linalg.norm(linear[:, :3], axis=1).max() / np.vdot(path.loads, linear)
    within_strain = float(factors[: np.argmax(np.r_[strains, np.inf] > table.max_strain)].max())
    worst, why = int(best.plastic.argmax()), _ENDINGS.get(path.ending, path.reason)
    if path.last.factor < best.factor:
        why += f" when the load had fallen by {100 * (1 - path.last.factor / best.factor):.2g} %, less than drop"
    results = {
        "case": table.case,
        "ending": path.ending,
        "peak": best.factor if is_peak else None,
        "largest_factor": best.factor,
        "doubtful_beyond": unseen and unseen[1],
        "steps": len(factors) - 1,
        "imperfection": float(np.linalg.norm(imperfection, axis=1).max()),
        "plastic_strain": {
            "value": best.plastic[worst],
            "plate": mesh.parts[mesh.part[worst]].name,
            "at": mesh.centres[worst],
        },
    }
    counted = min(within_strain, unseen[1] if unseen else np.inf)
    notes = [f"found no peak, since {why}; it carries at least {counted:.4g} times the case"] * (not is_peak)
    if unseen:
        notes.append(
            f"passed buckling mode {unseen[0]} at {unseen[1]:.4g} without bending into it, and counts no more than "
            "that; add the mode to the imperfection"
        )
    ratio = data.required / max(counted, data.required / UNSTABLE)
    steps = (
        Step("Peak load factor" if is_peak else "Largest load factor in equilibrium", best.factor),
        Step(f"The largest with a plastic strain of at most {table.max_strain:g}", within_strain),
        *([Step(f"Buckling factor of mode {unseen[0]}, which the imperfection lacks", unseen[1])] if unseen else []),
        Step("Required factor", data.required),
        Step("Utilisation", ratio, "", f"{data.required:g} / {counted:.4g}"),
    )
    check = Check(f"collapse in {table.case}", "EN 1993-1-5, Annex C.8 and C.9", ratio, steps, tuple(notes))
    columns = {"step": np.arange(len(factors)), "load factor": factors, "mean displacement [mm]": mean}
    columns |= {"largest displacement [mm]": moved, "plastic strain": strains, "iterations": iterations}
    steel = {(own.fy, own.onset): None for own in data.steels}
    blocks = [
        Text(
            f"Case {table.case} times a rising factor, on {mesh.element_count:,} corotational shells in OpenSees, with "
            f"a largest imperfection of {results['imperfection']:.3g} mm. The steel is {table.material}, and yields "
            + "; ".join(f"from {onset:.0f} to {fy:g} MPa" if onset < fy else f"at {fy:g} MPa" for fy, onset in steel)
            + (". The load fell again, so its largest value is a peak." if is_peak else f". There is no peak: {why}.")
        ),
        Picture(
            "Each point is a state of equilibrium. The mean displacement is that of the loads, by their work.",
            partial(draw_path, mean=mean, factors=factors, strains=strains, is_peak=is_peak, required=data.required),
        ),
        Grid(
            ("At the largest factor", ""),
            [
                ("Largest plastic strain", best.plastic[worst]),
                ("Where", f"{results['plastic_strain']['plate']}, {spell(mesh.centres[worst].round())}"),
            ],
        ),
        Picture(
            "The imperfection, and the plastic strain at the largest factor and at the last step. Shapes are "
            "magnified.",
            partial(draw_collapse, mesh=mesh, imperfection=imperfection, states=(best, path.last)),
        ),
        Working(check),
    ]
    states = {"largest": best, "last": path.last}
    shapes = {"collapse.imperfection": imperfection}
    shapes |= {f"collapse.{key}": state.displacements[:, :3] for key, state in states.items()}
    return Findings(
        {"collapse": results},
        (check,),
        tables={"collapse": columns},
        not_checked=OF_COLLAPSE,
        point_fields=shapes,
        field_styles=dict.fromkeys(shapes, FieldStyle(unit="mm")),
        cell_fields={f"plastic_strain.{key}": own.plastic for key, own in states.items()},
        chapters=[Chapter("Collapse", blocks, first=True)],
    )
