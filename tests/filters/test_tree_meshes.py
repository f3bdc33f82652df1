"""ContourTree on meshes and composite data, and its stored form."""

import numpy as np
import pytest
from support import (CHECKOUT, add_array, assert_refused, captured_messages, cell_array, image_of, output_of,
                     point_array, points_of, public_file, pv, source_of)
from tree_checks import assert_arcs_are_contours, assert_same_tree, noise, tree_of
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellTypes, vtkUnstructuredGrid
from vtkmodules.vtkFiltersSources import vtkCellTypeSource


def with_values(data, values=None):
    copy = data.NewInstance()
    copy.ShallowCopy(data)
    copy.GetPointData().Initialize()
    add_array(copy.GetPointData(), "values", noise(data.GetNumberOfPoints()) if values is None else values)
    return copy


def box_of(cell_class):
    cells = vtkCellTypeSource()
    cells.SetCellType(vtkCellTypes.GetTypeIdFromClassName(cell_class))
    cells.SetBlocksDimensions(3, 4, 2)
    cells.Update()
    return with_values(cells.GetOutput())


def mesh_of(points, cells):
    mesh = vtkUnstructuredGrid()
    mesh.SetPoints(vtkPoints())
    mesh.GetPoints().SetData(numpy_to_vtk(np.array(points, float), deep=True))
    for kind, corners in cells:
        ids = vtkIdList()
        for corner in corners:
            ids.InsertNextId(corner)
        mesh.InsertNextCell(kind, ids)
    return with_values(mesh)


def kept_where(mask, values):
    """The cells of an image that the mask chooses, as an unstructured grid."""
    image = image_of(values)
    add_array(image.GetCellData(), "mask", mask.ravel().astype("u1"))
    chosen = pv.Threshold(Input=source_of(image), Scalars=["CELLS", "mask"], LowerThreshold=1,
                          UpperThreshold=1)
    return output_of(chosen)


@pytest.mark.parametrize("cell_class, size", [
    ("vtkLine", 3), ("vtkTriangle", 12), ("vtkQuad", 12), ("vtkTetra", 24), ("vtkHexahedron", 24),
    ("vtkWedge", 24), ("vtkPyramid", 24), ("vtkPentagonalPrism", None), ("vtkHexagonalPrism", None)])
