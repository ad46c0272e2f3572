"""A system as an input deck for Abaqus and CalculiX, in the keywords that both read alike.

This file writes the text. abaqus_model.py works out the springs, equations and extra nodes that the deck needs.
"""

import io
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.text import safe_names
from ...geometry import Material, Mesh
from ..system import System
from .abaqus_locking import shear_factors
from .abaqus_model import DeckModel, is_significant
from .abaqus_refusals import refuse_other_analysis, refuse_other_stiffness

# CalculiX reads 20 characters of a number at most.
_NUMBER_FORMAT = "%.12g"
_ELEMENT_BY_SHAPE = {"quad": "S4", "triangle": "S3"}
_EQUATION_TERMS_PER_LINE = 3
# kg/m³. A material without mass is written with this density.
_LEAST_DENSITY = 1e-6
# From a density in kg/m³ to one in t/mm³, which goes with N and mm.
_TO_TONNES_PER_MM3 = 1e-12


class _ShellMaterial(NamedTuple):
    material: Material
    shear_factor: float  # on its transverse shear moduli


def abaqus_deck(
    system: System,
    loads: Mapping[str, Floats],
    title: str,
    buckling: Mapping[str, int] = {},
    warm: Collection[str] = (),
) -> str:
    """The deck's text. Raises InputError, with the reason, where CalculiX would not give our answer.

    Args:
        system: The model. Its node i is the deck's node i + 1, and the same holds for its shell elements.
        loads: Nodal forces (nodes, 6) by case, in N and N mm.
        title: For the deck's heading.
        buckling: The number of modes, for some of the cases.
        warm: The cases with a temperature. Their forces give the right displacements, but not the right stresses.
    """
    system.mesh.refuse_other_shapes(_ELEMENT_BY_SHAPE, "the export to Abaqus")
    refuse_other_analysis(system, buckling, warm)
    model = DeckModel.of(system, loads)
    refuse_other_stiffness(system, loads, model.is_joint)
    lines = [
        *_heading_lines(title),
        *_node_lines(model),
        *_shell_lines(system.mesh),
        *_stub_lines(model),
        *_spring_lines(model),
        *_twin_lines(model),
        *_equation_lines(model),
        *_support_lines(model),
        *_step_lines(model, buckling, warm),
    ]
    return "\n".join(lines) + "\n"


def _heading_lines(title: str) -> Iterator[str]:
    (safe_title,) = safe_names([title])
    yield "*HEADING"
    yield f"boxgirder: {safe_title}"
    yield "** Units are mm, N and tonne. A temperature load is given by the nodal forces that stand for it."
    yield "** They give its displacements, but not its stresses."


def _node_lines(model: DeckModel) -> Iterator[str]:
    points = model.numbering.points
    yield "*NODE, NSET=NALL"
    yield _rows(np.arange(len(points)) + 1, points)


def _shell_lines(mesh: Mesh) -> Iterator[str]:
    """The elements of each plate, the materials, and then a section for each plate and each of its shear factors."""
    factors = shear_factors(mesh)
    number_by_material: dict[_ShellMaterial, int] = {}
    section_lines = []
    plate_names = safe_names([part.name for part in mesh.parts])
    for part_index, part in enumerate(mesh.parts):
        elements = np.flatnonzero(mesh.part == part_index)
        yield f"** Plate {plate_names[part_index]}"
        for block in mesh.blocks(elements):
            yield f"*ELEMENT, TYPE={_ELEMENT_BY_SHAPE[block.shape.name]}, ELSET=P{part_index}"
            yield _rows(block.elements + 1, block.nodes + 1)

        for factor in np.unique(factors[elements]):
            material = _ShellMaterial(part.material, float(factor))
            if material not in number_by_material:
                number_by_material[material] = len(number_by_material) + 1
            material_name = f"M{number_by_material[material]}"
            set_name = f"P{part_index}{material_name}"
            section_lines += [
                f"*ELSET, ELSET={set_name}",
                _rows(elements[factors[elements] == factor] + 1),
                f"*SHELL SECTION, ELSET={set_name}, MATERIAL={material_name}",
                f"{part.thickness:.12g}",
            ]

    yield "** Materials are isotropic in a plate's plane. G13 and G23 are lowered, so that CalculiX does not lock."
    for (material, shear_factor), number in number_by_material.items():
        yield from _material_lines(f"M{number}", material, shear_factor)
    yield from section_lines


def _material_lines(name: str, material: Material, shear_factor: float) -> Iterator[str]:
    youngs_modulus = material.youngs_modulus
    shear_modulus = youngs_modulus / (2 + 2 * material.poisson_ratio)
    transverse_shear_modulus = shear_factor * shear_modulus
    density = max(material.density, _LEAST_DENSITY) * _TO_TONNES_PER_MM3
    # The constants are E1, E2 and E3; ν12, ν13 and ν23; G12 and G13; and on a line of its own, G23.
    youngs_moduli = [youngs_modulus, youngs_modulus, youngs_modulus]
    poisson_ratios = [material.poisson_ratio, 0, 0]
    yield f"*MATERIAL, NAME={name}"
    yield "*ELASTIC, TYPE=ENGINEERING CONSTANTS"
    yield _rows(*youngs_moduli, *poisson_ratios, shear_modulus, transverse_shear_modulus)
    yield _rows(transverse_shear_modulus)
    yield "*DENSITY"
    yield f"{density:.12g}"


