"""ContourTree on images and grids."""

import hashlib
import json

import numpy as np
import pytest
from support import (add_array, assert_refused, captured_messages, cell_array, cells_of, head_ct_file,
                     image_of, output_of, point_array, points_of, public_file, pv, source_of)
from tree_checks import assert_arcs_are_contours, assert_same_tree, noise, tree_of
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkRectilinearGrid
from vtkmodules.vtkFiltersGeneral import vtkImageDataToPointSet

REFERENCES = ["dat/voreen_nucleon/nucleon.dat", "volumes/ironProt.vtk", "volumes/tooth.nrrd",
              "volumes/engine.vti", "volumes/bonsai.vti", "Cranium.inv3 (Debian package invesalius-examples)"]


def digest_of(tree):
    ends = point_array(tree, "VertexId")[cells_of(tree.GetLines(), 2)]
    rows = np.column_stack([ends, cell_array(tree, "RegularVertices")]).astype("<i8")
    return hashlib.sha256(rows[np.argsort(rows[:, 0] << 32 | rows[:, 1])].tobytes()).hexdigest()[:16]


@pytest.mark.parametrize("name", REFERENCES)
def test_full_trees_match_the_references(name):
    with open(public_file("reference-trees.json")) as file:
        expected = json.load(file)[name]
    scan = pv.OpenDataFile(head_ct_file() if name.startswith("Cranium") else public_file(name))
    contour_tree = pv.ContourTree(Input=scan, MaximumBranches=0)
    for interpolant, reference in expected.items():
        contour_tree.Interpolant = interpolant
        tree = output_of(contour_tree, 1)
        minima, _, maxima = np.bincount(point_array(tree, "NodeType"))
        assert reference == dict(arcs=tree.GetNumberOfCells(), minima=minima, maxima=maxima,
                                 digest=digest_of(tree))


@pytest.mark.parametrize("shape", [(9, 10, 11), (1, 24, 25), (24, 1, 25), (24, 25, 1)])
def test_arcs_are_the_pieces_that_contour_draws(shape):
    assert_arcs_are_contours(source_of(image_of(noise(shape))))


def test_the_outputs_agree_with_each_other_and_the_world():
    values = noise((8, 9, 10))
    image = image_of(values, (0.5, 2, 3), (1, 2, 3), [[0, 1, 0], [1, 0, 0], [0, 0, 1]])
    image.SetExtent(5, 14, -3, 5, 2, 9)
    contour_tree = pv.ContourTree(Input=source_of(image))
    segmentation, tree = output_of(contour_tree), output_of(contour_tree, 1)
    vertices, ends = point_array(tree, "VertexId"), cells_of(tree.GetLines(), 2)
    assert np.allclose(points_of(tree), [image.GetPoint(vertex) for vertex in vertices])
    assert np.array_equal(point_array(tree, "Value"), values.ravel()[vertices])
    assert np.array_equal(values.ravel()[vertices][ends].T,
                          [cell_array(tree, "LowValue"), cell_array(tree, "HighValue")])
    assert np.array_equal(cell_array(tree, "ArcId"), range(len(ends)))
    assert set(cell_array(tree, "BranchId")) == set(range(30))
    assert cell_array(tree, "Volume").sum() == pytest.approx(4.5 * 16 * 21)
    arcs = point_array(segmentation, "ArcId")
    assert np.array_equal(point_array(segmentation, "BranchId"), cell_array(tree, "BranchId")[arcs])
    assert np.array_equal(np.bincount(np.delete(arcs, vertices), minlength=len(ends)),
                          cell_array(tree, "RegularVertices"))
    assert segmentation.GetPointData().GetScalars().GetName() == "values"
    assert image.GetPointData().GetNumberOfArrays() == 1 and image.GetFieldData().GetNumberOfArrays() == 0


@pytest.mark.parametrize("interpolant", ["Six Tetrahedra", "Face Centered"])
def test_rectilinear_and_structured_grids_have_the_tree_of_their_image(interpolant):
    image = image_of(noise((6, 7, 8)), (1, 2, 3))
    rectilinear = vtkRectilinearGrid()
    rectilinear.SetDimensions(8, 7, 6)
    rectilinear.SetXCoordinates(numpy_to_vtk(np.arange(8.0) ** 2, deep=True))
    rectilinear.SetYCoordinates(numpy_to_vtk(np.arange(7, dtype="i4"), deep=True))
    rectilinear.SetZCoordinates(numpy_to_vtk(-np.arange(6, dtype="f4"), deep=True))
    rectilinear.GetPointData().ShallowCopy(image.GetPointData())
    structured = vtkImageDataToPointSet()
    structured.SetInputData(image)
    structured.Update()
    expected = tree_of(image, Interpolant=interpolant)
    for grid, volume in (rectilinear, 49 * 6 * 5), (structured.GetOutput(), 7 * 12 * 15):
        for exact in 0, 1:
            tree = tree_of(grid, Interpolant=interpolant, ExactVolumes=exact)
            assert_same_tree(tree, expected)
            assert cell_array(tree, "Volume").sum() == pytest.approx(volume, rel=1e-12)


