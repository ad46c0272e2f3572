"""A mesh file is read rightly, or refused by name."""

import meshio
import numpy as np
import pytest
from mesh_files import grid, mesh_study

from boxgirder.core import InputError
from boxgirder.geometry.importers.mesh_files import included_files
from boxgirder.pipeline import Study, run, validate

# A cantilever of 1000 x 100 x 10 in 20 elements. Its nodes take lines 2 to 34, and its elements 36 to 55.
POINTS, CORNERS = grid(lambda s, t: (1000 * s, 100 * t, 0 * s), 10, 2)
NODE_LINES = [f"{number}, {x}, {y}, {z}\n" for number, (x, y, z) in enumerate(POINTS, 1)]
ELEMENT_LINES = [", ".join(map(str, [number, *row + 1])) + "\n" for number, row in enumerate(CORNERS, 1)]
NODES = "*Node\n" + "".join(NODE_LINES)
HEADER = "*Element, type=S4R, elset=strip\n"
INNER, OUTER = "".join(ELEMENT_LINES[:12]), "".join(ELEMENT_LINES[12:])
FLAT = NODES + HEADER + INNER + OUTER
UNNAMED = FLAT.replace(", elset=strip", "")
PART = f"*Part, name=P\n{FLAT}*Shell Section, elset=strip, material=steel\n10., 5\n*End Part\n"


def assembly(placing="", more=""):
    return f"*Assembly, name=A\n*Instance, name=P-1, part=P\n{placing}*End Instance\n{more}*End Assembly\n"


def study_of(folder, files, group="strip", **model):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return Study(
        {
            "model": {"kind": "mesh", "file": str(folder / next(iter(files))), "groups": {group: 10}, **model}
            | {"material": {"poisson_ratio": 0}},
            "support": [{"box": [[0, -1000, -1000], [0, 1000, 1000]], "fix": "all"}],
            "load": [{"case": "weight", "self_weight": True}],
        }
    )


def assert_is_the_cantilever(study):
    result = run(study)
    assert result["mesh.mass"] == pytest.approx(7.85)
    sag = 7.85 * 9.81 * 1000**3 / (8 * 210000 * 1e5 / 12)
    assert result["cases.weight.max_displacement"] == pytest.approx(sag, rel=0.005)
    return result


