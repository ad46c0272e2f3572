"""The steps from an Abaqus deck to its one shell mesh. A deck that holds anything more is refused."""

from collections.abc import Collection
from pathlib import Path

from ....core import InputError
from ..base import MeshFile
from ..shell_cells import line_warnings
from .deck import included_files, read_keywords
from .keywords import refuse_what_is_not_read
from .mesh import read_mesh, shell_types_of
from .parts import keywords_of_the_mesh
from .sections import shell_moduli, shell_thicknesses
from .sets import element_sets, sets_by_spelling


class AbaqusImporter:
    """An Abaqus deck of one part, with its element sets as its groups."""

    def read(self, path: Path, array: str | None, leave_out: Collection[str]) -> MeshFile:
        """Read the deck. `leave_out` names keywords that the user knows are not read. A deck has no cell arrays."""
        keywords = read_keywords(path)
        refuse_what_is_not_read(keywords, leave_out)
        part_keywords, assembly_keywords = keywords_of_the_mesh(keywords)
        mesh = read_mesh(part_keywords, shell_types_of(keywords))

        part_sets = element_sets(part_keywords, mesh, inherited_sets={})
        assembly_sets = element_sets(assembly_keywords, mesh, inherited_sets=part_sets)
        # Where the part and the assembly have a set of the same name, the part's set is meant.
        groups = sets_by_spelling(assembly_keywords, assembly_sets) | sets_by_spelling(part_keywords, part_sets)
        if array is not None:
            raise InputError(f"the file has no cell array '{array}'; there are none", "array")

        shell_count = len(mesh.shell_numbers)
        return MeshFile(
            points=mesh.points,
            blocks=mesh.blocks,
            groups=groups,
            thicknesses=shell_thicknesses(part_keywords, part_sets, shell_count),
            moduli=shell_moduli(keywords, part_keywords, part_sets, shell_count),
            warnings=line_warnings(mesh.line_count, path.name),
        )

    def included_files(self, path: Path) -> list[Path]:
        """The files that *INCLUDE, *NODE and *ELEMENT name as their input."""
        return included_files(path)
