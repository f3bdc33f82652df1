"""SeededIsosurface behind ContourTree, and the examples that use the two."""

import numpy as np
import pytest
from support import (assert_refused, captured_messages, cell_array, column, head_ct_file, image_of, output_of,
                     points_of, public_file, pv, run_example, source_of)


def peaks_with_specks():
    """Cones of height 100 and 40 and radius 8, and three single bright voxels."""
    z, y, x = np.mgrid[:21, :21, :44]
    values = sum(height * np.maximum(0, 1 - np.sqrt((x - at) ** 2 + (y - 10) ** 2 + (z - 10) ** 2) / 8)
                 for height, at in ((100, 10), (40, 32)))
    values[1, 1, 5:20:5] = 30
    return source_of(image_of(values))


def arcs_spanning(tree, level):
    arcs = output_of(tree, 1)
    return np.flatnonzero((cell_array(arcs, "LowValue") < level) & (level <= cell_array(arcs, "HighValue")))


@pytest.mark.parametrize("tree_type", ["Contour", "Join"])
@pytest.mark.parametrize("branches, contours", [(0, 5), (2, 2)])
def test_a_simplified_tree_leaves_out_the_specks(tree_type, branches, contours):
    tree = pv.ContourTree(Input=peaks_with_specks(), TreeType=tree_type, MaximumBranches=branches)
    table = output_of(pv.SeededIsosurface(Input=tree, Isovalues=[20]), 1)
    assert sorted(column(table, "ArcId")) == list(arcs_spanning(tree, 20))
    assert table.GetNumberOfRows() == contours
    assert sorted(column(table, "Area"))[-2:] == pytest.approx(4 * np.pi * np.array([4, 6.4]) ** 2, rel=0.03)
    assert list(column(output_of(pv.ContourSpectrum(Input=tree, Isovalues=[20])), "Contours")) == [contours]


def test_arcs_take_one_level_or_one_each_or_their_middles():
    tree = pv.ContourTree(Input=peaks_with_specks(), MaximumBranches=2)
    weak, strong = arcs_spanning(tree, 20).tolist()
    chosen = pv.SeededIsosurface(Input=tree, SeedMode="Arcs", ArcIds=[strong, weak])
    for given, levels in (([], [50, 20]), ([10], [10, 10]), ([60, 5], [60, 5])):
        chosen.Isovalues = given
        table = output_of(chosen, 1)
        radii = 8 * (1 - np.array(levels) / [100, 40])
        assert list(column(table, "ArcId")) == [strong, weak]
        assert list(column(table, "Isovalue")) == levels
        assert column(table, "Area") == pytest.approx(4 * np.pi * radii ** 2, rel=0.06)
        assert np.array_equal(cell_array(output_of(chosen), "ArcId"),
                              np.repeat([strong, weak], column(table, "Triangles")))


def test_leaves_and_points():
    tree = pv.ContourTree(Input=peaks_with_specks(), MaximumBranches=2)
    leaves = output_of(pv.SeededIsosurface(Input=tree, SeedMode="Leaves"), 1)
    assert column(leaves, "Isovalue") == pytest.approx([2, 5])
    through = pv.SeededIsosurface(Input=tree, SeedMode="Points", SeedPoints=[14, 10, 10, 32, 12, 10])
    assert list(column(output_of(through, 1), "Isovalue")) == [50, 30]
    assert list(column(output_of(through, 1), "ArcId")) == list(column(leaves, "ArcId")[::-1])


@pytest.mark.parametrize("properties, words", [
    (dict(SeedMode="Arcs"), "No arc is selected"),
    (dict(SeedMode="Arcs", ArcIds=[99]), "Arc 99 is unknown"),
    (dict(SeedMode="Arcs", ArcIds=[-1]), "Arc -1 is unknown"),
    (dict(SeedMode="Arcs", ArcIds=[1], Isovalues=[70]), "does not span"),
    (dict(SeedMode="Arcs", ArcIds=[1, 2], Isovalues=[1, 2, 3]), "one for each"),
    (dict(SeedMode="Leaves", LeafFraction=2), "LeafFraction")])
