"""A model, a vehicle and two checks for a quay's bridging plate."""

from pathlib import Path

LOADS = Path(__file__).with_name("loads.toml")
