"""The colours of every picture."""

INK, BLUE, RED, GREEN = "#1c2430", "#1f4e9c", "#c62828", "#2e7d32"
GREY, PALE = "#98a2b3", "#d5d8dc"
# Of a utilisation above one.
FAILING = "#e040fb"
