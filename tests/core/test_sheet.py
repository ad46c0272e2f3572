import random

import openpyxl
import pytest

from boxgirder.core import InputError
from boxgirder.core.sheets import cells as _cells
from boxgirder.core.sheets.sheet import read_sheet


def read(path, sheet=None):
    table = read_sheet(path, ["x", "name"], sheet)
    return table.numbers("x", "mm", "a length").tolist(), list(table.texts("name")) if table.has("name") else None


def saved(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return tmp_path / "t.csv"


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    return tmp_path / "t.xlsx"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "x,name\n1.5,été\n-20,b\n",
        "X (cm);NAME\r\n0,15;été\r\n-2;b\r\n",
        "Name\tx [mm]\nété\t1,5\nb\t-20",
        "sep=;\nMy table, as sent;\n;\nx [mm];name;\n\n1,5;été;\n;;\n-20;b;\n\n",
        ',"x [m]", "name",note\n,"0,0015", été\n,-2E-2 ,b,read later\n',
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    assert read(saved(tmp_path, text, encoding)) == ([1.5, -20], ["été", "b"])


def test_one_column_may_have_decimal_commas(tmp_path):
    assert read(saved(tmp_path, "x\n1,5\n2\n")) == ([1.5, 2], None)


def test_a_workbook_gives_the_same(tmp_path):
    rows = [["My table"], [], [None, "X [cm]", "Name"], [None, 0.15, "été"], [], [None, "-2", "b"]]
    assert read(workbook(tmp_path, notes=[["nothing"]], data=rows)) == ([1.5, -20], ["été", "b"])
    both = workbook(tmp_path, one=rows, two=[["x"], [1.25]])
    assert read(both, "two") == ([1.25], None)
    for sheet, said in ((None, "choose one with `sheet`"), ("tow", "did you mean 'two'")):
        with pytest.raises(InputError, match=said):
            read(both, sheet)
    with pytest.raises(InputError, match="row 3, column 'x': is empty"):
        read(workbook(tmp_path, data=[["x", "name"], [1, "a"], ["=A2+1", "never worked out"]]))
    both.write_bytes(b"PK broken")
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        read(both)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("x,name\n1,a\n\n,b\n", "row 4, column 'x': is empty"),
        ("x,name\n1\n", "row 2, column 'name': is empty"),
        ("x,name\nn/a,a\n", "row 2, column 'x': 'n/a' is not a number"),
        ("x,name\nnan,a\n", "row 2, column 'x': 'nan' is not a number"),
        ("x;name\n1 250,5;a\n", "row 2, column 'x': '1 250,5' is not a number"),
        ("x [kN],name\n1,a\n", "column 'x': wrong unit"),
        ("x,name\n1,5,a\n", "row 2, column 3: 'a' stands under no heading"),
        ("x;name\n1,5;a\n2,5;a\n1.250;b\n", "row 4, column 'x': '1.250' has another decimal mark"),
        ("x;name\n3.750;a\n", "row 2, column 'x': '3.750' may have a decimal mark or a thousands"),
        ('x,name\n"3,750",a\n', "row 2, column 'x': '3,750' may have"),
        ("x;name,note\n1;a,b\n", "row 1: is divided by"),
        ("x,X\n1,2\n", "row 1: has the heading 'x' twice"),
        ("x,name\n", "has no rows"),
        ("1,2\n", "has no header"),
        ("", "has no header"),
    ],
)
def test_doubtful_tables_are_refused_with_their_place(tmp_path, text, said):
    with pytest.raises(InputError, match=rf"t\.csv: {said}"):
        read(saved(tmp_path, text))


def test_a_point_between_tabs_or_in_a_workbooks_text_may_be_a_thousands_separator(tmp_path):
    assert read(workbook(tmp_path, a=[["x"], [12.345]]))[0] == [12.345]
    for path in (saved(tmp_path, "x\tname\n500.000\ta"), workbook(tmp_path, a=[["x"], ["500.000"]])):
        with pytest.raises(InputError, match=r"row 2, column 'x': '500\.000' may have"):
            read(path)


def test_formulas_that_were_never_worked_out_are_no_blank_row(tmp_path):
    with pytest.raises(InputError, match="row 3: has formulas with no values"):
        read(workbook(tmp_path, a=[["x"], [1], ["=A2+1"], [3]]))