def _stub_lines(model: DeckModel) -> Iterator[str]:
    """Each stub is a cube that stands upright on its node. Its side is the least thickness of a plate with a stub."""
    stub_count = len(model.stubs)
    if not stub_count:
        return
    mesh = model.system.mesh
    side = model.stub_thicknesses.min()
    tip_nodes = len(model.numbering.points) + 1 + np.arange(stub_count)
    stub_elements = mesh.element_count + 1 + np.arange(stub_count)
    yield "** Short, soft beams with a free end. They carry nothing, but make CalculiX keep their nodes' rotations."
    yield "*NODE"
    yield _rows(tip_nodes, mesh.nodes[model.stubs] + [0, 0, side])
    yield "*ELEMENT, TYPE=B31, ELSET=STUBS"
    yield _rows(stub_elements, model.stubs + 1, tip_nodes)
    yield "*MATERIAL, NAME=SOFT"
    yield "*ELASTIC"
    yield "1, 0"
    yield "*DENSITY"
    yield "1e-18"
    yield "*BEAM SECTION, ELSET=STUBS, MATERIAL=SOFT, SECTION=RECT"
    yield f"{side:.12g}, {side:.12g}"
    yield "1, 0, 0"

    # The slips are the last unknowns. Each uses direction 1 of its node, so 2 and 3 would have no stiffness.
    slip_nodes = model.numbering.nodes[-stub_count:]
    yield "*BOUNDARY"
    yield _rows(slip_nodes, np.tile([2, 3], (stub_count, 1)))


def _spring_lines(model: DeckModel) -> Iterator[str]:
    """Springs to the ground, in one set for each direction and stiffness."""
    numbering = model.numbering
    sprung_unknowns = np.flatnonzero(model.springs)
    springs_by_kind: dict[tuple[int, str], list[int]] = {}
    for spring_index, unknown in enumerate(sprung_unknowns):
        direction = int(numbering.directions[unknown])
        stiffness = f"{model.springs[unknown]:.9e}"
        springs_by_kind.setdefault((direction, stiffness), []).append(spring_index)

    first_element = model.system.mesh.element_count + len(model.stubs) + 1
    for set_index, (kind, spring_indices) in enumerate(springs_by_kind.items()):
        direction, stiffness = kind
        yield f"*ELEMENT, TYPE=SPRING1, ELSET=K{set_index}"
        yield _rows(first_element + np.array(spring_indices), numbering.nodes[sprung_unknowns[spring_indices]])
        yield f"*SPRING, ELSET=K{set_index}"
        yield str(direction)
        yield stiffness


def _twin_lines(model: DeckModel) -> Iterator[str]:
    """The equations that make each rotation of a shell's node equal to a translation of its twin."""
    for node in model.twinned_shell_nodes:
        twin = model.numbering.nodes[6 * node + 3]
        for translation, rotation in ((1, 4), (2, 5), (3, 6)):
            yield "*EQUATION"
            yield "2"
            yield f"{node + 1}, {rotation}, -1, {twin}, {translation}, 1"


def _equation_lines(model: DeckModel) -> Iterator[str]:
    """The equations of links, beams and slips. Each is a sum of terms that is zero, with its dependent term first."""
    numbering = model.numbering
    matrix = model.equations.coefficients
    for row, dependent_unknown in enumerate(model.equations.unknowns):
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        unknowns = np.r_[dependent_unknown, matrix.indices[entries]]
        coefficients = np.r_[-1.0, matrix.data[entries]]
        terms = _rows(numbering.nodes[unknowns], numbering.directions[unknowns], coefficients).split("\n")
        yield "*EQUATION"
        yield str(len(terms))
        for start in range(0, len(terms), _EQUATION_TERMS_PER_LINE):
            yield ", ".join(terms[start : start + _EQUATION_TERMS_PER_LINE])


def _support_lines(model: DeckModel) -> Iterator[str]:
    fixed_dofs = np.flatnonzero(model.system.fixed)
    if not len(fixed_dofs):
        return
    directions = model.numbering.directions[fixed_dofs]
    yield "*BOUNDARY"
    # A row gives a node, and the first and the last direction that is fixed.
    yield _rows(model.numbering.nodes[fixed_dofs], directions, directions)


def _step_lines(model: DeckModel, buckling: Mapping[str, int], warm: Collection[str]) -> Iterator[str]:
    """A buckling step for each case that asks for one, and then a static step for every case."""
    cases = list(model.loads)
    name_by_case = dict(zip(cases, safe_names(cases), strict=True))
    # Abaqus would take a static step's load as a preload, so the buckling steps come first.
    for case, mode_count in buckling.items():
        yield f"** Case {name_by_case[case]}"
        yield "*STEP"
        yield "*BUCKLE"
        yield str(mode_count)
        yield from _load_lines(model, case)
        yield "*NODE FILE\nU"
        yield "*END STEP"
    for case in cases:
        yield f"** Case {name_by_case[case]}"
        yield "*STEP"
        yield "*STATIC"
        yield from _load_lines(model, case)
        yield "*NODE PRINT, NSET=NALL\nU"
        yield "*NODE FILE\nU"
        # A case with a temperature gets an empty request for stresses, which ends the request before it.
        yield "*EL FILE" if case in warm else "*EL FILE\nS"
        yield "*END STEP"


def _load_lines(model: DeckModel, case: str) -> Iterator[str]:
    loads = model.loads[case].ravel()
    loaded_dofs = np.flatnonzero(is_significant(loads))
    yield "*CLOAD, OP=NEW"
    if len(loaded_dofs):
        yield _rows(model.numbering.nodes[loaded_dofs], model.numbering.directions[loaded_dofs], loads[loaded_dofs])


def _rows(*columns: Any) -> str:
    """Lines of numbers with commas between them. Each argument is one number, a column (k,), or several (k, c)."""
    text = io.StringIO()
    np.savetxt(text, np.column_stack(columns), fmt=_NUMBER_FORMAT, delimiter=", ")
    return text.getvalue().rstrip("\n")
