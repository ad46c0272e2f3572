"""Makes the manual's drawings and its gallery from the product's own geometry.

    python docs/draw                     all of them
    python docs/draw cutouts "model-*"   those whose names match; "gallery" is the gallery
    python docs/draw --out DIR --png     into another folder, with a PNG copy of each drawing

It exits with 1 if a label lies on another label, or runs off its page.
"""

import argparse
import sys
from fnmatch import fnmatch
from importlib import import_module
from pathlib import Path

from gallery import write_gallery

# Each of these files has functions `drawing_NAME()` that return a `Paper`. Its name is NAME with hyphens.
SUBJECTS = (
    "girders",
    "decks",
    "sections",
    "stiffeners",
    "towers",
    "anchorages",
    "bridges",
    "local_models",
    "probes",
    "faces",
    "signs",
    "traffic",
    "connections",
)


def main() -> int:
    """Make the drawings that the command line asks for, and return the exit status."""
    parser = argparse.ArgumentParser(
        "python docs/draw", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("patterns", nargs="*", default=["*"], metavar="NAME", help="a drawing's name; * is any text")
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1], help="the folder that stands for docs")
    parser.add_argument("--png", action="store_true", help="also write each drawing as a PNG file")
    arguments = parser.parse_args()

    function_by_name = {
        name.removeprefix("drawing_").replace("_", "-"): function
        for subject in SUBJECTS
        for name, function in vars(import_module(subject)).items()
        if name.startswith("drawing_")
    }
    all_names = [*function_by_name, "gallery"]
    for pattern in arguments.patterns:
        if not any(fnmatch(name, pattern) for name in all_names):
            parser.error(f"no drawing is named '{pattern}'. The names are: {', '.join(all_names)}")

    folder = arguments.out / "drawings"
    folder.mkdir(parents=True, exist_ok=True)
    faults = []
    for name in all_names:
        if not any(fnmatch(name, pattern) for pattern in arguments.patterns):
            continue
        print(name, flush=True)
        if name == "gallery":
            write_gallery(arguments.out)
            continue
        paper = function_by_name[name]()
        faults += [f"{name}: {fault}" for fault in paper.faults()]
        paper.save_svg(folder)
        if arguments.png:
            paper.save_png(folder)
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
