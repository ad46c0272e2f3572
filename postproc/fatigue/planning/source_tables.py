"""Which sources of stress a detail has: those that it lists, and those that its other keys stand for."""

from collections.abc import Collection, Mapping

from ....core import InputError
from ....core.errors import suggest
from ....core.sheets.headings import folded
from ...probes.tables import Probe
from ..sources.base import SourceKeys
from ..sources.cases import CaseSource
from ..sources.probes import ProbeSource
from ..sources.ranges import RangeSource
from ..tables import Detail, SourceTable


def source_tables(detail: Detail, probe_by_name: Mapping[str, Probe], warnings: list[str]) -> dict[str, SourceTable]:
    """The table of each source, by the key that an error in it is reported at.

    Args:
        detail: Its keys `source`, `global`, `local` and `probe` each give sources.
        probe_by_name: Every probe of the study.
        warnings: Any doubt is added to these.
    """
    table_by_key: dict[str, SourceTable] = {}
    for index, table in enumerate(detail.source):
        if isinstance(table, CaseSource):
            table = table.model_copy(update={"name": table.name or detail.name})
        table_by_key[f"source.{index}"] = table
    if detail.on_global is not None:
        table_by_key["global"] = RangeSource.model_construct(part="global", ranges=detail.on_global)
    if detail.on_local is not None:
        table_by_key["local"] = RangeSource.model_construct(part="local", ranges=detail.on_local)

    if detail.probe:
        table_by_key["probe"] = ProbeSource(name=detail.probe)
    elif _reads_probe_of_its_name(detail, table_by_key.values(), probe_by_name, warnings):
        table_by_key["probe"] = ProbeSource(name=detail.name)

    for key, table in table_by_key.items():
        name = probe_name_of(table)
        if name is not None and name not in probe_by_name:
            raise InputError(f"no probe is named '{name}'; {suggest(name, probe_by_name)}", key)
    return {key: _with_default_part(table, probe_by_name) for key, table in table_by_key.items()}


def probe_name_of(table: SourceKeys) -> str | None:
    """The name of the probe that a source reads, under traffic or in a static case. None if it reads no probe."""
    if isinstance(table, ProbeSource | CaseSource):
        return table.name
    return None


def _reads_probe_of_its_name(
    detail: Detail, tables: Collection[SourceTable], probe_names: Collection[str], warnings: list[str]
) -> bool:
    """The probe that has the detail's name gives the local stress, unless another source does."""
    if not tables and not detail.spectrum:
        return True
    if any(probe_name_of(table) is not None for table in tables):
        return False
    if detail.name not in probe_names:
        for name in probe_names:
            if folded(name) == folded(detail.name):
                warnings.append(
                    f"does not read the probe '{name}', because the two names are spelt differently. To add the "
                    "probe's stress, give `probe`"
                )
        return False
    if any(table.part == "local" for table in tables):
        warnings.append(
            "has a local stress of its own, so the probe with the same name is left out. To add the probe's stress, "
            "give `probe`"
        )
        return False
    return True


def _with_default_part(table: SourceTable, probe_by_name: Mapping[str, Probe]) -> SourceTable:
    """A probe on a member of a whole bridge reads a global stress, unless the study says otherwise."""
    is_on_member = isinstance(table, ProbeSource) and probe_by_name[table.name].member
    if is_on_member and "part" not in table.model_fields_set:
        return table.model_copy(update={"part": "global"})
    return table
