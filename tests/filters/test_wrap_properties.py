"""What each property of ShrinkWrapTetra does, and the input that it refuses."""

import meshio
import numpy as np
import pytest
import wrap_checks as checks
from support import (add_array, assert_refused, captured_messages, cell_array, image_of, output_of,
                     point_array, pv, run_example, source_of)
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData, vtkRectilinearGrid
from vtkmodules.vtkFiltersCore import vtkImplicitPolyDataDistance
from wrap_checks import Mesh
from wrap_shapes import BALL, CENTRE, RADIUS, RING, X, Y, Z, blob, polydata_of, triangles_of, wrapped

HOLLOW = (RADIUS < 11) & (RADIUS > 7)


def surface_around(values, mask=None, **properties):
    """The wrap of an image, which must enclose the mask."""
    target = Mesh.around(values if mask is None else mask)
    source = source_of(image_of(values.astype("u1") if values.dtype == bool else values))
    return wrapped(source, target, **{"TargetTriangles": 600, "Tetrahedralize": 0, **properties}).surface


def looseness(surface, mask):
    return surface.volume() / Mesh.around(mask).volume()


def distances(points, mesh):
    measure = vtkImplicitPolyDataDistance()
    measure.SetInput(polydata_of(mesh))
    return np.abs([measure.EvaluateFunction(point) for point in points])


