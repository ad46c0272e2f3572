"""Struts and webs, against arithmetic."""

import numpy as np
import pytest
from girders import box

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate
from boxgirder.postproc.uls import Flanges, shear_buckling_check, strut_check

WEB = {"depth": 2000, "thickness": 12, "length": 3000, "fy": 355}
BAR = {"area": 14900, "inertia": 85.6e6, "length": 6000, "fy": 355}


@pytest.mark.parametrize(("curve", "chi"), [("a0", 0.7253), ("a", 0.6656), ("b", 0.5970), ("c", 0.5399), ("d", 0.4671)])
def test_the_buckling_curves_at_a_slenderness_of_one(curve, chi):
    """As the ECCS curves are tabulated, recalled."""
    length = np.pi * (210000 * 85.6e6 / 14900 / 355) ** 0.5
    check = strut_check("s", 14900 * 355, **BAR | {"length": length}, curve=curve, gamma_m1=1)
    assert 1 / check.utilisation == pytest.approx(chi, abs=1e-4)


def test_a_web_with_its_flanges():
    slenderness = 2000 / (37.4 * 12 * (235 / 355) ** 0.5 * (5.34 + 4 / 1.5**2) ** 0.5)
    web = 1.37 / (0.7 + slenderness) * 355 * 24000 / 3**0.5 / 1.1
    hinges, plastic = 3000 * (0.25 + 1.6 * 600 * 40**2 / (12 * 2000**2)), 24000 * 355 * 2040 * (1 - 1e6 / 48000 / 355)
    flange = 600 * 40**2 * 355 / hinges / 1.1 * (1 - (8e9 / plastic) ** 2)
    check = shear_buckling_check("w", 2e6, **WEB, rigid_end_post=True, flanges=Flanges(600, 40, 8e9, axial=-1e6))
    assert (check.utilisation, check.notes) == (pytest.approx(2e6 / (web + flange)), ())
    spent = shear_buckling_check("w", 2e6, **WEB, rigid_end_post=True, flanges=Flanges(600, 40, 2e10))
    flanges, whole = 24000 * 355 * 2040, 24000 * 355 * 2040 + 12 * 2000**2 / 4 * 355
    assert spent.utilisation == pytest.approx(2e10 / whole + (1 - flanges / whole) * (2 * 2e6 / web - 1) ** 2)


def test_a_stiff_stiffener_leaves_the_sub_panel_to_govern():
    stiffened = shear_buckling_check("w", 1e6, **WEB, stiffeners=1, stiffener_inertia=1e10, widest_subpanel=1500)
    assert stiffened.utilisation == pytest.approx(
        shear_buckling_check("w", 0.75e6, **WEB | {"depth": 1500}).utilisation
    )


def test_they_need_no_model_and_take_the_designs_factors():
    tables = {"strut": [BAR | {"name": "s", "compression": "1 MN"}], "design": {"gamma_m1": 1.21}}
    tables |= {"shear_buckling": [WEB | {"name": "w", "shear": "-1 MN"}]}
    result = run(Study(tables | {"deflection": [{"name": "d", "deflection": -25, "span": "30 m"}]}))
    assert result["struts.s.utilisation"] == pytest.approx(1.1 * strut_check("s", 1e6, **BAR).utilisation)
    assert result["shear_buckling.w.utilisation"] == pytest.approx(
        1.1 * shear_buckling_check("w", 1e6, **WEB).utilisation
    )
    assert result["deflections.d.utilisation"] == 0.5


def test_they_read_a_cut_in_its_worst_case():
    forces = {"push": {"N": -1e6, "Vz": 1e4}, "pull": {"N": 3e6, "Vz": -2e5}}
    tables = {"cut": [{"name": "c", "x": 1000, "flip": "N"}], "strut": [BAR | {"name": "s", "cut": "c"}]}
    tables |= {"shear_buckling": [WEB | {"name": "w", "cut": "c", "flanges": {"width": 300, "thickness": 20}}]}
    result = run(box(**{"model.bays": 3, "end.end.forces": forces}, **tables))
    web = shear_buckling_check("w", 2e5, **WEB, flanges=Flanges(300, 20, 4e8, axial=3e6))
    assert result["struts.s"] == {
        "case": "push",
        "utilisation": pytest.approx(strut_check("s", 1e6, **BAR).utilisation),
    }
    assert result["shear_buckling.w"] == {"case": "pull", "utilisation": pytest.approx(web.utilisation)}


@pytest.mark.parametrize(
    ("key", "table", "said"),
    [
        ("strut", BAR | {"compression": -5}, "strut.a.compression: must be at least 0"),
        ("strut", BAR | {"compression": 5, "length": 6}, "strut.a.length: must be at least 100"),
        ("strut", BAR | {"compression": 5, "fy": None}, "strut.a.fy: is required"),
        ("strut", BAR | {"beam": "b"}, "no beam is named 'b'"),
        ("shear_buckling", WEB | {"shear": 5, "stiffeners": 2}, "stiffener_inertia: is required"),
        ("shear_buckling", WEB | {"shear": 5, "flanges": {"width": 9, "thickness": 9}}, "flanges.moment: is required"),
        ("deflection", {"probe": "p", "span": 9000}, "deflection.a.cases: is required"),
    ],
)
def test_bad_input_is_named(key, table, said):
    with pytest.raises(InputError, match=said):
        validate(Study({key: [table | {"name": "a"}]}))
