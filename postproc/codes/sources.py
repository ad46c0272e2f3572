"""How a check gets its sources: the editions that it follows, and which of their values are confirmed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...core import Check, CodeSource
from .base import DesignCode, FatigueCurve, Joint, refuse_bad_sources


def with_sources(check: Check, sources: Iterable[CodeSource]) -> Check:
    """The check with more sources after those that it has. Each source is listed once."""
    return replace(check, sources=tuple(dict.fromkeys([*check.sources, *sources])))


def given_by_study(code: str, values: str) -> CodeSource:
    """The source of some `values` that the study gives in place of those of the design `code`."""
    return CodeSource(code, values, origin="study")


def curve_sources(code: DesignCode, curve: FatigueCurve) -> Sequence[CodeSource]:
    """The sources of an S-N curve. If a plug-in names none, its edition is stated and nothing counts as confirmed."""
    return curve.sources or [CodeSource(code.edition, "S-N curve, for which the plug-in names no source")]


def load_sources(code: DesignCode, name: str) -> Sequence[CodeSource]:
    """The sources of one of the code's load models or trains, from its optional method `load_sources`."""
    sources = _optional_sources(code, "load_sources", name)
    return sources or [CodeSource(code.edition, f"Load model {name}, for which the plug-in names no source")]


def joint_sources(code: DesignCode, joint: Joint, stress: str) -> Sequence[CodeSource]:
    """The sources of the weld scan's default category at a joint, from the code's optional method `joint_sources`."""
    sources = _optional_sources(code, "joint_sources", joint, stress)
    return sources or [CodeSource(code.edition, "Category of the joint, for which the plug-in names no source")]


def _optional_sources(code: DesignCode, method_name: str, *arguments: object) -> Sequence[CodeSource]:
    method = getattr(code, method_name, None)
    if method is None:
        return ()
    sources = method(*arguments)
    refuse_bad_sources(sources, method_name)
    return sources