READ = {
    "a comment among the elements": NODES + HEADER + INNER + "** outer part\n\n" + OUTER,
    "a comment among the nodes": FLAT.replace(NODE_LINES[7], "** here\n" + NODE_LINES[7]),
    "two blocks of nodes": FLAT.replace(NODE_LINES[7], "*NODE, NSET=more\n" + NODE_LINES[7]),
    "two blocks of one set": NODES + HEADER + INNER + HEADER.upper() + OUTER,
    "beams first": NODES + "*Element, type=B31\n50, 31, 32\n" + HEADER + INNER + OUTER,
    "a keyword that runs on": FLAT.replace("S4R, elset", "s4r,\n el set"),
    "an element that runs on": FLAT.replace(ELEMENT_LINES[0], "1, 1, 4,\n5, 2\n"),
    "coordinates left out, a normal, Fortran's exponent": FLAT.replace(NODE_LINES[0], "1, , 0\n").replace(
        NODE_LINES[1], "2, 0, 5.D1, 0, 0, 0, 1\n"
    ),
    "a title like a keyword": "*Heading\nElement, and nodes\n" + FLAT,
    "a set given twice": UNNAMED + "*Elset, elset=strip, generate\n1, 19, 2\n*Elset, elset=Strip, generate\n2, 99, 2\n",
    "a set of sets": UNNAMED + '*Elset, elset=a, generate\n1, 9\n11, 20\n*Elset, elset="strip"\nA, 10\n',
    "a set before its elements": "*Elset, elset=strip, generate\n1, 20, 1\n" + UNNAMED,
    "a reference point": PART + assembly(more="*Node\n1, 5, 5, 5\n*Nset, nset=rp\n1,\n"),
    "a name in the part and the assembly": PART + assembly(more="*Elset, elset=strip, instance=P-1\n1, 2\n"),
    "a set of the assembly": f"*Part, name=P\n{UNNAMED}*End Part\n"
    + assembly(more="*Elset, elset=strip, instance=P-1, generate\n1, 20, 1\n"),
    "a mesh in its instance": "*Part, name=P\n*End Part\n" + assembly(FLAT),
    "an instance moved by nothing": PART + assembly("0., 0., 0.\n0., 0., 0., 0., 0., 1., 0.\n"),
    "the global system": "*System\n0, 0, 0, 1, 0, 0\n" + FLAT + "*System\n5, 0, 0\n",
    "no offset, and a whole analysis": FLAT + "*Shell Section, elset=strip, material=s, offset=0.\n10\n*Material, "
    "name=s\n*Elastic\n1, 0\n*Boundary\n1, 1, 6\n*Step\n*Buckle\n3\n*Cload\n31, 1, 5\n*Energy Print\n*End Step\n",
}
REFUSED = {
    r"56: \*Elgen makes or moves": FLAT + "*Elgen, elset=strip\n1, 2, 1, 1\n",
    r"56: \* N GEN makes or moves": FLAT + "* N GEN\n1, 9\n",
    r"1: \*System moves or rotates": "*System\n0., 0., 0., 1., 0., 0.\n0., 0., 1.\n" + FLAT,
    r"1: \*Node has system=C": FLAT.replace("*Node", "*Node, system=C"),
    r"35: \*Element has the parameter offset=5": FLAT.replace("S4R", "S4R, offset=5"),
    r"35: \*Element is of type CAX4P": FLAT.replace("S4R", "CAX4P"),
    r"56: \*Element is of type R3D3": FLAT + "*Element, type=R3D3\n90, 1, 2, 4\n",
    r"56: \*Shell Section has offset=0.5": FLAT + "*Shell Section, elset=strip, material=s, offset=0.5\n10\n",
    r"56: \*Shell Section has OFFSET=SNEG": FLAT + "*Shell Section, elset=strip,\nOFFSET=SNEG\n10\n",
    r"56: \*Shell Section has the parameter composite": FLAT + "*Shell Section, elset=strip, composite\n5, 3, s\n",
    r"56: \*Shell General Section gives its own": FLAT + "*Shell General Section, elset=strip\n1, 2, 3\n",
    r"56: \*Tie joins": FLAT + "*Tie, name=t\na, b\n",
    r"57: \*Model Change may change": FLAT + "*Step\n*Model Change, remove\n1\n*End Step\n",
    r"56: \*Novelty may change": FLAT + "*Novelty\n",
    r"63: \*Instance is a second copy": PART + assembly(more="*Instance, name=P-2, part=P\n0, 300, 0\n*End Instance\n"),
    r"61: \*Instance moves or rotates": PART + assembly("0., 300., 0.\n"),
    r"61: \*Instance moves or rotates its": PART + assembly("0., 0., 0.\n0., 0., 0., 1., 0., 0., 90.\n"),
    r"60: \*Part holds a second mesh": PART + PART.replace("name=P", "name=Q") + assembly(),
    r"1: \*Part holds the mesh, but no": PART.replace("name=P", "name=Q") + assembly(),
    r"56: \*Element gives element 1 a second time": FLAT + ELEMENT_LINES[0],
    r"57: \*Node gives node 1 a second time": FLAT + "*Node\n1, 0, 0, 9\n",
    r"56: \*Element names node 99": FLAT + "21, 1, 2, 3, 99\n",
    r"56: \*Element needs an element's number and 4 nodes": FLAT + "21, 1, 2, 3\n22, 1, 2, 3, 4, 5\n",
    r"2: \*Node needs a node's number": FLAT.replace(NODE_LINES[0], "1 0 0 0\n"),
    r"57: \*Elset lists 'other'": FLAT + "*Elset, elset=strip\nother\n",
    r"1: \*Include names the file 'nowhere.inp', which is not found": "*Include, input=nowhere.inp\n" + FLAT,
    r"56: \*Include .* includes itself": FLAT + "*Include, input=deck.inp\n",
}


@pytest.mark.parametrize("name", READ)
def test_a_deck_is_read(tmp_path, name):
    assert_is_the_cantilever(study_of(tmp_path, {"deck.inp": READ[name]}))


@pytest.mark.parametrize("message", REFUSED)
def test_a_deck_is_refused_by_keyword_and_line(tmp_path, message):
    with pytest.raises(InputError, match=rf"model\.file: deck\.inp, line {message}"):
        run(study_of(tmp_path, {"deck.inp": REFUSED[message]}))


def test_a_keyword_may_be_left_out_on_purpose_but_not_one_that_makes_the_mesh(tmp_path):
    assert_is_the_cantilever(study_of(tmp_path, {"a.inp": FLAT + "*RIGID BODY, nset=a\n"}, leave_out="*Rigid Body"))
    with pytest.raises(InputError, match="Elgen"):
        run(study_of(tmp_path, {"a.inp": FLAT + "*Elgen\n"}, leave_out="*Elgen"))


@pytest.mark.parametrize(("name", "options"), [("a.inp", {}), ("a.msh", {"file_format": "gmsh22", "binary": False})])
def test_a_file_that_meshio_wrote_is_read(tmp_path, name, options):
    triangles = np.array([CORNERS[-1, :3], CORNERS[-1, [0, 2, 3]]])
    meshio.write(tmp_path / name, meshio.Mesh(POINTS, [("quad", CORNERS[:-1]), ("triangle", triangles)]), **options)
    assert_is_the_cantilever(study_of(tmp_path, {name: (tmp_path / name).read_text()}, group="all"))