def test_a_closed_boundary_is_the_lowest_node_and_is_never_pruned():
    values = noise((6, 7, 8))
    tree = tree_of(image_of(values), Boundary="Closed", MaximumBranches=1)
    assert tree.GetNumberOfCells() == 1 and point_array(tree, "VertexId")[0] == -1
    assert -np.inf < point_array(tree, "Value")[0] < values.min()


def test_the_threshold_is_in_world_units():
    values = np.zeros((5, 5, 9))
    values[2, 2, 2], values[2, 2, 6] = 9, 4
    source = source_of(image_of(values, (1, 2, 3)))
    for measure, size in ("Persistence", 4), ("Hypervolume", 24):
        contour_tree = pv.ContourTree(Input=source, SimplifyBy=measure, Threshold=size, TreeType="Join")
        assert output_of(contour_tree, 1).GetNumberOfCells() == 3
        contour_tree.Threshold = size * 1.01
        assert output_of(contour_tree, 1).GetNumberOfCells() == 1


@pytest.mark.parametrize("kind", ["image", "mesh", "blocks"])
def test_only_new_values_or_options_compute_the_tree_again(kind):
    """The warning about NaN shows that it was computed."""
    values = noise((6, 7, 8))
    values[3, 3, 3] = np.nan
    source = source_of(image_of(values))
    if kind != "image":
        source = (pv.Tetrahedralize if kind == "mesh" else pv.GroupDatasets)(Input=source)
    contour_tree = pv.ContourTree(Input=source)

    def computes():
        with captured_messages() as messages:
            contour_tree.UpdatePipeline()
        assert not messages.errors and all("NaN" in warning for warning in messages.warnings)
        return len(messages.warnings) == 1

    assert computes()
    contour_tree.MaximumBranches, contour_tree.SimplifyBy = 4, "Persistence"
    assert not computes()
    contour_tree.Boundary = "Closed"
    assert computes()


def test_values_that_are_edited_in_place_are_noticed():
    image = image_of(noise((6, 7, 8)))
    algorithm = pv.ContourTree(Input=source_of(image)).GetClientSideObject()
    for vertex in 100, 200:
        vtk_to_numpy(image.GetPointData().GetScalars())[vertex] = vertex
        image.Modified()
        algorithm.Update()
        assert point_array(algorithm.GetOutputDataObject(1), "VertexId")[-1] == vertex


def test_a_cell_array_is_averaged_at_the_points():
    image = vtkImageData()
    image.SetDimensions(7, 8, 9)
    add_array(image.GetCellData(), "values", noise(6 * 7 * 8))
    source = source_of(image)
    contour_tree = pv.ContourTree(Input=source, Scalars=["CELLS", "values"], MaximumBranches=0)
    averaged = output_of(pv.CellDatatoPointData(Input=source))
    assert_same_tree(output_of(contour_tree, 1), tree_of(averaged))
    with captured_messages() as messages:
        surface = output_of(pv.SeededIsosurface(Input=contour_tree))
    assert not messages.warnings and cell_array(surface, "ArcId").min() >= 0


def test_each_time_step_gets_its_own_tree(tmp_path):
    images = [image_of(noise((5, 6, 7), seed)) for seed in range(3)]
    files = [str(tmp_path / f"step{step}.vti") for step in range(3)]
    for file, image in zip(files, images):
        pv.SaveData(file, source_of(image))
    contour_tree = pv.ContourTree(Input=pv.OpenDataFile(files), MaximumBranches=0)
    for step in 1, 2, 0:
        contour_tree.UpdatePipeline(step)
        assert_same_tree(contour_tree.GetClientSideObject().GetOutputDataObject(1), tree_of(images[step]))


def test_a_part_that_is_asked_for_belongs_to_the_whole_tree():
    contour_tree = pv.ContourTree(Input=pv.Wavelet())
    part = point_array(output_of(pv.ExtractSubset(Input=contour_tree, VOI=[-10, 10, -10, 10, 0, 3])), "ArcId")
    whole = point_array(output_of(pv.ContourTree(Input=pv.Wavelet())), "ArcId")
    assert np.array_equal(part, whole.reshape(21, -1)[10:14].ravel())


def test_one_voxel_and_no_voxel():
    contour_tree = pv.ContourTree(Input=source_of(image_of(np.ones((1, 1, 1)))))
    assert output_of(contour_tree, 1).GetNumberOfPoints() == 1
    assert list(point_array(output_of(contour_tree), "ArcId")) == [-1]
    with captured_messages() as messages:
        assert tree_of(vtkImageData()).GetNumberOfPoints() == 0
    assert not messages.errors


def test_unusable_input_gives_one_error():
    image = vtkImageData()
    image.SetDimensions(3, 3, 3)
    assert_refused(pv.ContourTree(Input=source_of(image)), "no point or cell array")
    add_array(image.GetPointData(), "arrows", np.ones((27, 3)))
    assert_refused(pv.ContourTree(Input=source_of(image), Scalars=["POINTS", "arrows"]), "3 components")
    source = source_of(image_of(noise((3, 3, 3))))
    assert_refused(pv.ContourTree(Input=source, ExactVolumes=1), "Six Tetrahedra")
    assert_refused(pv.ContourTree(Input=source, Threshold=-1), "0 or more")
    huge = vtkImageData()
    huge.SetDimensions(2048, 1024, 1024)
    assert_refused(pv.ContourTree(Input=source_of(huge)), "2147483648 points", "Crop")
