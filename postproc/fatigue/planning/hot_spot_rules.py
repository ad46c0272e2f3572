"""The rules of extrapolation that a detail's stress rests on, which its checks state among their sources."""

from collections.abc import Mapping

from ...probes.hot_spots import HotSpotProbe
from ...probes.tables import Probe
from ...scf.records import PlannedScfs
from ...stage.interface import Setup
from ..records import PlannedDetail


def hot_spot_rules(planned: PlannedDetail, probe_by_name: Mapping[str, Probe], setup: Setup) -> list[str]:
    """The rule of each hot-spot probe that the detail reads, itself or through an `[[scf]]`."""
    scf_names = [planned.scf_of(source) for source in planned.sources]
    probes_of_scfs = [scf.probe for scf in setup.find(PlannedScfs) or () if scf.name in scf_names]
    probes = [probe_by_name[name] for name in (*planned.probe_names, *probes_of_scfs)]
    return [probe.rule for probe in probes if isinstance(probe, HotSpotProbe)]
