"""The order in which stages are planned, and that in which they are run."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from ...core import InputError
from ...postproc.stage import Output, Stage
from ..study.study import Study


def in_running_order(plugins: Mapping[str, Stage | Output]) -> list[str]:
    """The names of the plug-ins, each after those that its `after` names. A circle among them is refused."""
    sorter = TopologicalSorter({name: _named_in_after(plugin) for name, plugin in plugins.items()})
    try:
        return [name for name in sorter.static_order() if name in plugins]
    except CycleError as error:
        _, circle = error.args
        raise InputError(
            f"the plug-ins {', '.join(circle[:-1])} each want to run after another of them, so no order is possible; "
            "change the `after` of one"
        ) from None


def planning_order(study: Study) -> list[str]:
    """The keys of the stages, with those that add load cases as early as can be, so that no other misses a case.

    A stage that combines cases comes last among those. One that adds cases only after a check, or after they have been
    combined, is refused: its load would be left out.
    """
    stages = _stages_of(study)
    check_keys = study.origin.registry.names("checks")
    running_order = in_running_order(stages)
    adding = [key for key in running_order if hasattr(stages[key], "add_cases")]
    combining = [key for key in adding if getattr(stages[key], "combines_cases", False)]
    loading = [key for key in adding if key not in combining]
    first_keys = []
    for key in (*loading, *combining):
        needed = needed_before(key, study)
        for earlier in needed:
            if earlier in check_keys or (earlier in combining and key in loading):
                raise InputError(
                    f"adds load cases, so it cannot come after [{earlier}], which would leave them out; "
                    "change the `after` of its plug-in",
                    key,
                )
        first_keys += [*needed, key]
    return list(dict.fromkeys([*first_keys, *running_order]))


def needed_before(key: str, study: Study) -> list[str]:
    """In running order, the stages that this one's `after` names, and those that theirs name in turn."""
    stages = _stages_of(study)
    needed = set(_named_in_after(stages[key]))
    running_order = in_running_order(stages)
    for earlier in reversed(running_order):
        if earlier in needed:
            needed.update(_named_in_after(stages[earlier]))
    return [earlier for earlier in running_order if earlier in needed]


def _named_in_after(plugin: Stage | Output) -> tuple[str, ...]:
    """A tuple of one name is easily written without its comma, so a single text counts as one name."""
    return (plugin.after,) if isinstance(plugin.after, str) else tuple(plugin.after)


def _stages_of(study: Study) -> dict[str, Stage]:
    return {key: entry.stage for key, entry in study.stages.items()}
