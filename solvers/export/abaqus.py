"""A system as an input deck for Abaqus and CalculiX, in the keywords that both read alike."""

import io
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, Sparse
from ...core.text import safe_names
from ...geometry import Material
from ..constraints.ties import reduction_of
from ..elements.beam import Beams
from ..system import System
from .abaqus_locking import shear_factors
from .abaqus_refusals import refuse_other_analysis, refuse_other_stiffness
from .abaqus_rotations import Surroundings

# CalculiX reads 20 characters of a number at most.
NUMBER = "%.12g"
_ELEMENT_BY_SHAPE = {"quad": "S4", "triangle": "S3"}


def abaqus_deck(
    system: System,
    loads: Mapping[str, Floats],
    title: str,
    buckling: Mapping[str, int] = {},
    warm: Collection[str] = (),
) -> str:
    """The deck's text. Raises InputError, with the reason, where CalculiX would not give our answer.

    Args:
        loads: Nodal forces (nodes, 6) by case, in N and N mm.
        buckling: The number of modes, for some of the cases.
        warm: The cases with a temperature. Their forces give the right displacements, but not the right stresses.
    """
    system.mesh.refuse_other_shapes(_ELEMENT_BY_SHAPE, "the export to Abaqus")
    refuse_other_analysis(system, buckling, warm)
    deck = _Deck(system, loads)
    refuse_other_stiffness(system, loads, deck.is_joint)
    return "\n".join(deck.lines(title, buckling, warm)) + "\n"


