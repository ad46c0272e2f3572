"""What later stages find of `[buckling]`."""

from ....core.arrays import Floats


class BucklingFactors(dict[str, Floats]):
    """The lowest buckling factors of each load case, in rising order."""
