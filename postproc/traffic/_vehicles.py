"""Road vehicles, read from the data file beside this one."""

import tomllib
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class Wheel:
    """One contact patch at each of `centres` across the road from the wheel line. mm."""

    length: float
    width: float
    centres: tuple[float, ...]

    def spread(self, by: float) -> "Wheel":
        return Wheel(self.length + 2 * by, self.width + 2 * by, self.centres)


@dataclass(frozen=True)
class Axle:
    behind: float  # mm behind the front axle
    load: float  # N, on both wheels together
    wheel: Wheel


@dataclass(frozen=True)
class Vehicle:
    name: str
    axles: tuple[Axle, ...]
    track: float  # mm between the wheel lines


@dataclass(frozen=True)
class LoadModel:
    name: str
    clause: str
    use: Literal["unlimited_life", "damage"]
    vehicles: tuple[Vehicle, ...]


@cache
def road_models() -> dict[str, LoadModel]:
    data = tomllib.loads(Path(__file__).with_name("road.toml").read_text(encoding="utf-8"))
    wheels = {
        name: Wheel(item["length"], item["width"], tuple(item["centres"])) for name, item in data["wheels"].items()
    }
    models = {}
    for name, model in data["models"].items():
        vehicles = []
        for lorry in model["lorries"]:
            rows = zip(accumulate(lorry["spacings"], initial=0), lorry["loads"], lorry["wheels"], strict=True)
            axles = tuple(Axle(behind, 1000.0 * load, wheels[wheel]) for behind, load, wheel in rows)
            vehicles.append(Vehicle(lorry["name"], axles, model["track"]))
        models[name] = LoadModel(name, model["clause"], model["use"], tuple(vehicles))
    return models