def test_unusable_choices_are_refused(properties, words):
    tree = pv.ContourTree(Input=peaks_with_specks(), MaximumBranches=2)
    assert_refused(pv.SeededIsosurface(Input=tree, **properties), words)


def test_a_tree_that_no_longer_fits_is_not_used():
    tree = pv.ContourTree(Input=peaks_with_specks(), MaximumBranches=2)
    changed = pv.Calculator(Input=tree, Function="2*values", ResultArrayName="values")
    with captured_messages() as messages:
        table = output_of(pv.SeededIsosurface(Input=changed, Isovalues=[20]), 1)
    assert len(messages.warnings) == 1 and "tree" in messages.warnings[0]
    assert list(column(table, "ArcId")) == [-1] * 5


def test_the_tree_does_not_ride_on_to_outputs_that_it_does_not_describe():
    tree = pv.ContourTree(Input=peaks_with_specks())
    contours, spectrum = pv.SeededIsosurface(Input=tree), pv.ContourSpectrum(Input=tree, NumberOfSamples=1)
    for output in (output_of(contours), output_of(contours, 1), output_of(spectrum)):
        assert output.GetFieldData().GetNumberOfArrays() == 0
    assert output_of(tree).GetFieldData().GetNumberOfArrays() > 0


def test_a_saved_tree_gives_the_same_contours(tmp_path):
    tree = pv.ContourTree(Input=peaks_with_specks(), MaximumBranches=2, Boundary="Closed",
                          Interpolant="Body Centered")
    pv.SaveData(str(tmp_path / "tree.vti"), tree)
    fresh, stored = (output_of(pv.SeededIsosurface(Input=source, SeedMode="Leaves"))
                     for source in (tree, pv.OpenDataFile(str(tmp_path / "tree.vti"))))
    assert fresh.GetNumberOfPoints() > 0 and np.array_equal(points_of(fresh), points_of(stored))


@pytest.mark.parametrize("name", ["head", "volumes/ironProt.vtk", "grids/SainteHelens.dem"])
def test_real_data_has_one_contour_on_each_arc(name):
    data = pv.OpenDataFile(head_ct_file() if name == "head" else public_file(name))
    tree = pv.ContourTree(Input=data)
    low, high = output_of(tree).GetPointData().GetScalars().GetRange()
    levels = np.linspace(low, high, 6)[1:-1]
    table = output_of(pv.SeededIsosurface(Input=tree, Isovalues=levels.tolist()), 1)
    for level in levels:
        arcs = column(table, "ArcId")[column(table, "Isovalue") == level]
        assert sorted(arcs) == list(arcs_spanning(tree, level))


def test_a_tree_of_cell_values_and_a_tree_in_each_block():
    on_cells = pv.PointDatatoCellData(Input=peaks_with_specks())
    blocks = pv.GroupDatasets(Input=[on_cells, pv.Tetrahedralize(Input=on_cells)])
    tree = pv.ContourTree(Input=blocks, Scalars=["CELLS", "values"], MaximumBranches=2)
    leaves = pv.SeededIsosurface(Input=tree, SeedMode="Leaves", Scalars=["CELLS", "values"])
    with captured_messages() as messages:
        for leaves.LeafFraction in (0.2, 0.5):
            assert [output_of(leaves, 1).GetBlock(index).GetNumberOfRows() for index in range(2)] == [2, 2]
    assert not messages.warnings and not messages.errors


def test_the_examples(tmp_path):
    volume, bone, peaks = (str(tmp_path / name) for name in ("volume.vti", "bone.stl", "peaks.vtp"))
    pv.SaveData(volume, peaks_with_specks())
    assert "has 0 tunnels" in run_example("bone_from_ct.py", volume, "--level", 25, "--output", bone)
    assert output_of(pv.OpenDataFile(bone)).GetBounds() == pytest.approx([4, 16] * 3)
    assert "contour 1: level 5," in run_example("local_contours.py", volume, "--peaks", 2, "--output", peaks)
    assert set(cell_array(output_of(pv.OpenDataFile(peaks)), "ContourId")) == {0, 1}
