"""The gallery: a picture, a sentence and a command for each bundled study. Nothing is meshed or solved."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np
from paper import AMBER, BLUE, GREY, RED, STEEL, Paper
from shapes import draw_members, draw_plates, points_of
from view import View, seen_from

from boxgirder.geometry import Plate, Structure
from boxgirder.pipeline import Study

_WIDTH = 480
_HEIGHT = 250
_BOX = (12, 12, _WIDTH - 12, _HEIGHT - 12)
_FROM_ABOVE = seen_from(-128, 24)
_FROM_BELOW = seen_from(-125, -24)
_INTRODUCTION = """# Gallery

These studies come with boxgirder, and each one runs by its name. `boxgirder init NAME` copies a study to a file that
you can edit. The pictures show the mid-surfaces of the plates. Where a box is shown open, some of its plates are left
out of the picture only. Of a long deck, the picture shows the first bays.

<!-- Written by `python docs/draw gallery` from docs/draw/gallery.toml. Do not edit. -->
"""


def write_gallery(docs: Path) -> None:
    """Write gallery.md in the folder `docs`, and its pictures in drawings/gallery."""
    groups = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    folder = docs / "drawings" / "gallery"
    folder.mkdir(parents=True, exist_ok=True)
    parts = [_INTRODUCTION]
    for heading, entries in groups.items():
        parts.append(f"## {heading}\n")
        for name, entry in entries.items():
            study = Study.load(name)
            paper = Paper(name, _HEIGHT, width=_WIDTH)
            if study.has_model:
                _draw_structure(paper, study.model.build(), entry)
            elif name == "stay-lambda":
                _draw_influence_lines(paper, study)
            else:
                _draw_given_ranges(paper, study)
            paper.save_png(folder, magnification=1.25)
            parts.append(f"### {name}\n")
            parts.append(f"![{study.title}](drawings/gallery/{name}.png)\n")
            parts.append(f"{entry['text']}\n")
            parts.append(f"```sh\nboxgirder {entry.get('command', 'run')} {name}\n```\n")
    (docs / "gallery.md").write_text("\n".join(parts), encoding="utf-8")


def _colour_of(plate: Plate) -> str:
    is_transverse = any(word in plate.name for word in ("diaphragm", "gusset", "anchor", "cheeks"))
    return AMBER if is_transverse or plate.name.startswith("tee") else STEEL


def _draw_structure(paper: Paper, structure: Structure, entry: dict[str, Any]) -> None:
    skeleton = structure.skeleton
    if skeleton and not structure.plates:
        view = View(paper, _BOX, skeleton.points, seen_from(-140, 14))
        draw_members(view, skeleton)
        for point in skeleton.points[skeleton.fixed[:, 2]]:
            view.support(point)
        return
    left_out = tuple(entry.get("left_out", ()))
    plates = [plate for plate in structure.plates if not plate.name.startswith(left_out)]
    axes = _FROM_BELOW if entry.get("from_below") else _FROM_ABOVE
    points = points_of(plates)
    points[:, 0] = np.minimum(points[:, 0], entry.get("up_to_x", np.inf))
    view = View(paper, _BOX, points, axes)
    draw_plates(view, plates, _colour_of, width=0.25)
    if skeleton:
        draw_members(view, skeleton)


def _draw_influence_lines(paper: Paper, study: Study) -> None:
    axes = paper.figure.add_axes((0.16, 0.2, 0.8, 0.75), xlabel="x [m]", ylabel="MPa per kN")
    sources = {detail["name"].split(",")[0]: detail["source"] for detail in study.data["detail"] if "source" in detail}
    for (name, source), colour in zip(sources.items(), (BLUE, RED), strict=True):
        metres = [float(str(x).removesuffix(" m")) for x in source["x"]]
        axes.plot(metres, source["mpa_per_kn"], color=colour, label=name)
    axes.legend(frameon=False)


def _draw_given_ranges(paper: Paper, study: Study) -> None:
    """The global and the local stress range that the study gives for its first detail."""
    axes = paper.figure.add_axes((0.13, 0.12, 0.84, 0.83), ylabel="Stress range [MPa]")
    detail = study.data["detail"][0]
    trains = list(detail["local"])
    global_ranges = np.array([detail["global"][train] for train in trains])
    axes.bar(trains, global_ranges, color=GREY, label="global")
    axes.bar(trains, list(detail["local"].values()), bottom=global_ranges, color=AMBER, label="local")
    axes.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.33, 1))
