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

_MAIN = '''

def main() -> None:
    """Solve each load case, and write its displacements (a row for each node) to displacements.json."""
    import json

    model, found = Model(load_opensees(), ARRAYS), {}
    for case, (dofs, values) in CASES.items():
        model.solve(dofs, values)
        moved = model.displacements(np.arange(NODES))
        found[case] = moved.tolist()
        print(f"{case!a}: largest displacement {np.linalg.norm(moved[:, :3], axis=1).max():.6g} mm")
    Path("displacements.json").write_text(json.dumps(found))
'''


def opensees_script(system: System, loads: Mapping[str, Floats], title: str) -> str:
    """The code is the very code that the `opensees` solver runs. Users' words appear only as quoted strings."""
    lines = [
        (Path(__file__).parents[1] / "opensees" / "model.py").read_text(encoding="ascii") + _MAIN,
        "",
        "# Units are mm and N. A temperature load is given by the nodal forces that stand for it.",
        f"TITLE = {title!a}",
        f"NODES = {len(system.mesh.nodes)}  # any after these belong to springs and couplings",
        "PLATES = [  # one for each row of sections: Young's modulus, Poisson's ratio, thickness",
        *(f"    {part.name!a}," for part in system.mesh.parts),
        "]",
        "ARRAYS = {",
        *(f"    {name!a}: {_literal(values)}," for name, values in opensees_arrays(system).items()),
        "}",
        "CASES = {  # the loaded degrees of freedom, and their loads",
        *(
            f"    {case!a}: ({_literal(np.flatnonzero(values))}, {_literal(values[values != 0])}),"
            for case, values in loads.items()
        ),
        "}",
        "",
        'if __name__ == "__main__":',
        "    main()",
    ]
    return "\n".join(lines) + "\n"


def _literal(values: Any) -> str:
    """As text that numpy splits: Python would need gigabytes to compile a large model's numbers as a list."""
    kind = "float" if values.dtype.kind == "f" else "int"
    numbers = json.dumps(values.astype(kind).ravel().tolist())[1:-1].split(", ")
    width = values.shape[1] if values.ndim > 1 else 8
    rows = textwrap.indent(
        "\n".join(" ".join(numbers[start : start + width]) for start in range(0, len(numbers), width)), "        "
    )
    return f'np.array("""\n{rows}\n    """.split(), dtype={kind}).reshape({values.shape})'
