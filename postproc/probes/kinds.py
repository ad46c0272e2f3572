"""From a `[[probe]]` table to its target: settle its kind, check its keys, and let that kind locate it."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ...core import InputError
from ...geometry import Structure
from .tables import MemberTarget, Probe, Target, kind_named, kind_names

_KEYS_OF_EVERY_KIND = ("name", "kind", "at", "distance", "face", "size", "compression")
_KEYS_FOR_SHELLS = ("face", "size")
# The study format's defaults for `kind`: that of the first of these keys that a probe has, or else the plain one.
_DEFAULT_KIND_BY_KEY = {"weld": "hot_spot", "member": "fibre"}
_DEFAULT_KIND = "point"


def locate_probe(given: Probe, structure: Structure) -> Target:
    """Find a probe on the model. Raises InputError, with a key that counts from the probe's table."""
    probe = _completed(given, structure)
    target = probe.locate(structure)
    _refuse_incomplete_target(target, structure)
    return target


def _completed(probe: Probe, structure: Structure) -> Probe:
    """The probe as an instance of its kind, with whatever its place gives and the study leaves open."""
    given = {key: value for key, value in probe if key in probe.model_fields_set and value is not None}
    from_place: dict[str, Any] = {}
    if isinstance(probe.at, str):
        place = structure.place(probe.at, "at")
        distance = given.get("distance", place.distance)
        given["at"] = tuple(np.add(place.origin, (distance, 0, 0)).tolist())
        from_place = {"plate": place.plate, "direction": place.direction, "face": place.face, **place.keys}
    elif probe.distance is not None and probe.member is None:
        raise InputError("applies only to a named place or a `member`. Leave it out when `at` is a point", "distance")

    kind_of_place = from_place.get("kind", _DEFAULT_KIND)
    kind_name = probe.kind or _kind_by_keys(given) or kind_of_place
    kind = kind_named(kind_name)
    _refuse_keys_of_other_kinds(given, kind, kind_name)
    _refuse_wrong_model(given, kind, structure)
    if kind.required_key not in given:
        raise InputError("is required", kind.required_key)

    if kind_name != kind_of_place:
        # A place that is read as another kind gives only its point and its plate.
        from_place = {"plate": from_place.get("plate")}
    return _as_kind(probe, kind, changes=from_place | given | {"kind": kind_name})


def _kind_by_keys(given: dict[str, Any]) -> str | None:
    for key, kind_name in _DEFAULT_KIND_BY_KEY.items():
        if given.get(key):
            return kind_name
    return None


def _refuse_keys_of_other_kinds(given_keys: Collection[str], kind: type[Probe], kind_name: str) -> None:
    added_keys = set(kind.model_fields) - set(Probe.model_fields)
    stray_keys = set(given_keys) - {*_KEYS_OF_EVERY_KIND, *kind.shared_keys, *added_keys}
    if stray_keys:
        key = min(stray_keys)
        other_kinds = " or ".join(f'"{name}"' for name in _kinds_that_take(key))
        raise InputError(f'applies only to kind = {other_kinds}, but this probe is of kind "{kind_name}"', key)


def _kinds_that_take(key: str) -> list[str]:
    names = []
    for name in kind_names():
        try:
            kind = kind_named(name)
        except InputError:  # A broken plug-in stops no other.
            continue
        if key in kind.shared_keys:
            names.append(name)
    return names


def _refuse_wrong_model(given_keys: Collection[str], kind: type[Probe], structure: Structure) -> None:
    """A kind that reads a member takes no keys for shells. Any other kind needs a model that has plates."""
    if kind.required_key == "member":
        for key in _KEYS_FOR_SHELLS:
            if key in given_keys:
                raise InputError("is for shells, but this probe reads a member. Leave it out", key)
    elif not structure.surfaces:
        raise InputError("is required, because this model has only members and no plates", "member")


def _as_kind(probe: Probe, kind: type[Probe], changes: dict[str, Any]) -> Probe:
    if isinstance(probe, kind):
        return probe.model_copy(update=changes)
    # The study has not named the kind, so the kind's class has not yet seen the table.
    values = dict(probe) | changes
    for key, field in kind.model_fields.items():
        if field.is_required() and values.get(key) is None:
            raise InputError(f'is required for a probe of kind "{values["kind"]}"', key)
    return kind.model_construct(**values)


def _refuse_incomplete_target(target: Target, structure: Structure) -> None:
    """Without its plates, a detail would be checked with no size effect, and on any material."""
    plugin = f"the plug-in '{target.probe.kind}'"
    if not target.spots:
        raise InputError(f"{plugin} must give `spots`: the points at which it reads a stress", "kind")
    has_plates_or_member = len(target.plates_read) > 0 or isinstance(target, MemberTarget)
    are_indices = all(index in range(len(structure.surfaces)) for index in target.plates_read)
    if not has_plates_or_member or not are_indices:
        raise InputError(
            f"{plugin} must give the indices of its plates in `plates_read`: a detail takes its thickness and its "
            "steel from them",
            "kind",
        )
