"""The kinds of probe. Each is first found on the plates, as a target, and then on the mesh, as a gauge."""

from ..stress.gauge import Gauge
from ..stress.readings import Reading
from .tables import Measurement, MemberTarget, Probe, Target

__all__ = ["Gauge", "Measurement", "MemberTarget", "Probe", "Reading", "Target"]