class _Deck:
    """Node i of the system is node i + 1.

    CalculiX has no rotations at a node that belongs to no shell, and lets an equation or a spring use a shell's only
    through another node. So such nodes keep their rotations as the translations of a twin. Within a flat plate a node
    also needs a stub, to have rotations at all, and a spring that ties it to the plate's turning in its plane.

    Nor has CalculiX a beam of general section that joins a shell: a beam element is six springs, each tied by an
    equation to one of the ways in which the element deforms. Its stiffness is exactly the beam's.
    """

    def __init__(self, system: System, loads: Mapping[str, Floats]) -> None:
        self.system, self.mesh = system, system.mesh
        self.reduction = reduction_of(system.ties, system.mesh.nodes, system.fixed)
        self.around = Surroundings.of(system.mesh)
        beams = Beams.of(self.mesh, system.members)
        deformations = Beams.functionals(system.members.nodes, beams.deformations, system.fixed.size)

        given, terms = self._relations(deformations)
        dofs = np.r_[given[given < system.fixed.size], terms.indices, np.flatnonzero(system.springs)]
        is_tied = np.isin(np.arange(len(self.mesh.nodes)), dofs[dofs % 6 >= 3] // 6)
        self.is_joint = is_tied | system.fixed[:, 3:].any(axis=1)
        is_flat = self.mesh.is_used & ~self.around.is_fold
        needs_twin = is_tied | (is_flat & self.is_joint & ~self._is_held_plainly())
        self.loads = {case: self.around.as_couples(values, is_flat & ~needs_twin) for case, values in loads.items()}
        for values in self.loads.values():
            needs_twin |= is_flat & _matters(values)[:, 3:].any(axis=1)

        self.stubs = np.flatnonzero(needs_twin & is_flat)
        self.given, self.terms = self._relations(sparse.vstack([deformations, self.around.slips(self.stubs)]))
        self.stiffnesses = np.r_[system.springs.ravel(), beams.stiffnesses.ravel(), self.around.drilling[self.stubs]]
        self.twinned_shell_nodes = np.flatnonzero(needs_twin & self.mesh.is_used)
        self._number(np.flatnonzero(needs_twin | ~self.mesh.is_used))

    def _number(self, twinned: Ints) -> None:
        """Set the deck's node and direction for each degree of freedom, each beam's deformations and each slip."""
        nodes, count = self.mesh.nodes, len(self.mesh.nodes)
        middles = nodes[self.system.members.nodes].mean(axis=1).repeat(2, axis=0)
        self.points = np.concatenate([nodes, nodes[twinned], middles, nodes[self.stubs]])
        node = np.repeat(np.arange(count), 6).reshape(-1, 6)
        node[twinned, 3:] = count + np.arange(len(twinned))[:, None]
        direction = np.tile(np.arange(6), (count, 1))
        direction[twinned, 3:] = np.arange(3)
        of_springs = np.r_[np.arange(len(middles)).repeat(3), len(middles) + np.arange(len(self.stubs))]
        self.node = 1 + np.r_[node.ravel(), count + len(twinned) + of_springs]
        self.direction = 1 + np.r_[direction.ravel(), np.tile(np.arange(3), len(middles)), np.zeros_like(self.stubs)]

    def _is_held_plainly(self) -> Bools:
        """Where CalculiX holds a flat plate's rotations rightly: on a clamped edge, or about axes in the plate."""
        fixed, edges = self.system.fixed, self.mesh.edges.nodes
        is_plain = np.sum(abs(self.around.normals) * fixed[:, 3:], axis=1) < 1e-9
        is_plain[edges[fixed[edges].all(axis=(1, 2))]] = True
        return is_plain

    def _relations(self, strains: Sparse) -> tuple[Ints, Sparse]:
        """The dependent degrees of freedom and then some `strains`, and each in terms of independent ones."""
        given, terms = self.system.fixed.size + np.arange(strains.shape[0]), sparse.csr_array(strains, copy=True)
        if self.reduction:
            dependent = np.flatnonzero(self.reduction.dependent)
            given = np.r_[dependent, given]
            terms = sparse.csr_array(sparse.vstack([self.reduction.matrix[dependent], terms @ self.reduction.matrix]))
        terms.data[abs(terms.data) < 1e-13] = 0.0
        terms.eliminate_zeros()
        return given, terms

    def lines(self, title: str, buckling: Mapping[str, int], warm: Collection[str]) -> Iterator[str]:
        yield f"*HEADING\nboxgirder: {safe_names([title])[0]}"
        yield "** Units are mm, N and tonne. A temperature load is given by the nodal forces that stand for it."
        yield "** They give its displacements, but not its stresses."
        yield "*NODE, NSET=NALL"
        yield _rows(np.arange(len(self.points)) + 1, *self.points.T)
        yield from self._shells()
        yield from self._stubs()
        yield from self._springs()
        yield from self._equations()
        if len(fixed := np.flatnonzero(self.system.fixed)):
            yield "*BOUNDARY"
            yield _rows(self.node[fixed], self.direction[fixed], self.direction[fixed])
        names = dict(zip(self.loads, safe_names(list(self.loads)), strict=True))
        # Abaqus would take a static step's load as a preload, so these come first.
        steps = [(case, f"*BUCKLE\n{modes}", "*NODE FILE\nU") for case, modes in buckling.items()]
        for case in self.loads:
            # An empty request ends the one before it.
            stresses = "*EL FILE" if case in warm else "*EL FILE\nS"
            steps.append((case, "*STATIC", f"*NODE PRINT, NSET=NALL\nU\n*NODE FILE\nU\n{stresses}"))
        for case, kind, outputs in steps:
            yield f"** Case {names[case]}\n*STEP\n{kind}\n*CLOAD, OP=NEW"
            if len(dofs := np.flatnonzero(_matters(self.loads[case]))):
                yield _rows(self.node[dofs], self.direction[dofs], self.loads[case].ravel()[dofs])
            yield f"{outputs}\n*END STEP"

    def _shells(self) -> Iterator[str]:
        mesh, factors = self.mesh, shear_factors(self.mesh)
        materials: dict[tuple[Material, float], int] = {}
        sections = []
        for index, name in enumerate(safe_names([part.name for part in mesh.parts])):
            part, in_part = mesh.parts[index], np.flatnonzero(mesh.part == index)
            yield f"** Plate {name}"
            for block in mesh.blocks(in_part):
                yield f"*ELEMENT, TYPE={_ELEMENT_BY_SHAPE[block.shape.name]}, ELSET=P{index}"
                yield _rows(block.elements + 1, *(block.nodes + 1).T)
            for factor in np.unique(factors[in_part]):
                number = materials.setdefault((part.material, float(factor)), len(materials) + 1)
                sections += [
                    f"*ELSET, ELSET=P{index}M{number}",
                    _rows(in_part[factors[in_part] == factor] + 1),
                    f"*SHELL SECTION, ELSET=P{index}M{number}, MATERIAL=M{number}\n{part.thickness:.12g}",
                ]
        yield "** Materials are isotropic in a plate's plane. G13 and G23 are lowered, so that CalculiX does not lock."
        for (material, factor), number in materials.items():
            modulus, ratio = material.youngs_modulus, material.poisson_ratio
            shear_modulus = modulus / (2 + 2 * ratio)
            yield f"*MATERIAL, NAME=M{number}\n*ELASTIC, TYPE=ENGINEERING CONSTANTS"
            yield _rows(modulus, modulus, modulus, ratio, 0, 0, shear_modulus, factor * shear_modulus)
            yield _rows(factor * shear_modulus)
            yield f"*DENSITY\n{max(material.density, 1e-6) * 1e-12:.12g}"
        yield from sections

    def _stubs(self) -> Iterator[str]:
        if not len(self.stubs):
            return
        size = self.around.thickness[self.stubs].min()
        tips = len(self.points) + 1 + np.arange(len(self.stubs))
        yield "** Short, soft beams with a free end. They carry nothing, but make CalculiX keep their nodes' rotations."
        yield "*NODE"
        yield _rows(tips, *(self.mesh.nodes[self.stubs] + [0, 0, size]).T)
        yield "*ELEMENT, TYPE=B31, ELSET=STUBS"
        yield _rows(self.mesh.element_count + 1 + np.arange(len(tips)), self.stubs + 1, tips)
        yield "*MATERIAL, NAME=SOFT\n*ELASTIC\n1, 0\n*DENSITY\n1e-18"
        yield f"*BEAM SECTION, ELSET=STUBS, MATERIAL=SOFT, SECTION=RECT\n{size:.12g}, {size:.12g}\n1, 0, 0"
        # The spring of a slip uses one direction of its node, and the other two would have no stiffness.
        yield "*BOUNDARY"
        yield _rows(self.node[-len(tips) :], *np.tile([2, 3], (len(tips), 1)).T)

    def _springs(self) -> Iterator[str]:
        values = self.stiffnesses
        dofs = np.flatnonzero(values)
        kinds = [
            (int(direction), f"{value:.9e}")
            for direction, value in zip(self.direction[dofs], values[dofs], strict=True)
        ]
        numbers: dict[tuple[int, str], list[int]] = {}
        for number, kind in enumerate(kinds):
            numbers.setdefault(kind, []).append(number)
        for index, ((direction, value), own) in enumerate(numbers.items()):
            yield f"*ELEMENT, TYPE=SPRING1, ELSET=K{index}"
            yield _rows(self.mesh.element_count + len(self.stubs) + 1 + np.array(own), self.node[dofs[own]])
            yield f"*SPRING, ELSET=K{index}\n{direction}\n{value}"

    def _equations(self) -> Iterator[str]:
        for node in self.twinned_shell_nodes:
            for axis in (3, 4, 5):
                yield f"*EQUATION\n2\n{node + 1}, {axis + 1}, -1, {self.node[6 * node + axis]}, {axis - 2}, 1"
        for row, dof in enumerate(self.given):
            own = slice(*self.terms.indptr[row : row + 2])
            dofs, factors = np.r_[dof, self.terms.indices[own]], np.r_[-1.0, self.terms.data[own]]
            words = _rows(self.node[dofs], self.direction[dofs], factors).split("\n")
            yield f"*EQUATION\n{len(words)}"
            yield from (", ".join(words[start : start + 3]) for start in range(0, len(words), 3))


def _matters(loads: Floats) -> Bools:
    """The loads that are more than rounding errors."""
    return abs(loads) > 1e-12 * abs(loads).max()


def _rows(*columns: Any) -> str:
    text = io.StringIO()
    np.savetxt(text, np.column_stack(columns), fmt=NUMBER, delimiter=", ")
    return text.getvalue().rstrip("\n")
