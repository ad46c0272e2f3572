"""The tables of a study that hold, join and load its structure."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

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


class SolverNeed(NamedTuple):
    """A feature that a solver must list in its `supports`, and what the study uses it for, as words for a message."""

    feature: str
    use: str


@dataclass(frozen=True)
class Conditions:
    """The tables that hold, join and load a structure. `supports` holds each `[[support]]`, and so on."""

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
        """The factors on the load cases that give each case and then each combination.

        The result is (cases + combinations, cases), and its first rows are the identity.
        """
        factors_by_name = dict(zip(load_cases, np.eye(len(load_cases)), strict=True))
        for combination in self.combinations:
            terms = [factor * factors_by_name[case] for case, factor in combination.factors.items()]
            factors_by_name[combination.name] = np.sum(terms, axis=0)
        return np.array(list(factors_by_name.values()))

    def keys_of_end_loads(self) -> list[str]:
        """The dotted keys by which girder ends take part in load cases."""
        return [f"end.{end.name}.{key}" for end in self.ends for key in ("forces", "expected")]

    def refuse_unknown_names(self, structure: Structure, advice_on_combinations: str) -> None:
        """Refuse a combination or a girder end that names a case, or an end, which is not there.

        Args:
            structure: What the model has built.
            advice_on_combinations: If not empty, it ends the message for a combination with an unknown case.
        """
        known_cases = list(self.load_cases(structure))
        for combination in self.combinations:
            with within(f"combination.{combination.name}"):
                _refuse_bad_combination(combination, known_cases, advice_on_combinations)
            known_cases.append(combination.name)
        for end in self.ends:
            with within(f"end.{end.name}"):
                self._refuse_bad_end(end, structure, known_cases)

    def refuse_misfits(self, structure: Structure) -> None:
        """Refuse the tables that cannot go with a whole bridge."""
        if not structure.skeleton:
            return
        message = "cannot be used with a whole bridge"
        if self.beams:
            raise InputError(message, "beam")
        if self.ends:
            raise InputError(message, "end")
        if self.submodel:
            raise InputError(f"{message}; refine its shells with a probe's size", "submodel")
        if self.supports and not structure.plates:
            raise InputError(f"{message}; use [[model.bearing]]", "support")
        if self.links and not structure.plates:
            raise InputError(message, "link")

    def solver_needs(self, structure: Structure) -> Iterator[SolverNeed]:
        """Each feature that a solver must declare in its `supports`, with what it is needed for."""
        if self.beams:
            yield SolverNeed("beams", "[[beam]]")
        if structure.skeleton:
            yield SolverNeed("beams", "the members of a whole bridge")
        if self.links:
            yield SolverNeed("links", "[[link]]")
        if self.ends:
            yield SolverNeed("links", "[[end]]")
        if structure.shell_couplings:
            yield SolverNeed("links", "the joints between a whole bridge's members and its shells")

    def _refuse_bad_end(self, end: End, structure: Structure, known_cases: Sequence[str]) -> None:
        if end.name not in structure.ends:
            raise InputError(f"the model has no end '{end.name}'; {suggest(end.name, structure.ends)}", "name")
        if any(link.name == end.name for link in self.links):
            raise InputError("is also the name of a [[link]]; rename the link", "name")
        _refuse_unknown_cases(end.expected, known_cases, "expected")
        end.refuse_held_forces(structure.ends[end.name].axis)


def _refuse_bad_combination(combination: Combination, known_cases: Sequence[str], advice: str) -> None:
    unknown_cases = set(combination.factors) - set(known_cases)
    if unknown_cases and advice:
        raise InputError(f"no [[load]] has the case '{min(unknown_cases)}'; {advice}", "factors")
    _refuse_unknown_cases(combination.factors, known_cases, "factors")
    if combination.name in known_cases:
        raise InputError("is already the name of a load case; choose another name", "name")


def _refuse_unknown_cases(cases: Iterable[str], known_cases: Sequence[str], key: str) -> None:
    for case in cases:
        if case not in known_cases:
            raise InputError(f"no load case is named '{case}'; {suggest(case, known_cases)}", key)
