"""A script that builds and solves a system with OpenSeesPy and numpy alone."""

import json
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ..opensees.arrays import opensees_arrays
from ..system import System

# The script begins with a copy of this file, which must therefore be ASCII and import nothing of ours.
_MODEL_FILE = Path(__file__).parents[1] / "opensees" / "model.py"
_MAIN_FUNCTION = '''

def main() -> None:
    """Solve each load case, and write its displacements (a row for each node) to displacements.json."""
    import json

    model = Model(load_opensees(), ARRAYS)
    displacements_by_case = {}
    for case, (dofs, loads) in CASES.items():
        model.solve(dofs, loads)
        displacements = model.displacements(np.arange(NODES))
        displacements_by_case[case] = displacements.tolist()
        largest = np.linalg.norm(displacements[:, :3], axis=1).max()
        print(f"{case!a}: largest displacement {largest:.6g} mm")
    Path("displacements.json").write_text(json.dumps(displacements_by_case))
'''
# How many numbers of a one-dimensional array are written on a line.
_NUMBERS_PER_LINE = 8


def opensees_script(system: System, loads: Mapping[str, Floats], title: str) -> str:
    """The text of the script. Its code is the same code that the `opensees` solver runs.

    A user's words appear in it only as quoted strings, so they cannot become code.

    Args:
        system: The model.
        loads: Nodal forces (nodes, 6) by case, in N and N mm.
        title: The study's title.
    """
    plate_lines = [f"    {part.name!a}," for part in system.mesh.parts]
    array_lines = [f"    {name!a}: {_array_code(array)}," for name, array in opensees_arrays(system).items()]
    case_lines = []
    for case, nodal_loads in loads.items():
        loaded_dofs = np.flatnonzero(nodal_loads)
        dof_loads = nodal_loads.ravel()[loaded_dofs]
        case_lines.append(f"    {case!a}: ({_array_code(loaded_dofs)}, {_array_code(dof_loads)}),")

    lines = [
        _MODEL_FILE.read_text(encoding="ascii") + _MAIN_FUNCTION,
        "",
        "# Units are mm and N. A temperature load is given by the nodal forces that stand for it.",
        f"TITLE = {title!a}",
        f"NODES = {len(system.mesh.nodes)}  # any after these belong to springs and couplings",
        "PLATES = [  # one for each row of sections: Young's modulus, Poisson's ratio, thickness",
        *plate_lines,
        "]",
        "ARRAYS = {",
        *array_lines,
        "}",
        "CASES = {  # the loaded degrees of freedom, and their loads",
        *case_lines,
        "}",
        "",
        'if __name__ == "__main__":',
        "    main()",
    ]
    return "\n".join(lines) + "\n"


def _array_code(array: Any) -> str:
    """Python code that makes an array.

    The numbers are in one string, which is split when the script runs. Python would need gigabytes to compile a large
    model's numbers as a list.
    """
    number_type = "float" if array.dtype.kind == "f" else "int"
    # JSON is a quick way to write many numbers with all their digits.
    json_list = json.dumps(array.astype(number_type).ravel().tolist())
    numbers = json_list.strip("[]").split(", ")
    per_line = array.shape[1] if array.ndim > 1 else _NUMBERS_PER_LINE
    lines = [" ".join(numbers[start : start + per_line]) for start in range(0, len(numbers), per_line)]
    text = textwrap.indent("\n".join(lines), "        ")
    return f'np.array("""\n{text}\n    """.split(), dtype={number_type}).reshape({array.shape})'
