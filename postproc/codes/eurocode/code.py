"""The Eurocodes as a design code plug-in."""


class Eurocode:
    """EN 1993-1-9:2005 with EN 1993-2:2006, and the traffic of EN 1991-2:2003."""
