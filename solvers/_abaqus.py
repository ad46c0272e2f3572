"""A system as an input deck for Abaqus and CalculiX, in the keywords that both read alike."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from ..core._arrays import Floats, Ints, Sparse
from ..core._text import safe_names
from ._beam import Beams
from ._system import System, node_dofs
from ._ties import reduction_of

# CalculiX reads 20 characters of a number at most.
NUMBER = "%.12g"


def abaqus_deck(system: System, loads: Mapping[str, Floats], title: str, buckling: Mapping[str, int] = {}) -> str:
    """`buckling` is the number of modes for some of the cases."""
    return "\n".join(_Deck(system).lines(loads, title, buckling)) + "\n"


class _Deck:
    """Node i of the system is node i + 1.

    CalculiX has no rotations at a node that belongs to no shell, and lets an equation or a spring use a shell's only
    through another node. So such nodes keep their rotations as the translations of a twin. Nor has it a beam of general
    section that joins a shell: a beam element is six springs, each tied by an equation to one of the ways in which the
    element deforms. Its stiffness is exactly the beam's.
    """

    def __init__(self, system: System) -> None:
        self.system, self.mesh = system, system.mesh
        self.beams = Beams.of(self.mesh, system._members)
        self.given, self.terms = self._relations()
        count, used = len(self.mesh.nodes), np.r_[self.terms.indices, np.flatnonzero(system.springs)]
        twinned = np.union1d(np.flatnonzero(~self.mesh._is_used), used[used % 6 >= 3] // 6)
        self.twinned_shell_nodes = twinned[self.mesh._is_used[twinned]]
        middles = self.mesh.nodes[system._members.nodes].mean(axis=1).repeat(2, axis=0)
        self.points = np.concatenate([self.mesh.nodes, self.mesh.nodes[twinned], middles])
        # The deck's node and direction for each degree of freedom, and then for each beam's deformations.
        node, direction = np.repeat(np.arange(count), 6).reshape(-1, 6), np.tile(np.arange(6), (count, 1))
        node[twinned, 3:], direction[twinned, 3:] = count + np.arange(len(twinned))[:, None], np.arange(3)
        self.node = 1 + np.r_[node.ravel(), count + len(twinned) + np.arange(len(middles)).repeat(3)]
        self.direction = 1 + np.r_[direction.ravel(), np.tile(np.arange(3), len(middles))]

    def _relations(self) -> tuple[Ints, Sparse]:
        """The dependent degrees of freedom and the beams' deformations, and each in terms of independent ones."""
        size, reduction = self.system.fixed.size, reduction_of(self.system)
        columns = node_dofs(self.system._members.nodes).repeat(6, axis=0)
        entries = self.beams.deformations.ravel(), columns.ravel(), 12 * np.arange(len(columns) + 1)
        given, terms = size + np.arange(len(columns)), sparse.csr_array(entries, shape=(len(columns), size), copy=True)
        if reduction:
            dependent = np.flatnonzero(reduction.dependent)
            given = np.r_[dependent, given]
            terms = sparse.csr_array(sparse.vstack([reduction.matrix[dependent], terms @ reduction.matrix]))
        terms.data[abs(terms.data) < 1e-13] = 0.0
        terms.eliminate_zeros()
        return given, terms

    def lines(self, loads: Mapping[str, Floats], title: str, buckling: Mapping[str, int]) -> Iterator[str]:
        yield f"*HEADING\nboxgirder: {safe_names([title])[0]}"
        yield "** Units are mm, N and tonne. A temperature load is given by the nodal forces that stand for it."
        yield "*NODE, NSET=NALL"
        yield _rows(np.arange(len(self.points)) + 1, *self.points.T)
        yield from self._shells()
        yield from self._springs()
        yield from self._equations()
        if len(fixed := np.flatnonzero(self.system.fixed)):
            yield "*BOUNDARY"
            yield _rows(self.node[fixed], self.direction[fixed], self.direction[fixed])
        names = dict(zip(loads, safe_names(list(loads)), strict=True))
        steps = [(case, "*STATIC", "*NODE PRINT, NSET=NALL\nU\n*NODE FILE\nU\n*EL FILE\nS") for case in loads]
        # Abaqus would take a static step's load as a preload, so these come first.
        steps[:0] = [(case, f"*BUCKLE\n{modes}", "*NODE FILE\nU") for case, modes in buckling.items()]
        for case, kind, outputs in steps:
            dofs = np.flatnonzero(abs(values := loads[case]) > 1e-12 * abs(values).max())
            yield f"** Case {names[case]}\n*STEP\n{kind}\n*CLOAD, OP=NEW"
            if len(dofs):
                yield _rows(self.node[dofs], self.direction[dofs], values.ravel()[dofs])
            yield f"{outputs}\n*END STEP"

    def _shells(self) -> Iterator[str]:
        mesh = self.mesh
        materials = {
            material: index for index, material in enumerate(dict.fromkeys(part.material for part in mesh.parts), 1)
        }
        for material, index in materials.items():
            yield f"*MATERIAL, NAME=M{index}\n*ELASTIC\n{material.youngs_modulus:.12g}, {material.poisson_ratio:.12g}"
            yield f"*DENSITY\n{max(material.density, 1e-6) * 1e-12:.12g}"
        for index, (part, name) in enumerate(
            zip(mesh.parts, safe_names([part.name for part in mesh.parts]), strict=True)
        ):
            yield f"** Plate {name}"
            for elements, nodes in mesh._blocks(np.flatnonzero(mesh.part == index)):
                yield f"*ELEMENT, TYPE=S{nodes.shape[1]}, ELSET=P{index}"
                yield _rows(elements + 1, *(nodes + 1).T)
            yield f"*SHELL SECTION, ELSET=P{index}, MATERIAL=M{materials[part.material]}\n{part.thickness:.12g}"

    def _springs(self) -> Iterator[str]:
        values = np.r_[self.system.springs.ravel(), self.beams.stiffnesses.ravel()]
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
            yield _rows(len(self.mesh.corners) + 1 + np.array(own), self.node[dofs[own]])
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


def _rows(*columns: Any) -> str:
    text = io.StringIO()
    np.savetxt(text, np.column_stack(columns), fmt=NUMBER, delimiter=", ")
    return text.getvalue().rstrip("\n")
