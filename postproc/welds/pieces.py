"""What each element is a part of: a trough, a diaphragm, an open stiffener or a plain plate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ...geometry import Mesh, Plate

# A plate that no model has made as a stiffener is taken for one if its name has one of these words.
_STIFFENER_WORDS = ("stiffener", "stringer", "flat", "rib", "bulb")


@dataclass(frozen=True, eq=False)
class Pieces:
    """The piece of steel that each element belongs to. Every array is (elements,).

    Attributes:
        number: It is the same for all plates of one name, and for all strips of one stiffener.
        is_formed: The model says that the folds of the piece are not welds.
        is_trough: The piece is a closed stiffener.
        is_diaphragm: The piece is a diaphragm's own plate, and not a stiffener or a ring on it.
        is_open_stiffener: The piece is a flat, a tee or an angle.
    """

    number: Ints
    is_formed: Bools
    is_trough: Bools
    is_diaphragm: Bools
    is_open_stiffener: Bools

    @classmethod
    def of(cls, mesh: Mesh, plates: Sequence[Plate]) -> "Pieces":
        """Find the pieces from what the model says of its plates, and from the words in their names."""
        names = [part.name for part in mesh.parts]
        piece_by_name = {plate.name: plate.piece for plate in plates}
        trough_names = [plate.name for plate in plates if plate.trough]

        def is_named(*words: str) -> Bools:
            return np.array([any(word in name.lower() for word in words) for name in names])

        # These arrays have a value for each part.
        piece_names = [piece_by_name.get(name) or name for name in names]
        _, number = np.unique(piece_names, return_inverse=True)
        is_formed = np.array([bool(piece_by_name.get(name)) for name in names])
        is_trough = np.isin(names, trough_names) | (is_named("trough") & ~is_formed)
        is_diaphragm = is_named("diaphragm") & ~is_named("stiffener", "ring")
        is_stiffener = is_formed | is_named(*_STIFFENER_WORDS)
        is_open_stiffener = is_stiffener & ~is_trough & ~is_named("diaphragm")
        return cls(
            number=number[mesh.part],
            is_formed=is_formed[mesh.part],
            is_trough=is_trough[mesh.part],
            is_diaphragm=is_diaphragm[mesh.part],
            is_open_stiffener=is_open_stiffener[mesh.part],
        )


def cosines_between(mesh: Mesh, elements: Ints, other_elements: Ints) -> Floats:
    """The cosine (k,) of the angle between the planes of pairs of elements: 1 if parallel, and 0 at right angles."""
    return abs(np.sum(mesh.normals[elements] * mesh.normals[other_elements], axis=1))
