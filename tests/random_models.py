"""Seeded random parameter sets for every girder model. Some are impossible, and must then be refused by key."""

import numpy as np

from boxgirder.core import InputError
from boxgirder.pipeline import Study


class Draw:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def size(self, low, high):
        """Whole millimetres, as people type them, or now and then any number."""
        value = float(self.rng.uniform(low, high))
        return round(value) if self.chance(0.8) else value

    def count(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def chance(self, share=0.5):
        return bool(self.rng.random() < share)

    def one_of(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def row(self, width, deepest=260):
        kind = self.one_of("trough", "trough", "flat", "tee", "angle")
        row = {"kind": kind, "count": self.count(1, max(1, min(4, int(width // 800)))), "thickness": self.size(6, 14)}
        row |= {"depth": self.size(150, deepest), "cutout": self.one_of("none", "cope", "free")}
        if kind == "trough":
            row |= {
                "top_width": self.size(220, 320),
                "bottom_width": self.size(130, 200),
                "corner_radius": self.one_of(0, 0, 25),
            }
        if kind in ("tee", "angle"):
            row |= {"flange_width": self.size(60, 140), "flange_thickness": self.size(8, 20)}
            row |= {"cutout": {"kind": row["cutout"], "height": 70}}
        return row

    def stiffened(self, width, share=0.7, **options):
        return {"thickness": self.size(8, 25), "stiffeners": [self.row(width, **options)] if self.chance(share) else []}

    def section(self, crossfall, overhangs=True, crown=None):
        half, depth = self.size(1200, 2200), self.size(1200, 1800)
        foot, wing = (
            half - self.one_of(0, self.size(100, 500)),
            self.size(300, 800) if overhangs and self.chance() else 0,
        )
        points = {
            "A": [-half, 0],
            "B": [half, 0],
            "C": [foot, -depth],
            "D": [-foot, -depth - self.one_of(0, 0, self.size(20, 200))],
        }
        plates = [
            {"name": "deck", "start": [-half - wing, 0], "end": [half + wing, 0], **self.stiffened(2 * half, 0.9)},
            {"name": "right", "start": "B", "end": "C", **self.stiffened(depth, 0.4)},
            {"name": "bottom", "start": "D", "end": "C", **self.stiffened(2 * foot)},
            {"name": "left", "start": "A", "end": "D", **self.stiffened(depth, 0.4)},
        ]
        if self.chance(0.25):
            y = self.size(-400, 400)
            plates.append(
                {
                    "name": "inner",
                    "start": [y, 0],
                    "end": [y, float(np.interp(y, [-foot, foot], [points["D"][1], -depth]))],
                    "thickness": 10,
                }
            )
        radii = {name: self.size(80, 250) for name in "CD" if self.chance(0.3)}
        return {
            "points": points,
            "plate": plates,
            "radii": radii,
            "crossfall": crossfall,
            **({} if crown is None else {"crown": crown}),
        }

    def diaphragm(self, top):
        table = {"thickness": self.size(8, 16)}
        if self.chance():
            table["zones"] = [{"along": top, "depth": self.size(200, 500), "thickness": 20}]
        if self.chance(0.6):
            shape = (
                {"radius": self.size(60, 200)}
                if self.chance()
                else {"width": self.size(300, 500), "height": self.size(250, 400), "radius": self.size(60, 125)}
            )
            table["holes"] = [
                shape | ({"ring": {"width": self.size(80, 140), "thickness": 8}} if self.chance() else {})
            ]
        sizes = {"depth": self.size(60, 130), "thickness": 10, "side": self.one_of("front", "back", "both")}
        table["stiffeners"] = [{"y": self.size(-500, 500), **sizes}] * self.chance(0.4) + [
            {"z": self.size(-800, -500), **sizes}
        ] * self.chance(0.3)
        return table

    def girder(self, **options):
        zones = [
            {"plates": "deck", "start": self.size(100, 500), "end": self.size(600, 1400), "extra": 4}
        ] * self.chance(0.4)
        insert = {
            "plates": ["bottom", "right"],
            "origin": 2,
            "start": -80,
            "end": 80,
            "near": "C",
            "reach": self.size(200, 500),
            "extra": 5,
        }
        return {
            "section": self.section(**options),
            "diaphragm": self.diaphragm("deck"),
            "zones": zones + [insert] * self.chance(0.4),
        }

    def cross_girder(self, half, deepest, crossfall):
        width = self.size(1000, 1800)
        depth = [[0, deepest], [self.size(0.3 * half, 0.8 * half), deepest], [half, self.size(0.75 * deepest, deepest)]]
        plates = {name: self.stiffened(width, 0.6, deepest=200) for name in ("top", "web", "bottom")}
        zones = [
            {"plates": self.one_of("top", "web", "bottom"), "start": 0, "end": self.size(500, 2000), "extra": 6}
        ] * self.chance()
        return {"width": width, "depth": depth, "crossfall": crossfall, "zones": zones, **plates}

    def model(self, kind):
        fall = self.one_of(0, 0.02, 0.025)
        bays = {
            "bays": self.count(1, 2),
            "diaphragm_spacing": self.size(1500, 3000),
            "overhang": self.one_of(0, self.size(200, 800)),
        }
        if kind == "box_girder":
            return bays | self.girder(crossfall=fall, crown=self.one_of(None, 0))
        if kind == "cross_girder":
            half = self.size(3000, 6000)
            return self.cross_girder(half, self.size(1400, 2400), fall) | {
                "diaphragm": self.diaphragm("top") | {"at": [self.size(300, 0.9 * half)]}
            }
        if kind == "orthotropic_deck":
            row = next(row for row in iter(lambda: self.row(2400), None) if row["kind"] in ("trough", "flat"))
            key, cutout = row.pop("kind") + "s", row.pop("cutout")
            diaphragm = self.diaphragm("deck") | {"depth": self.size(900, 1300), "cutout": cutout}
            return bays | {
                "overhang": None,
                "deck_thickness": self.size(12, 20),
                key: row | {"spacing": self.size(500, 700)},
                "diaphragm": diaphragm,
            }
        twins, spacing = self.chance(), self.size(2000, 3000)
        girder = {"name": "north", **self.girder(crossfall=fall, crown=None if twins else 0)}
        if twins:
            # The section's deck falls from its inner edge, which must lie on the cross girder's top.
            y = self.size(3300, 3800)
            girder |= {"y": y, "twin": "south", "z": -fall * (y + girder["section"]["plate"][0]["start"][0])}
        half = 7500 if twins else 3800
        cross = self.cross_girder(half, self.size(2700, 3000), fall) | {
            "at": [self.one_of(spacing, self.size(1000, 2500))]
        }
        cross["diaphragm"] = {"thickness": 10, "at": [self.size(100, half)]}
        return {"bays": 2, "diaphragm_spacing": spacing, "girder": [girder], "cross_girder": cross}


KINDS = ("box_girder", "cross_girder", "bridge_deck", "box_girder", "orthotropic_deck")


def valid_model(seed):
    """The first set from this seed that its model accepts: the study, its structure, and the refusals before it."""
    draw, kind, refusals = Draw(seed), KINDS[seed % len(KINDS)], []
    while True:
        model = {key: value for key, value in draw.model(kind).items() if value is not None}
        try:
            study = Study({"model": {"kind": kind, **model}, "mesh": {"size": draw.size(150, 500)}})
            return study, study.model.build(), refusals
        except InputError as error:
            refusals.append(error)
