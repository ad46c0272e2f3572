"""The keywords of an Abaqus deck that leave its shell mesh as it is written. Any other one is refused."""

from collections.abc import Collection, Sequence

import numpy as np

from .abaqus_deck import Keyword, fields, label


def _names(text: str) -> frozenset[str]:
    return frozenset(label(name) for name in text.split(",") if name.strip())


# The study gives materials, supports, loads and output itself. Line elements are left out, with a warning.
_HARMLESS = _names(
    """heading, preprint, restart, parameter, physical constants, constraint controls, section controls, filter,
    end part, end assembly, end instance, nset, surface, orientation, transform, normal, amplitude, time points,
    material, elastic, density, expansion, plastic, damping, conductivity, specific heat, creep, depvar, user material,
    cyclic hardening, deformation plasticity, rate dependent, potential, hyperelastic, viscoelastic, latent heat,
    inelastic heat fraction, damage initiation, damage evolution, damage stabilization, user output variables,
    surface interaction, surface behavior, friction, boundary, initial conditions, cload, dload, dsload, temperature,
    solid section, beam section, beam general section, section points, centroid, shear center, release,
    transverse shear stiffness, hourglass stiffness, file format, output, node output, element output, node print,
    el print, node file, el file, step, end step"""
)
_SECTION = _names("elset, material, offset, orientation, controls, section integration, poisson, temperature")
# Keywords that are harmless with these parameters only.
_PARAMETERS = {
    "NODE": _names("nset, input, system"),
    "ELEMENT": _names("type, elset, input"),
    "ELSET": _names("elset, generate, instance, internal, unsorted"),
    "PART": _names("name"),
    "ASSEMBLY": _names("name"),
    "INSTANCE": _names("name, part"),
    "SYSTEM": _names(""),
    "SHELLSECTION": _SECTION,
    "SHELLGENERALSECTION": _SECTION,
}
_GENERATE = _names("ngen, nfill, ncopy, nmap, elgen, elcopy, imperfection")
_JOIN = _names(
    """tie, mpc, equation, coupling, kinematic, distributing, kinematic coupling, distributing coupling, rigid body,
    contact, contact pair, contact inclusions, fastener, embedded element, shell to solid coupling"""
)
FLATTEN = "write the deck without parts and assemblies, with every node and element listed in its final place"


def refuse_what_is_not_read(keywords: Sequence[Keyword], leave_out: Collection[str]) -> None:
    """Raise for the first keyword that would change the structure. `leave_out` names those that the user waives."""
    waived = {label(name).lstrip("*") for name in leave_out}
    last_nodes = max((index for index, keyword in enumerate(keywords) if keyword.name == "NODE"), default=-1)
    in_step = False
    for index, keyword in enumerate(keywords):
        if keyword.name in ("STEP", "ENDSTEP"):
            in_step = keyword.name == "STEP"
        if keyword.name in _PARAMETERS:
            _refuse_parameters(keyword)
            if keyword.name == "SYSTEM" and index < last_nodes and not _is_global(keyword):
                raise keyword.refusal("moves or turns the nodes after it, which is not read; give global coordinates")
        elif keyword.name in _GENERATE:
            raise keyword.refusal("makes or moves nodes or elements, which is not read; list each one in the deck")
        elif keyword.name not in _HARMLESS and keyword.name not in waived:
            if in_step and keyword.name not in _JOIN and keyword.name != "MODELCHANGE":
                continue
            effect = "joins nodes or elements" if keyword.name in _JOIN else "may change the structure"
            raise keyword.refusal(
                f"{effect}, and is not read; if the study stands in for it or it does not matter, give "
                f'model.leave_out = ["{keyword.title}"]'
            )


def numbers_in(keyword: Keyword) -> list[float]:
    """All the entries of a keyword's data lines."""
    numbers = []
    for line in keyword.data:
        try:
            numbers += [float(entry.strip() or 0) for entry in line.text.rstrip(", \t").split(",")]
        except ValueError:
            raise keyword.refusal("has an entry that is not a number", line) from None
    return numbers


def _refuse_parameters(keyword: Keyword) -> None:
    for name in keyword.parameters:
        if name not in _PARAMETERS[keyword.name]:
            raise keyword.refusal(f"has the parameter {_as_written(keyword, name)}, which is not read")
    if keyword.label("SYSTEM") not in ("", "R"):
        raise keyword.refusal(f"has {_as_written(keyword, 'SYSTEM')}, but only x, y and z are read")
    if not _is_zero(keyword.label("OFFSET")):
        raise keyword.refusal(
            f"has {_as_written(keyword, 'OFFSET')}, which is not read; put the nodes on the plate's mid-surface"
        )
    if keyword.name == "SHELLGENERALSECTION" and "MATERIAL" not in keyword.parameters:
        raise keyword.refusal("gives its own stiffness, but only plates of one material and thickness are read")


def _as_written(keyword: Keyword, parameter: str) -> str:
    return next(entry for entry in fields(keyword.line)[1:] if label(entry.partition("=")[0]) == parameter)


def _is_zero(text: str) -> bool:
    try:
        return float(text or 0) == 0
    except ValueError:
        return False


def _is_global(system: Keyword) -> bool:
    """Whether a *SYSTEM's points are the origin, one along +x, and one in the plane z = 0 towards +y."""
    numbers = numbers_in(system)
    if len(numbers) not in (0, 3, 6, 9):
        return False
    origin, along_x, in_plane = np.reshape([*numbers, *[0, 0, 0, 1, 0, 0, 0, 1, 0][len(numbers) :]], (3, 3))
    return not (origin.any() or along_x[1:].any() or in_plane[2]) and along_x[0] > 0 and in_plane[1] > 0
