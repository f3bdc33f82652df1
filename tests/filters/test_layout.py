"""ContourTreeLayout on trees that are written out here."""

import numpy as np
import pytest
from support import add_array, assert_refused, cell_array, image_of, output_of, point_array, points_of, pv
from support import source_of
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

VALUES = [0.0, 2.0, 5.0, 9.0, 7.0, 6.0]
ARCS = [(0, 1), (1, 2), (2, 3), (2, 4), (1, 5)]
BRANCHES = [0, 0, 0, 1, 2]
VOLUMES = [1000.0, 125.0, 64.0, 27.0, 8.0]


def tree_of(arcs=ARCS, volumes=True):
    tree, points, lines = vtkPolyData(), vtkPoints(), vtkCellArray()
    for node in range(len(VALUES)):
        points.InsertNextPoint(node, 1, 2)
    for arc in arcs:
        lines.InsertNextCell(2, arc)
    tree.SetPoints(points)
    tree.SetLines(lines)
    add_array(tree.GetPointData(), "Value", np.array(VALUES))
    add_array(tree.GetCellData(), "ArcId", np.arange(len(arcs)))
    add_array(tree.GetCellData(), "BranchId", np.array(BRANCHES))
    if volumes:
        add_array(tree.GetCellData(), "Volume", np.array(VOLUMES))
    return source_of(tree)


def corners(drawing, cell):
    ids = drawing.GetCell(cell).GetPointIds()
    return [ids.GetId(i) for i in range(ids.GetNumberOfIds())]


def test_each_arc_is_a_path_of_level_and_upright_strokes_between_its_nodes():
    drawing = output_of(pv.ContourTreeLayout(Input=tree_of()))
    places = points_of(drawing)
    assert np.array_equal(places[:, 1], point_array(drawing, "Value")) and not places[:, 2].any()
    assert list(cell_array(drawing, "ArcId")) == [0, 1, 2, 3, 4]
    for arc, ends in enumerate(ARCS):
        path = corners(drawing, arc)
        assert (path[0], path[-1]) == ends
        assert np.all(np.count_nonzero(np.diff(places[path], axis=0), axis=1) == 1)
    assert len(set(places[:4, 0])) == 1 and len(set(places[3:6, 0])) == 3


@pytest.mark.parametrize("exponent", [1 / 3, 1])
def test_a_ribbon_is_as_wide_as_its_volume_says(exponent):
    drawing = output_of(pv.ContourTreeLayout(Input=tree_of(), Style="Ribbons", WidthExponent=exponent))
    scale = drawing.GetFieldData().GetArray("WidthScale").GetValue(0)
    assert scale > 0 and list(cell_array(drawing, "Volume")) == 2 * VOLUMES
    for arc, (low, high) in enumerate(ARCS):
        size = np.ptp(points_of(drawing)[corners(drawing, len(ARCS) + arc)], axis=0)
        assert size == pytest.approx([scale * VOLUMES[arc] ** exponent, VALUES[high] - VALUES[low], 0])


def test_the_aspect_ratio_scales_the_width_alone():
    square, wide = (points_of(output_of(pv.ContourTreeLayout(Input=tree_of(), AspectRatio=ratio)))
                    for ratio in (1, 3))
    assert 0 < square[:, 0].min() < square[:, 0].max() < 9
    assert np.allclose(wide, square * [3, 1, 1])


def test_what_cannot_be_drawn_is_refused():
    assert_refused(pv.ContourTreeLayout(Input=source_of(image_of(np.zeros((3, 3, 3))))), "Tree port")
    assert_refused(pv.ContourTreeLayout(Input=pv.Sphere()), "Tree port")
    assert_refused(pv.ContourTreeLayout(Input=tree_of(ARCS[:4] + [(4, 3)])), "loop")
    assert_refused(pv.ContourTreeLayout(Input=tree_of(volumes=False), Style="Ribbons"), "Volume", "Lines")
    assert_refused(pv.ContourTreeLayout(Input=tree_of(), AspectRatio=0), "AspectRatio")
    assert_refused(pv.ContourTreeLayout(Input=tree_of(), Style="Ribbons", WidthExponent=0), "exponent")


def test_empty_input_gives_empty_output():
    assert output_of(pv.ContourTreeLayout(Input=source_of(vtkPolyData()))).GetNumberOfPoints() == 0
