"""`[traffic]`: what crosses the bridge, and the driving of it over a model."""
