"""The keywords of an Abaqus deck that leave its shell mesh as it is written. Any other keyword is refused."""

from collections.abc import Collection, Sequence

import numpy as np

from .deck import Keyword, label


def _labels(names: str) -> frozenset[str]:
    """The names in a list with commas, as Abaqus compares them."""
    return frozenset(label(name) for name in names.split(",") if name.strip())


# These are ignored, because the study gives the materials, supports, loads and output itself.
# The sections of beams are among them, because line elements are left out with a warning.
_HARMLESS_KEYWORDS = _labels(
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
_SECTION_PARAMETERS = _labels(
    "elset, material, offset, orientation, controls, section integration, poisson, temperature"
)
# These keywords are accepted only with the parameters that are listed here.
_PARAMETERS_BY_KEYWORD = {
    "NODE": _labels("nset, input, system"),
    "ELEMENT": _labels("type, elset, input"),
    "ELSET": _labels("elset, generate, instance, internal, unsorted"),
    "PART": _labels("name"),
    "ASSEMBLY": _labels("name"),
    "INSTANCE": _labels("name, part"),
    "SYSTEM": _labels(""),
    "SHELLSECTION": _SECTION_PARAMETERS,
    "SHELLGENERALSECTION": _SECTION_PARAMETERS,
}
# These make or move nodes or elements. The user cannot leave them out.
_GENERATING_KEYWORDS = _labels("ngen, nfill, ncopy, nmap, elgen, elcopy, imperfection")
# These join nodes or elements.
_JOINING_KEYWORDS = _labels(
    """tie, mpc, equation, coupling, kinematic, distributing, kinematic coupling, distributing coupling, rigid body,
    contact, contact pair, contact inclusions, fastener, embedded element, shell to solid coupling"""
)
# The data of a *SYSTEM that changes nothing: the origin, a point on the x axis, and a point in the x-y plane.
_GLOBAL_SYSTEM = (0, 0, 0, 1, 0, 0, 0, 1, 0)


def refuse_what_is_not_read(keywords: Sequence[Keyword], leave_out: Collection[str]) -> None:
    """Raise InputError for the first keyword that could change the structure, and is not read.

    Args:
        keywords: All keywords of the deck, in order.
        leave_out: Keywords that the user knows are not read, such as "*Coupling".
    """
    ignored_names = _HARMLESS_KEYWORDS | {label(name).lstrip("*") for name in leave_out}
    node_indices = [index for index, keyword in enumerate(keywords) if keyword.name == "NODE"]
    last_node_index = max(node_indices, default=-1)
    is_in_step = False
    for index, keyword in enumerate(keywords):
        if keyword.name in ("STEP", "ENDSTEP"):
            is_in_step = keyword.name == "STEP"
        if keyword.name in _PARAMETERS_BY_KEYWORD:
            _refuse_parameters(keyword)
            if keyword.name == "SYSTEM" and index < last_node_index and not _is_global_system(keyword):
                raise keyword.refusal("moves or rotates the nodes after it, which is not read; give global coordinates")
        elif keyword.name in _GENERATING_KEYWORDS:
            raise keyword.refusal(
                "makes or moves nodes or elements, which is not read; list every node and element in the file"
            )
        elif keyword.name not in ignored_names:
            _refuse_change_of_structure(keyword, is_in_step)


def _refuse_change_of_structure(keyword: Keyword, is_in_step: bool) -> None:
    """Inside a step, only a joining keyword or *MODEL CHANGE changes the structure. Outside, any keyword may."""
    is_joining = keyword.name in _JOINING_KEYWORDS
    if is_in_step and not is_joining and keyword.name != "MODELCHANGE":
        return
    effect = "joins nodes or elements" if is_joining else "may change the structure"
    raise keyword.refusal(
        f"{effect}, and is not read; if the study replaces it, or if it does not matter, give model.leave_out = "
        f'["{keyword.title}"]'
    )


def _refuse_parameters(keyword: Keyword) -> None:
    for parameter in keyword.parameters:
        if parameter not in _PARAMETERS_BY_KEYWORD[keyword.name]:
            raise keyword.refusal(f"has the parameter {_as_written(keyword, parameter)}, which is not read")
    if keyword.label("SYSTEM") not in ("", "R"):  # R stands for rectangular coordinates
        raise keyword.refusal(f"has {_as_written(keyword, 'SYSTEM')}, but only x, y and z are read")
    if not _is_zero_or_empty(keyword.label("OFFSET")):
        raise keyword.refusal(
            f"has {_as_written(keyword, 'OFFSET')}, which is not read; put the nodes on the plate's mid-surface"
        )
    if keyword.name == "SHELLGENERALSECTION" and "MATERIAL" not in keyword.parameters:
        raise keyword.refusal("gives its own stiffness, but only plates of one material and thickness are read")


def _as_written(keyword: Keyword, parameter: str) -> str:
    """A parameter and its value as the deck spells them, such as "offset=0.5"."""
    _, *entries = keyword.line.entries()
    return next(entry for entry in entries if label(entry.partition("=")[0]) == parameter)


def _is_zero_or_empty(text: str) -> bool:
    try:
        return float(text or 0) == 0
    except ValueError:
        return False


def _is_global_system(system: Keyword) -> bool:
    """Whether the points of a *SYSTEM are the origin, a point along +x, and a point in the plane z = 0 towards +y."""
    numbers = system.numbers()
    if len(numbers) not in (0, 3, 6, 9):
        return False
    with_defaults = [*numbers, *_GLOBAL_SYSTEM[len(numbers) :]]
    origin, x_axis_point, plane_point = np.reshape(with_defaults, (3, 3))
    is_along_x = x_axis_point[0] > 0 and not x_axis_point[1:].any()
    is_in_plane = plane_point[1] > 0 and plane_point[2] == 0
    return is_along_x and is_in_plane and not origin.any()
