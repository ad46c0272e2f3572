"""Small studies as dicts, and a way to call the command line."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from boxgirder.pipeline import Study
from boxgirder.pipeline.cli.main import main

ALL = ["ux", "uy", "uz", "rx", "ry", "rz"]


def needs(program, package):
    """Skips a test where the program is absent, but never in CI."""
    absent = not shutil.which(program) and not os.environ.get("CI")
    return pytest.mark.skipif(absent, reason=f"needs {program}: apt-get install {package}")


def case(name):
    """One of the study files in cases/."""
    return Study.load(Path(__file__).with_name("cases") / f"{name}.toml")


def rectangle(name, corner, first, second, thickness=10, **more):
    """A plate from one corner and its two sides."""
    steps = [(0, 0), (1, 0), (1, 1), (0, 1)]
    corners = [[c + i * a + j * b for c, a, b in zip(corner, first, second, strict=True)] for i, j in steps]
    return {"name": name, "corners": corners, "thickness": thickness, **more}


def plates(*items, size=50, **tables):
    return Study({"model": {"kind": "plates", "plate": list(items)}, "mesh": {"size": size}, **tables})


def probe(name, at, face="mid", direction=(1, 0, 0), **more):
    return {"name": name, "at": list(at), "direction": list(direction), "face": face, **more}


def cantilever(**changes):
    """1000 x 100 x 10, clamped at x = 0, with 100 N downwards at its tip."""
    return plates(
        rectangle("strip", (0, -50, 0), (1000, 0, 0), (0, 100, 0), material={"poisson_ratio": 0}),
        size=25,
        support=[{"box": [[0, -50, 0], [0, 50, 0]], "fix": ALL}],
        load=[{"case": "tip", "box": [[1000, -50, 0], [1000, 50, 0]], "force": [0, 0, -100]}],
        probe=[probe("middle", (500, 0, 0), "top")],
    ).changed(changes)


def small_deck(**changes):
    return Study(
        {
            "model": {
                "kind": "orthotropic_deck",
                "bays": 3,
                "diaphragm_spacing": "2 m",
                "deck_thickness": 16,
                "surfacing": 12,
                "troughs": {
                    "count": 3,
                    "spacing": 600,
                    "top_width": 300,
                    "bottom_width": 150,
                    "depth": 250,
                    "thickness": 8,
                },
                "diaphragm": {"thickness": 12, "depth": 600},
            },
            "mesh": {"size": 150},
            "probe": [{"name": "A", "at": "A"}],
            "traffic": {"road": ["FLM2", "FLM3"], "offsets": [0, 150], "wheels": "one_side"},
        }
    ).changed(changes)


def command(capsys, *words):
    """The exit status, standard output and standard error of one call."""
    with pytest.raises(SystemExit) as ended:
        main([str(word) for word in words])
    return ended.value.code, *capsys.readouterr()


def started(words):
    """A process that Ctrl-C can stop, even where the tests run in the background and ignore it."""

    def heed():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    return subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, preexec_fn=heed)
