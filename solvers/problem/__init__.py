"""From a structure with its supports, links and loads to a system of equations."""