@pytest.mark.parametrize("values", [
    BALL.astype("u1") * 255, BALL * np.float32(0.25), BALL * np.int8(-1), np.where(BALL, 1.0, np.nan),
    BALL * np.where(X < 0, 1, 200).astype("u2"),
    (BALL * (1 + (X + 12) // 6 + 4 * ((Y + 12) // 6) + 16 * ((Z + 12) // 6))).astype("i8"),
    (np.where(BALL, 900, -1000) + np.random.default_rng(0).normal(0, 60, X.shape)).astype("i2"),
    (np.where(BALL, 200, 30) + np.random.default_rng(0).normal(0, 12, X.shape)).clip(0, 255).astype("u1"),
    np.where(BALL, 200, 100).astype("u1"),
], ids=["mask", "real mask", "negative mask", "NaN", "two labels", "many labels", "CT", "bytes", "two greys"])
def test_automatic_finds_the_object(values):
    assert looseness(surface_around(values, BALL), BALL) < 1.2


def test_range_includes_both_ends():
    shells = np.floor(RADIUS).astype("i2")
    mask = (shells >= 7) & (shells <= 9)
    assert looseness(surface_around(shells, mask, Object="Range", ObjectRange=[7, 9]), shells <= 9) < 1.2


def test_cell_array_of_an_offset_extent():
    image = vtkImageData()
    image.SetExtent(10, 34, -5, 19, 0, 24)
    add_array(image.GetCellData(), "cells", BALL.astype("u1").ravel())
    target = Mesh.around(BALL, origin=(10.5, -4.5, 0.5))
    result = wrapped(source_of(image), target, Scalars=["CELLS", "cells"], TargetTriangles=600,
                     Tetrahedralize=0)
    assert looseness(result.surface, BALL) < 1.2
    assert output_of(result.proxy).GetNumberOfCells() == 0


def test_topology():
    adaptive, sphere = (surface_around(RING, Topology=choice) for choice in ("Adaptive", "Sphere"))
    assert (adaptive.genus(), sphere.genus()) == (1, 0)
    assert looseness(adaptive, RING) < looseness(sphere, RING) < 1.6


def test_sphere_leaves_no_fins_where_its_start_was_far_away():
    rod = np.linalg.norm(np.cross(np.stack([X, Y, Z], -1), [3 ** -0.5] * 3), axis=-1) < 2
    assert distances(surface_around(rod, Topology="Sphere").points, Mesh.around(rod)).max() < 1.5


@pytest.mark.parametrize("as_surface", [False, True])
def test_cavities_with_an_island(as_surface):
    mask = HOLLOW | (RADIUS < 2)
    target = Mesh.around(mask)
    source = source_of(polydata_of(target) if as_surface else image_of(mask.astype("u1")))
    places = np.add(CENTRE, [[0, 0, 0], [4.5, 0, 0], [9, 0, 0]])
    kept, filled = (wrapped(source, target, TargetTriangles=2000, FillCavities=fill).surface
                    for fill in (0, 1))
    assert list(kept.windings(places)) == [1, 0, 1] and list(filled.windings(places)) == [1, 1, 1]


@pytest.mark.parametrize("as_surface", [False, True])
def test_largest_part_only_keeps_its_cavity(as_surface):
    mask = HOLLOW.copy()
    mask[:2, :2, :2] = True
    source = source_of(polydata_of(Mesh.around(mask)) if as_surface else image_of(mask.astype("u1")))
    surface = wrapped(source, Mesh.around(HOLLOW), TargetTriangles=1000, LargestPartOnly=1, FillCavities=0,
                      Tetrahedralize=0).surface
    assert list(surface.windings([(0.5, 0.5, 0.5), CENTRE])) == [0, 0]


def test_what_a_surface_encloses_is_solid_however_it_is_wound():
    ball = Mesh.around(BALL)
    flips = np.random.default_rng(0).random((len(ball.triangles), 1)) < 0.5
    with_hole = ball.triangles[ball.corners()[:, :, 2].max(1) < 19]
    target = Mesh.of(polydata_of(Mesh(ball.points, with_hole)))
    for triangles in (ball.triangles[:, ::-1], np.where(flips, ball.triangles, ball.triangles[:, ::-1]),
                      with_hole):
        soup = Mesh(ball.points[triangles].reshape(-1, 3), np.arange(triangles.size).reshape(-1, 3))
        result = wrapped(source_of(polydata_of(soup)), target, TargetTriangles=1000, FillCavities=0,
                         Tetrahedralize=0)
        assert result.surface.windings([CENTRE]) == [1] and 0.9 < looseness(result.surface, BALL) < 1.2


@pytest.mark.parametrize("as_surface, tolerance", [(True, 1e-5), (False, 0.2)])
def test_offset_is_kept_everywhere_and_distance_is_true(as_surface, tolerance):
    """A mask's surface bends each cell's polygon outwards, which VTK's does not always."""
    mask = blob(1, level=1)
    target = Mesh.around(mask, spacing=(0.5, 1, 2))
    source = source_of(polydata_of(target) if as_surface else image_of(mask.astype("u1"), (0.5, 1, 2)))
    result = wrapped(source, target, TargetTriangles=600, Offset=1.5)
    weights = np.random.default_rng(0).dirichlet([0.5] * 3, 6)
    assert distances((weights @ result.surface.corners()).reshape(-1, 3), target).min() >= 1.5
    assert 1.5 <= distances(target.points, result.surface).min() < 1.6
    np.testing.assert_allclose(point_array(output_of(result.proxy, 1), "Distance"),
                               distances(result.surface.points, target), atol=tolerance)


def test_smoothing_closes_only_narrower_holes():
    plate = (np.abs(Z) < 1) & (np.hypot(X, Y) > 3)
    for width, genus in ((0, 1), (4, 1), (7, 0)):
        assert surface_around(plate, TargetTriangles=1500, Smoothing=width).genus() == genus


def test_cells_grow_towards_the_inside():
    sphere = pv.Sphere(ThetaResolution=40, PhiResolution=40)
    result = wrapped(sphere, triangles_of(sphere), TargetTriangles=3000)
    corners = result.points[result.cells]
    volumes = checks.six_volumes(*corners.transpose(1, 0, 2))
    radii = np.linalg.norm(corners.mean(1), axis=1)
    assert np.median(volumes[radii < 0.25]) > 10 * np.median(volumes[radii > 0.46])


def test_a_hundred_labels():
    numbers = np.arange(100).reshape(4, 5, 5) * 3 - 31
    labels = np.kron(numbers, np.ones((3, 3, 3))).astype("i2")
    proxy = pv.ShrinkWrapTetra(Input=source_of(image_of(labels)), Object="Each Label")
    grid, surfaces = output_of(proxy), output_of(proxy, 1)
    assert surfaces.GetNumberOfCells() == pytest.approx(5000, rel=0.15)
    assert np.array_equal(np.unique(cell_array(grid, "Label")), numbers.ravel())
    for label in numbers.ravel():
        surface, target = Mesh.of(surfaces, label), Mesh.around(labels == label)
        checks.assert_valid_wrap(surface, target)
        checks.assert_fills(*checks.tetrahedra_of(grid, label), surface)
        assert surface.volume() < 2 * target.volume()


def test_each_label_of_a_surface():
    data = polydata_of(Mesh.around(BALL))
    add_array(data.GetCellData(), "half", (Mesh.of(data).corners()[:, 0, 0] > 11.5) + np.int32(4))
    proxy = pv.ShrinkWrapTetra(Input=source_of(data), Object="Each Label", Scalars=["CELLS", "half"],
                               TargetTriangles=800, Tetrahedralize=0)
    for label in (4, 5):
        whole = Mesh.of(data)
        half = Mesh.of(polydata_of(Mesh(whole.points, whole.triangles[cell_array(data, "half") == label])))
        checks.assert_valid_wrap(Mesh.of(output_of(proxy, 1), label), half)


def test_a_stored_tree_is_not_passed_on():
    tree = pv.ContourTree(Input=source_of(image_of(-RADIUS)))
    assert output_of(tree).GetFieldData().GetNumberOfArrays() > 0
    wrap = pv.ShrinkWrapTetra(Input=tree, TargetTriangles=100)
    assert [output_of(wrap, port).GetFieldData().GetNumberOfArrays() for port in (0, 1)] == [0, 0]


def test_unstructured_grid_stands_for_its_boundary():
    cells = pv.Threshold(Input=source_of(image_of(RADIUS)), LowerThreshold=0, UpperThreshold=6)
    wrapped(cells, triangles_of(pv.ExtractSurface(Input=cells)), TargetTriangles=400, Tetrahedralize=0)


@pytest.mark.parametrize("empty", [vtkImageData, vtkPolyData])
def test_empty_input_gives_empty_output(empty):
    assert output_of(pv.ShrinkWrapTetra(Input=source_of(empty())), 1).GetNumberOfPoints() == 0


@pytest.mark.parametrize("values, properties, words", [
    (0 * X, {}, "nothing to wrap"),
    (X, {"Object": "Range", "ObjectRange": [50, 60]}, "ObjectRange"),
    (X, {"Object": "Each Label"}, "whole numbers"),
    (np.arange(X.size).reshape(X.shape), {"Object": "Each Label"}, "grey image"),
    (X, {"TargetTriangles": 0}, "TargetTriangles"),
    (X, {"TargetTriangles": 10 ** 9}, "TargetTriangles"),
    (X, {"Offset": -1}, "Offset"),
    (X, {"Offset": 1e300}, "Offset"),
    (X, {"Smoothing": float("nan")}, "Smoothing"),
])
def test_unusable_settings(values, properties, words):
    assert_refused(pv.ShrinkWrapTetra(Input=source_of(image_of(values)), **properties), words)


def test_unusable_input():
    bare, grid = vtkImageData(), vtkRectilinearGrid()
    bare.SetDimensions(3, 3, 3)
    grid.SetDimensions(1, 1, 1)
    one = np.array([[0, 1, 2]])
    for source, words in ((source_of(bare), "array"), (source_of(grid), "Resample To Image"),
                          (pv.Line(), "no polygons"),
                          (source_of(polydata_of(Mesh(np.ones((3, 3)), one))), "Offset"),
                          (source_of(polydata_of(Mesh(np.diag([1, 1, np.nan]), one))), "finite")):
        assert_refused(pv.ShrinkWrapTetra(Input=source), words)


def test_lines_beside_polygons_are_mentioned():
    with captured_messages() as messages:
        output_of(pv.ShrinkWrapTetra(Input=pv.AppendGeometry(Input=[pv.Sphere(), pv.Line()]),
                                     TargetTriangles=100, Tetrahedralize=0))
    assert len(messages.warnings) == 1 and "lines" in messages.warnings[0]


def test_example_writes_a_mesh_that_meshio_reads(tmp_path):
    labels = source_of(image_of((BALL * np.where(X < 0, 3, 7)).astype("u1")))
    pv.SaveData(str(tmp_path / "labels.vtk"), labels)
    printed = run_example("mesh_for_solver.py", tmp_path / "labels.vtk", "--each-label", "--triangles", 500,
                          "--output", tmp_path / "mesh.msh")
    mesh = meshio.read(tmp_path / "mesh.msh")
    cells = mesh.cells_dict["tetra"]
    assert printed.startswith(f"{len(cells)} tetrahedra")
    assert checks.six_volumes(*mesh.points[cells.T]).min() > 0
    assert len(mesh.cells_dict["triangle"]) == pytest.approx(500, rel=0.15)
    assert set(mesh.cell_data_dict["gmsh:physical"]["tetra"]) == {3, 7}
