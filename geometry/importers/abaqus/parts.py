"""The parts, instances and assembly of an Abaqus deck. Only one mesh is read, and it must not be moved."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ....core import InputError
from .deck import Keyword

# The *PART, *ASSEMBLY or *INSTANCE that a keyword stands inside. It is None outside all of them.
_Scope: TypeAlias = Keyword | None
_FLATTEN_THE_DECK = "write the deck without parts and assemblies, with every node and element listed in its final place"


class MeshKeywords(NamedTuple):
    """The keywords that give a deck's one mesh, and the *ELSET keywords by which the assembly names sets of it."""

    of_part: list[Keyword]
    of_assembly: list[Keyword]


def keywords_of_the_mesh(keywords: Sequence[Keyword]) -> MeshKeywords:
    """Pick the keywords of the one mesh from all those of a deck, because each part numbers its nodes afresh."""
    keywords_by_scope = _keywords_by_scope(keywords)
    mesh_scope = _scope_of_the_elements(keywords_by_scope)
    if mesh_scope is None or mesh_scope.name == "ASSEMBLY":
        return MeshKeywords(of_part=keywords_by_scope[mesh_scope], of_assembly=[])

    part_keywords = list(keywords_by_scope[mesh_scope])
    instance_names = {""}  # A set of the assembly need not name an instance.
    instances = [scope for scope in keywords_by_scope if scope is not None and scope.name == "INSTANCE"]
    if instances:
        instance = _only_instance(mesh_scope, instances)
        _refuse_moved_instance(instance)
        instance_names.add(instance.label("NAME"))
        if instance is not mesh_scope:
            part_keywords += keywords_by_scope[instance]

    outer_keywords = []
    for scope, scope_keywords in keywords_by_scope.items():
        if scope is None or scope.name == "ASSEMBLY":
            outer_keywords += scope_keywords
    assembly_sets = [
        keyword for keyword in outer_keywords if keyword.name == "ELSET" and keyword.label("INSTANCE") in instance_names
    ]
    return MeshKeywords(of_part=part_keywords, of_assembly=assembly_sets)


def _keywords_by_scope(keywords: Sequence[Keyword]) -> dict[_Scope, list[Keyword]]:
    keywords_by_scope: dict[_Scope, list[Keyword]] = {None: []}
    open_scopes: list[_Scope] = [None]
    for keyword in keywords:
        if keyword.name in ("PART", "ASSEMBLY", "INSTANCE"):
            open_scopes.append(keyword)
            keywords_by_scope[keyword] = []
        elif keyword.name in ("ENDPART", "ENDASSEMBLY", "ENDINSTANCE") and len(open_scopes) > 1:
            open_scopes.pop()
        else:
            keywords_by_scope[open_scopes[-1]].append(keyword)
    return keywords_by_scope


def _scope_of_the_elements(keywords_by_scope: dict[_Scope, list[Keyword]]) -> _Scope:
    """The one scope that has elements. Raises InputError if there is none, or more than one."""
    scopes = [
        scope for scope, keywords in keywords_by_scope.items() if any(keyword.name == "ELEMENT" for keyword in keywords)
    ]
    if not scopes:
        raise InputError("has no shell elements", "file")
    if len(scopes) > 1:
        second_scope = scopes[1]
        assert second_scope is not None  # The outermost scope always comes first.
        raise second_scope.refusal(f"holds a second mesh, but only one part is read; {_FLATTEN_THE_DECK}")
    return scopes[0]


def _only_instance(mesh_scope: Keyword, instances: Sequence[Keyword]) -> Keyword:
    """The one *INSTANCE of the mesh's part. `mesh_scope` is the *PART or the *INSTANCE that lists the elements."""
    part_name = mesh_scope.label("NAME" if mesh_scope.name == "PART" else "PART")
    copies = [instance for instance in instances if instance.label("PART") == part_name]
    if not copies:
        raise mesh_scope.refusal("holds the mesh, but no *INSTANCE puts it in the assembly")
    if len(copies) > 1:
        raise copies[1].refusal(f"is a second copy of its part, but only one is read; {_FLATTEN_THE_DECK}")
    return copies[0]


def _refuse_moved_instance(instance: Keyword) -> None:
    """The data of an *INSTANCE are a translation, and then a rotation: two points on its axis, and its angle."""
    numbers = instance.numbers()
    translation = numbers[:3]
    rotation = numbers[3:]
    has_angle = len(rotation) == 7
    is_rotated = rotation[-1] % 360 != 0 if has_angle else any(rotation)
    if any(translation) or is_rotated:
        raise instance.refusal(f"moves or rotates its part, which is not read; {_FLATTEN_THE_DECK}")
