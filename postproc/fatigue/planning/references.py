"""The keys by which one detail names another: `root` and `with_shear`."""

from collections.abc import Mapping

from ....core import InputError
from ....core.errors import suggest, within
from ...codes.eurocode.categories import BEST_ROOT
from ..records import PlannedDetail


def refuse_bad_references(planned_by_name: Mapping[str, PlannedDetail]) -> None:
    """Refuse a detail that names one that does not exist, or one that cannot serve it."""
    for name, planned in planned_by_name.items():
        detail = planned.table
        if isinstance(detail.root, str):
            with within(f"{name}.root"):
                _refuse_bad_root(planned, detail.root, planned_by_name)
        if detail.with_shear is not None:
            with within(f"{name}.with_shear"):
                _refuse_bad_shear(planned, detail.with_shear, planned_by_name)


def _refuse_bad_root(planned: PlannedDetail, root_name: str, planned_by_name: Mapping[str, PlannedDetail]) -> None:
    if root_name not in planned_by_name or root_name == planned.name:
        other_names = [name for name in planned_by_name if name != planned.name]
        raise InputError(f"no other detail is named '{root_name}'; {suggest(root_name, other_names)}")
    root_category = planned_by_name[root_name].curve.category
    if planned.table.is_eurocode and root_category > BEST_ROOT:
        raise InputError(
            f"must name a check of the root, such as a detail with type = \"8.5/3\". Detail '{root_name}' has the "
            f"category {root_category:.4g}, which is too high for a root. If the root needs no check, give root = "
            "false"
        )


def _refuse_bad_shear(direct: PlannedDetail, shear_name: str, planned_by_name: Mapping[str, PlannedDetail]) -> None:
    if shear_name not in planned_by_name:
        raise InputError(f"no detail is named '{shear_name}'; {suggest(shear_name, planned_by_name)}")
    shear = planned_by_name[shear_name]
    if not direct.code.clauses.with_shear:
        raise InputError(f"the code '{direct.table.code}' has no rule for direct stress with shear")
    if shear.table.code != direct.table.code:
        raise InputError(
            f"names a detail that is checked by another code, '{shear.table.code}'. Both details must have the same "
            "`code`"
        )
    if direct.curve.kind != "direct" or shear.curve.kind not in ("shear", "stud"):
        raise InputError(
            'must be given on a detail under direct stress, and must name a detail with the curve "shear" or "stud"'
        )
    if not (direct.has_damage_sum and shear.has_damage_sum):
        raise InputError("needs a damage sum for both details, but at least one of them has none")