def test_volumes_add_up_on_each_kind_of_cell(cell_class, size):
    mesh = box_of(cell_class)
    # Each of these prisms stands upright on a polygon, in a unit cube.
    if size is None:
        x, y, _ = points_of(mesh.GetCell(0))[:mesh.GetCell(0).GetNumberOfPoints() // 2].T
        size = 24 * abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    for exact in 0, 1:
        tree = tree_of(mesh, ExactVolumes=exact, TreeType="Join")
        assert cell_array(tree, "Volume").sum() == pytest.approx(size, rel=1e-5)


def test_arcs_are_the_pieces_that_contour_draws():
    assert_arcs_are_contours(pv.Tetrahedralize(Input=source_of(image_of(noise((6, 7, 8))))))
    sphere = with_values(output_of(pv.Sphere(ThetaResolution=20, PhiResolution=20)))
    assert_arcs_are_contours(source_of(sphere))
    strips = output_of(pv.TriangleStrips(Input=source_of(sphere)))
    assert_same_tree(tree_of(strips), tree_of(sphere))


def test_mixed_cells_with_unused_and_duplicate_points():
    cube = [(x, y, z) for z in (0, 1) for y in (0, 1) for x in (0, 1)]
    faces = [6, 4, 0, 1, 3, 2, 4, 4, 5, 7, 6, 4, 0, 1, 5, 4, 4, 2, 3, 7, 6, 4, 0, 2, 6, 4, 4, 1, 3, 7, 5]
    mesh = mesh_of(cube + [(0.5, 0.5, 4), (0.5, 0.5, 5), (9, 9, 9)] + cube[:3] + [(0, 0, -6)],
                   [(42, faces), (14, [4, 5, 7, 6, 8]), (3, [8, 9]), (1, [10]), (10, [11, 12, 13, 14])])
    contour_tree = pv.ContourTree(Input=source_of(mesh), MaximumBranches=1)
    tree = output_of(contour_tree, 1)
    assert sorted(cell_array(tree, "Volume")) == pytest.approx([1, 2])
    arcs = point_array(output_of(contour_tree), "ArcId")
    assert list(arcs) == [arcs[0]] * 10 + [-1] + [1 - arcs[0]] * 4


def test_a_concave_polygon_keeps_its_area():
    corners = [(0, 0, 0), (3, 0, 0), (3, 3, 0), (2, 3, 0), (2, 1, 0), (1, 1, 0), (1, 3, 0), (0, 3, 0)]
    assert cell_array(tree_of(mesh_of(corners, [(7, list(range(8)))])), "Volume").sum() == pytest.approx(7)


def test_a_thresholded_mesh_has_a_tree_for_each_part():
    mask = np.ones((4, 4, 11), bool)
    mask[:, :, 3::4] = False
    parts = kept_where(mask, noise((5, 5, 12)))
    for boundary in "Open", "Closed":
        tree = tree_of(parts, Boundary=boundary)
        assert tree.GetNumberOfPoints() - tree.GetNumberOfCells() == 3
        assert cell_array(tree, "Volume").sum() == pytest.approx(mask.sum())
    assert tree_of(parts, MaximumBranches=2).GetNumberOfCells() == 3


def test_a_cavity_is_closed_by_a_node_of_its_own():
    mask = np.ones((5, 5, 5), bool)
    mask[2, 2, 2] = False
    tree = tree_of(kept_where(mask, noise((6, 6, 6))), Boundary="Closed")
    assert np.count_nonzero(point_array(tree, "VertexId") == -1) == 2


def test_hidden_cells_are_left_out():
    image = image_of(noise((4, 4, 6)))
    hidden = np.zeros((3, 3, 5), "u1")
    hidden[:, :, 2] = 32
    add_array(image.GetCellData(), "vtkGhostType", hidden.ravel())
    tree = tree_of(image)
    assert tree.GetNumberOfPoints() - tree.GetNumberOfCells() == 2
    assert cell_array(tree, "Volume").sum() == pytest.approx(36)


def test_a_ring_has_a_contour_tree_only_without_a_loop():
    mask = np.ones((4, 5, 5), bool)
    mask[:, 2, 2] = False
    z, y, x = np.indices((5, 6, 6))
    across = kept_where(mask, x + 0.1 * y + 0.01 * z)
    assert_refused(pv.ContourTree(Input=source_of(across)), "loop", "Join")
    for settings in {"TreeType": "Join"}, {"TreeType": "Split"}, {"Boundary": "Closed"}:
        assert tree_of(across, **settings).GetNumberOfCells() > 0
    assert_arcs_are_contours(source_of(kept_where(mask, z + 0.01 * x + 0.001 * y)))


@pytest.mark.parametrize("name, has_tree", [
    ("grids/post.vtk", None), ("grids/CylinderLinear.vtk", None), ("meshes/rocker-arm.obj", False),
    ("meshes/cow.obj", None), ("meshes/fandisk.obj", True), ("meshes/beetle.obj", None),
    ("meshes/stanford-bunny.obj", None), ("meshes/suzanne.obj", None), ("meshes/footbones.ply", None)])
def test_public_meshes_are_right_or_refused(name, has_tree):
    reader = pv.OpenDataFile(public_file(name))
    reader.UpdatePipeline()
    simplices = output_of(pv.Tetrahedralize(Input=reader))
    # Contour merges points that coincide, so they are moved apart.
    points = points_of(simplices)
    points += 1e-4 * np.ptp(points) * noise(points.shape)
    mesh = with_values(simplices, points @ [0.3, 1, 0.2])
    mesh.SetPoints(vtkPoints())
    mesh.GetPoints().SetData(numpy_to_vtk(points, deep=True))
    with captured_messages() as messages:
        tree = tree_of(mesh)
    assert has_tree in (None, not messages.errors)
    if messages.errors:
        assert len(messages.errors) == 1 and "loop" in messages.errors[0]
    else:
        assert_arcs_are_contours(source_of(mesh), tree=tree)
    assert tree_of(mesh, TreeType="Join").GetNumberOfCells() > 0


def test_point_clouds_and_curved_cells_are_refused():
    cloud = with_values(output_of(pv.PointSource(NumberOfPoints=20, Radius=1)))
    assert_refused(pv.ContourTree(Input=source_of(cloud)), "point cloud", "Delaunay")
    assert_refused(pv.ContourTree(Input=source_of(box_of("vtkQuadraticTetra"))), "linear", "Tessellate")


def test_each_block_gets_its_own_tree():
    blocks = [image_of(noise((4, 5, 6))), box_of("vtkWedge")]
    group = pv.GroupDatasets(Input=[source_of(block) for block in blocks])
    contour_tree = pv.ContourTree(Input=group, MaximumBranches=0)
    for index, block in enumerate(blocks):
        assert_same_tree(output_of(contour_tree, 1).GetBlock(index), tree_of(block))
        assert len(point_array(output_of(contour_tree).GetBlock(index), "ArcId")) == block.GetNumberOfPoints()


def contours_behind(source):
    with captured_messages() as messages:
        surface = output_of(pv.SeededIsosurface(Input=source, SeedMode="Leaves", LeafType="Both"))
    assert not messages.errors and not messages.warnings
    return points_of(surface), cell_array(surface, "ArcId")


@pytest.mark.parametrize("suffix, mode", [
    ("vti", "Appended"), ("vti", "Ascii"), ("vtu", "Appended"), ("vtu", "Binary")])
def test_the_tree_survives_saving(tmp_path, suffix, mode):
    data = image_of(noise((7, 8, 9)).astype("f4")) if suffix == "vti" else box_of("vtkPyramid")
    contour_tree = pv.ContourTree(Input=source_of(data), MaximumBranches=5, Boundary="Closed")
    file = str(tmp_path / f"saved.{suffix}")
    pv.SaveData(file, contour_tree, DataMode=mode)
    for saved, live in zip(contours_behind(pv.OpenDataFile(file)), contours_behind(contour_tree)):
        assert len(live) > 0 and np.array_equal(saved, live)


@pytest.mark.parametrize("name", ["tree-version-1.vti", "tree-version-1.vtu"])
def test_a_tree_of_version_1_still_opens(name):
    _, arcs = contours_behind(pv.OpenDataFile(str(CHECKOUT / "testing-data" / name)))
    assert len(set(arcs)) >= 4
