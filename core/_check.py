"""The record of one design check, with enough of its working to be followed by hand."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """One input or intermediate value; `formula` is empty for an input."""

    label: str
    value: float
    unit: str = ""
    formula: str = ""


@dataclass(frozen=True)
class Check:
    """A verification that is met when its utilisation is at most one."""

    name: str
    clause: str
    utilisation: float
    steps: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return bool(self.utilisation <= 1.0)