def test_another_thickness_than_the_decks_is_pointed_out(tmp_path):
    assert not validate(study_of(tmp_path, {"a.inp": PART}))
    assert "although the file says 12 mm" in validate(study_of(tmp_path, {"a.inp": PART.replace("10., 5", "12.")}))[0]


def test_includes_count_from_the_decks_folder(tmp_path, monkeypatch):
    files = {
        "deck.inp": '*Node, input=nodes.txt\n*INCLUDE, INPUT="my mesh\\shells.inp"\n',
        "nodes.txt": "".join(NODE_LINES),
        "my mesh/shells.inp": HEADER + "*Include, input=inner.inp\n*Include, input=outer.inp\n",
        "inner.inp": INNER,
        "my mesh/outer.inp": OUTER,
    }
    decoys = {"old/inner.inp": "", "old/nodes.txt": "", "my mesh/inner.inp": ""}
    study = study_of(tmp_path, files | decoys, group="all")
    monkeypatch.chdir(tmp_path / "old")
    assert_is_the_cantilever(study)
    assert included_files(tmp_path / "deck.inp") == [tmp_path / name for name in list(files)[1:]]

    (tmp_path / "inner.inp").write_text("**\n*Elgen\n*Include, input=deck.inp\n*Include, input=lost.inp\n")
    assert len(included_files(tmp_path / "deck.inp")) == 4
    (tmp_path / "inner.inp").write_text("**\n*Elgen\n")
    with pytest.raises(InputError, match=r"inner\.inp, line 2: \*Elgen"):
        run(study)


def test_plates_that_meet_at_a_sharp_angle_conform(tmp_path):
    groups = {
        "flat": grid(lambda s, t: (1000 * s, 50 * t, 0 * s), 10, 1),
        "leaning": grid(lambda s, t: (1000 * s, 50 * t, 8 * t), 10, 1),
    }
    assert run(mesh_study(tmp_path, groups))["mesh.mass"] == pytest.approx(7850e-9 * 1e4 * (50 + np.hypot(50, 8)))


MSH = """$MeshFormat\n2.2 0 8\n$EndMeshFormat
$Nodes\n6\n1 0 0 0\n2 0 100 0\n3 100 0 0\n4 100 100 0\n5 300 0 0\n9 300 100 0\n$EndNodes
$Elements\n2\n1 3 2 1 1 1 3 4 2\n2 3 2 1 1 3 5 9 4\n$EndElements
"""
DATA = '$ElementData\n1\n"t"\n1\n0\n3\n0\n1\n2\n{}\n$EndElementData\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MSH.replace("5 9 4", "5 8 4"), "names a node that the file does not have"),
        (MSH.replace("\n1 0 0 0", "\n0 0 0 0").replace("1 1 1 3", "1 1 0 3"), "has a node 0"),
        (MSH.replace("\n2 0 100", "\n1 0 100"), "has a node 1"),
        (MSH.replace("5 9 4", "5 9"), "element 2 of a.msh has too many or too few nodes"),
        (MSH + MSH[MSH.index("$Elements") :], r"has \$Nodes or \$Elements twice"),
        (MSH + "$PartitionedEntities\n2\n$EndPartitionedEntities\n", "without partitions"),
        (MSH + DATA.format("2 20\n1 10"), r"in the order of \$Elements"),
    ],
)
def test_a_gmsh_file_that_would_be_misread_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        run(study_of(tmp_path, {"a.msh": text}, group="all", array="t" if "Data" in text else None))


def test_gmsh_element_data_in_order_gives_the_groups(tmp_path):
    study = study_of(tmp_path, {"a.msh": MSH + DATA.format("1 10\n2 20")}, array="t", groups={"10": 10, "20": 20})
    assert run(study)["mesh.mass"] == pytest.approx(7850e-9 * (1e4 * 10 + 2e4 * 20))


def test_a_vtu_file_that_would_be_read_in_part_is_refused(tmp_path):
    arrays = {"id": [1_000_000 + np.arange(20) // 10], "pair": [np.ones((20, 2))]}
    meshio.write(tmp_path / "a.vtu", meshio.Mesh(POINTS, [("quad", CORNERS)], cell_data=arrays), binary=False)
    text = (tmp_path / "a.vtu").read_text()
    assert_is_the_cantilever(study_of(tmp_path, {"a.vtu": text}, groups={"1000000": 10, "1000001": 10}))
    with pytest.raises(InputError, match="'pair' has several values"):
        run(study_of(tmp_path, {"a.vtu": text}, array="pair"))
    piece = text[text.index("<Piece") : text.index("</UnstructuredGrid")]
    with pytest.raises(InputError, match="has 2 pieces"):
        run(study_of(tmp_path, {"a.vtu": text.replace(piece, 2 * piece)}, group="all"))
    with_a_strip = text.replace('Name="types" format="ascii">\n9', 'Name="types" format="ascii">\n6')
    with pytest.raises(InputError, match=r"1 cells of a\.vtu are of a type that is not read"):
        run(study_of(tmp_path, {"a.vtu": with_a_strip}, group="all"))
