"""The writer and the reader of .cts files."""

import re
import shutil

import numpy as np
import pytest
from files_support import assert_unreadable, read
from support import (CHECKOUT, assert_refused, captured_messages, cell_array, cells_of, image_of, output_of,
                     point_array, points_of, pv, source_of)

DATA = CHECKOUT / "testing-data"
PLAIN = (DATA / "cts/plain.cts").read_text()


def full_tree(**properties):
    values = np.random.default_rng(9).integers(0, 30, (6, 7, 8)).astype("f4") / 7
    image = image_of(values, spacing=(0.3, 1, 2), origin=(5, 6, 7))
    return pv.ContourTree(Input=source_of(image), MaximumBranches=0, **properties)


def arcs_of(tree):
    return point_array(tree, "VertexId")[cells_of(tree.GetLines(), 2)].tolist()


def assert_same_tree(found, expected):
    assert arcs_of(found) == arcs_of(expected) and np.array_equal(points_of(found), points_of(expected))
    for name in ("VertexId", "Value", "NodeType"):
        assert np.array_equal(point_array(found, name), point_array(expected, name))
    for name in ("ArcId", "BranchId", "LowValue", "HighValue", "Persistence", "Volume", "RegularVertices"):
        assert np.array_equal(cell_array(found, name), cell_array(expected, name))


@pytest.mark.parametrize("port", [0, 1])
@pytest.mark.parametrize("properties", [{}, {"Boundary": "Closed"}, {"TreeType": "Join"}])
def test_either_port_comes_back_as_the_tree(tmp_path, port, properties):
    tree = full_tree(**properties)
    pv.SaveData(str(tmp_path / "a.cts"), pv.OutputPort(tree, port))
    assert_same_tree(read(tmp_path / "a.cts"), output_of(tree, 1))


def test_a_saved_segmentation_still_gives_its_tree(tmp_path):
    tree = full_tree(Boundary="Closed", Interpolant="Face Centered")
    pv.SaveData(str(tmp_path / "a.vti"), tree)
    pv.SaveData(str(tmp_path / "a.cts"), pv.OpenDataFile(str(tmp_path / "a.vti")))
    found, expected = read(tmp_path / "a.cts"), output_of(tree, 1)
    assert arcs_of(found) == arcs_of(expected) and np.allclose(points_of(found), points_of(expected))


def test_the_file_has_the_layout_of_the_thesis(tmp_path):
    tree = full_tree()
    pv.SaveData(str(tmp_path / "a.cts"), pv.OutputPort(tree, 1), WriteAppendix=0)
    title, *parts = re.split(r"^([A-Za-z ]+):", (tmp_path / "a.cts").read_text(), flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2]))
    kinds = {"Max": 3, "Min": 3, "Simple": 4, "Junction": 7, "Bifurcation": 7}
    assert title == "Contour Tree Save File\n"
    assert list(sections) == ["Max", "Min", "Simple", "Bifurcation", "Junction",
                              *(f"{k} Nodes" for k in kinds), "Seed Cells", "Volumes", "Zeros"]
    highs, lows, _, joins, splits = (
        np.array(sections[f"{k} Nodes"].split(), int).reshape(int(sections[k]), n) for k, n in kinds.items())
    up = np.r_[lows, joins[:, :3], splits[:, :3], splits[:, [0, 3, 4]]]
    down = np.r_[highs[:, [1, 0, 2]], joins[:, [3, 0, 4]], joins[:, [5, 0, 6]], splits[:, [5, 0, 6]]]
    up, down, arcs = up[np.argsort(up[:, 2])], down[np.argsort(down[:, 2])], arcs_of(output_of(tree, 1))
    assert np.array_equal(up, down) and np.array_equal(up[:, 2], np.arange(len(up)))
    assert up[:len(arcs), :2].tolist() == arcs
    assert len(up) > len(arcs) and np.array_equal(up[len(arcs):, 0], up[len(arcs):, 1])
    volumes = np.array(sections["Volumes"].split(), float).reshape(-1, 3)
    assert (volumes[:, 0] == -1).all() and volumes[:, 2].sum() == pytest.approx(7 * 6 * 5 * 0.6)


@pytest.mark.parametrize("content", [
    PLAIN.encode(), PLAIN.replace("\n", "\r\n").replace(".", ",").encode("utf-16"),
    PLAIN.upper().encode("utf-8-sig"),
    PLAIN.replace("\nMin: 3\n", " Min : 3\t").replace("\n", "\n\n").encode()], ids=range(4))
def test_a_file_of_the_thesis_takes_its_values_from_the_volume(tmp_path, content):
    shutil.copytree(DATA / "dat", tmp_path, dirs_exist_ok=True)
    (tmp_path / "ramp.cts").write_bytes(content)
    tree = read(tmp_path / "ramp.cts")
    assert arcs_of(tree) == [[0, 5], [1, 5], [2, 5], [5, 7], [5, 8]]
    assert point_array(tree, "Value").tolist() == [0, 10, 20, 50, 70, 80]
    assert point_array(tree, "NodeType").tolist() == [0, 0, 0, 1, 2, 2]
    assert cell_array(tree, "Volume").tolist() == [1.5, 1, 1, 2.25, 4]
    assert points_of(tree)[3].tolist() == [1, 1, 0]


def test_a_file_without_its_volume():
    path = DATA / "cts/plain.cts"
    assert point_array(read(path, "VolumeFile"), "Value").tolist() == [0, 0, 0, 1, 2, 2]
    tree = read(path, VolumeFile=str(DATA / "dat/ramp.dat"))
    assert np.array_equal(points_of(tree), points_of(read(DATA / "cts/appendix.cts")))
    assert_refused(pv.OpenDataFile(str(path), VolumeFile=str(DATA / "dat/skew.dat")), "a b.raw")


@pytest.mark.parametrize("old, new, words", [
    ("Contour Tree", "Other", ["does not start"]),
    ("Max: 2", "Max: 3", ["Expected 9 numbers", "found 6"]),
    ("Max: 2", "Max: 500000000", ["Expected 1500000000 numbers"]),
    ("Max: 2", "Max: -2", ["-2"]),
    ("8 5 7", "8 5 x", ["Line 9", "'x'"]),
    ("8 5 7", "8 4 7", ["Node 8", "neighbour"]),
    ("-1 8 4", "-1 9 4", ["Entry 5"]),
    ("Zeros:\n0 1\n", "", ["Zeros", "cut short"]),
    ("0 1\n", "0 1\nMax: 2\n", ["one too many"]),
])
def test_a_wrong_file_gets_one_clear_error(tmp_path, old, new, words):
    (tmp_path / "a.cts").write_text(new.join(PLAIN.rsplit(old, 1)))
    assert_unreadable(tmp_path / "a.cts", *words)


def test_data_without_a_tree_leave_the_previous_file(tmp_path):
    (tmp_path / "a.cts").write_text("previous")
    for source in (pv.Wavelet(), pv.Sphere()):
        with captured_messages() as messages:
            pv.SaveData(str(tmp_path / "a.cts"), source)
        assert len(messages.errors) == 1 and "ContourTree" in messages.errors[0]
    assert (tmp_path / "a.cts").read_text() == "previous"
