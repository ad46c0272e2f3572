"""The colours of every picture."""

INK = "#1c2430"
BLUE = "#1f4e9c"
RED = "#c62828"
GREEN = "#2e7d32"
GREY = "#98a2b3"
PALE = "#d5d8dc"
# Of a utilisation above one.
FAILING = "#e040fb"
