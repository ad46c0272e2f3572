import openpyxl
import pytest

from boxgirder.core import InputError
from boxgirder.core._sheet import read_sheet


def read(path, sheet=None):
    found = read_sheet(path, ["x", "name"], sheet)
    return found.numbers("x", "mm", "a length").tolist(), list(found.texts("name")) if found.has("name") else None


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
