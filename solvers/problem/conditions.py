"""The tables of a study that hold, join and load its structure."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...core.errors import suggest, within
from ...geometry import Structure, Support
from ...geometry.beams import Beam
from ...geometry.skeleton import DEAD
from ..analyses.submodel import SubModelTable
from ..constraints.links import End, Link
from ..loads.tables import Combination, Load


@dataclass(frozen=True)
class Conditions:
    """Each field holds the study's tables of that name."""

    supports: tuple[Support, ...] = ()
    beams: tuple[Beam, ...] = ()
    links: tuple[Link, ...] = ()
    ends: tuple[End, ...] = ()
    loads: tuple[Load, ...] = ()
    combinations: tuple[Combination, ...] = ()
    submodel: SubModelTable | None = None

    def load_cases(self, structure: Structure) -> tuple[str, ...]:
        """The names of the load cases, without the combinations. A whole bridge always has its dead load."""
        cases = [DEAD] if structure.skeleton else []
        cases += [load.case for load in self.loads]
        cases += [case for end in self.ends for case in end.forces]
        return tuple(dict.fromkeys(cases))

    def case_factors(self, load_cases: Sequence[str]) -> Floats:
        """What each case and then each combination is made of: (cases + combinations, cases)."""
        rows = dict(zip(load_cases, np.eye(len(load_cases)), strict=True))
        for combination in self.combinations:
            terms = [factor * rows[case] for case, factor in combination.factors.items()]
            rows[combination.name] = np.sum(terms, axis=0)
        return np.array(list(rows.values()))

    def keys_of_end_loads(self) -> list[str]:
        """The dotted keys by which girder ends take part in load cases."""
        return [f"end.{end.name}.{key}" for end in self.ends for key in ("forces", "expected")]

    def refuse_unknown_names(self, structure: Structure, advice_on_combinations: str) -> None:
        """Refuse a combination or a girder end that names a case, or an end, which is not there."""
        known = list(self.load_cases(structure))
        for combination in self.combinations:
            with within(f"combination.{combination.name}"):
                unknown = set(combination.factors) - set(known)
                if unknown and advice_on_combinations:
                    message = f"no [[load]] has the case '{min(unknown)}'; {advice_on_combinations}"
                    raise InputError(message, "factors")
                _refuse_unknown_cases(combination.factors, known, "factors")
                if combination.name in known:
                    raise InputError("is a load case's name already", "name")
            known.append(combination.name)
        for end in self.ends:
            with within(f"end.{end.name}"):
                if end.name not in structure.ends:
                    raise InputError(f"the model has no end '{end.name}'; {suggest(end.name, structure.ends)}", "name")
                if any(link.name == end.name for link in self.links):
                    raise InputError("is a link's name too", "name")
                _refuse_unknown_cases(end.expected, known, "expected")
                end.refuse_held_forces(structure.ends[end.name].axis)

    def refuse_misfits(self, structure: Structure) -> None:
        """Refuse the tables that cannot go with a whole bridge."""
        if not structure.skeleton:
            return
        misfits = [
            ("beam", self.beams, ""),
            ("end", self.ends, ""),
            ("submodel", self.submodel, "; refine its shells with a probe's size"),
        ]
        if not structure.plates:
            misfits += [("support", self.supports, "; use [[model.bearing]]"), ("link", self.links, "")]
        for key, given, advice in misfits:
            if given:
                raise InputError(f"cannot go with a whole bridge{advice}", key)

    def solver_needs(self, structure: Structure) -> Iterator[tuple[str, str]]:
        """Each feature that a solver must declare in its `supports`, with what it is needed for."""
        if self.beams:
            yield "beams", "[[beam]]"
        if structure.skeleton:
            yield "beams", "the members of a whole bridge"
        if self.links:
            yield "links", "[[link]]"
        if self.ends:
            yield "links", "[[end]]"
        if structure.splices:
            yield "links", "the joints between a whole bridge's members and its shells"


def _refuse_unknown_cases(names: Iterable[str], known: Sequence[str], key: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"no load case is named '{name}'; {suggest(name, known)}", key)