def stresses(tmp_path, text, heading="range"):
    return read_sheet(saved(tmp_path, text), [heading, "cycles"]).numbers(heading, "MPa", "a stress").tolist()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("range,cycles,remark\n60,500,000\n", "row 2, column 'cycles': '500,000' may be one number"),
        ("range,cycles,remark\n70,20,old\n60,500,250\n", "row 3, column 'cycles': '500,250' may be one number"),
        ("range,cycles,remark\n60,5,1000000\n", "may be one number"),
        ("range,cycles,mean\n60,500,000\n", "'500,000' may be one number"),
        ("range,cycles,who,when\n70,20,me,now\n60,1,250,me\n", "'1,250' may be one number"),
        ('range,cycles,remark\n60,5,"\n70,6,"\n80,7,\n', "row 2: has a quote that is not closed"),
        ('range,cycles,remark\n60,5,"5 inch\n70,6,b\n', "row 2: has a quote that is not closed"),
        ("Stresses in ksi\nrange,cycles\n6,5\n", "the title says 'ksi'"),
        ("kPa,-\nrange,cycles\n6,5\n", "the title says 'kPa'"),
        ("range [mPa],cycles\n6,5\n", "did you mean 'MPa'"),
        ("range [N/Mm2],cycles\n6,5\n", "did you mean 'mm'"),
        ("range,cycles\n6%,5\n", "'6%' is not a number"),
        ("range,cycles\n1_000,5\n", "'1_000' is not a number"),
        ("range,cycles\n1e400,5\n", "'1e400' is not a number"),
        ("range,cycles\n" + "1," * 600_000, "a line of over a million characters"),
    ],
    ids=lambda text: text[:40],
)
def test_what_would_be_misread_is_refused(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        stresses(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("range,cycles,mean\n60,500,120\n70,20,5\n", [60, 70]),
        ("range,cycles,remark\n60.5,5000,2019\n", [60.5]),
        ("range;cycles;remark\n60;500;000\n", [60]),
        ('range,cycles,remark\n60,5,"two\nlines, of text"\n70,6,\n', [60, 70]),
        ("E = 210 GPa\nrange,cycles\n60,5\n", [60]),
        ("Converted from ksi\nrange [Mpa],cycles\n60,5\n", [60]),
        ('"range\n(KN/m2)",cycles\n60,5\n', [0.06]),
        ("range [10^3 kPa],cycles\n60,5\n", [60]),
        ("range [10⁶ Pa],cycles\n60,5\n", [60]),
    ],
)
def test_what_is_in_no_doubt_is_read(tmp_path, text, expected):
    assert stresses(tmp_path, text) == expected


@pytest.mark.parametrize("heading", ["stress_kPa", "stress in ksi", "stress/Pa", "S11 (kPa) top", "SG1_ue", "F kN"])
def test_a_unit_outside_brackets_is_not_passed_over(tmp_path, heading):
    with pytest.raises(InputError, match="would be read in MPa, but its heading says"):
        stresses(tmp_path, f"{heading}\n60\n", heading)


@pytest.mark.parametrize("heading", ["stress_MPa", "restraint", "axle 100 kN", "tie bar", "SG (2a)", "SG [1]"])
def test_other_words_in_a_heading_are_no_unit(tmp_path, heading):
    assert stresses(tmp_path, f"{heading};SG (2b);SG [2]\n60;1;1\n", heading) == [60]


def test_a_length_is_not_a_pure_number_nor_in_the_unit_of_its_name(tmp_path):
    for heading, name in (("x [-]", "x"), ("x_m", "x_m"), ("Station in ft", "Station in ft")):
        with pytest.raises(InputError, match=r"wrong unit|would be read in mm"):
            read_sheet(saved(tmp_path, f"{heading}\n5\n"), [name]).numbers(name, "mm", "a length")


def test_counts(tmp_path):
    def counts(text):
        return read_sheet(saved(tmp_path, text), ["range", "cycles"]).counts("cycles").tolist()

    assert counts("range;cycles\n60,5;1,250\n") == [1.25]
    assert counts("range,cycles [10^6]\n60,2.5\n") == [2.5e6]
    for text, said in (("range;cycles\n60;500,000\n", "thousands separator"), ("range,cycles [%]\n60,5\n", "a share")):
        with pytest.raises(InputError, match=said):
            counts(text)


def test_a_workbooks_numbers_say_nothing_of_the_marks_in_its_text(tmp_path):
    with pytest.raises(InputError, match=r"'500\.000' may have"):
        read(workbook(tmp_path, a=[["x"], [60.5], ["500.000"]]))


@pytest.mark.parametrize("heading", ["share", "share [%]", "share [-]"])
def test_a_cell_that_shows_per_cent_is_divided_by_100_once(tmp_path, heading):
    book = openpyxl.load_workbook(path := workbook(tmp_path, a=[[heading], [0.05]]))
    book["a"]["A2"].number_format = "0.0%"
    book.save(path)
    assert read_sheet(path, ["share"]).numbers("share", "", "a number") == pytest.approx([0.05])


@pytest.mark.parametrize("seed", range(8))
def test_a_table_is_the_same_wherever_its_blocks_end(tmp_path, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(_cells, "_BLOCK_CHARACTERS", rng.randint(1, 400))
    monkeypatch.setattr(_cells, "_BLOCK_CELLS", rng.randint(1, 50))
    forms = ["{},a,"] * 30 + ["{},a", '"{}", a ,"two\nlines"', "{},a,,,", "", ",,"]
    rows = [(rng.choice(forms), rng.uniform(-9, 9)) for _ in range(600)]
    text = "x,name,note\n" + "\n".join(form.format(x) for form, x in rows)
    sheet = read_sheet(saved(tmp_path, text), ["x", "name"])
    expected = {number: x for number, (form, x) in enumerate(rows, 2) if "{}" in form}
    assert dict(zip(sheet.rows, sheet.numbers("x", "mm", "a length"), strict=True)) == expected
    assert set(sheet.texts("name")) == {"a"}
    for last, said in (
        ("oops,a", "row 602, column 'x': 'oops'"),
        ('"1,5",a', "row 602, column 'x': '1,5' has another"),
    ):
        with pytest.raises(InputError, match=said):
            read(saved(tmp_path, f"{text}\n{last}"))


def test_numbers_above_the_header_draw_a_warning_and_a_title_does_not(tmp_path):
    def warnings(above):
        return read_sheet(saved(tmp_path, f"{above}\nrange,cycles\n70,6\n"), ["range", "cycles"]).warnings

    assert warnings("Rate,100\nSpan 2") == ()
    assert "from its header in row 3, and the numbers in row 2 are left out" in warnings("range,cycle\n60,5")[0]
