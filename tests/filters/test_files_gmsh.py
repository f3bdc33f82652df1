"""The Gmsh writer, read back by meshio and by Gmsh."""

import collections
import itertools
import os
import resource
import signal
import subprocess

import meshio
import numpy as np
import pytest
from support import add_array, captured_messages, image_of, pv, source_of
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import VTK_TETRA, vtkUnstructuredGrid

SPACING = (0.1, 0.2, 1 / 3)
VOXEL = np.prod(SPACING)


def voxel_mesh(labels, origin=1e3):
    """Six tetrahedra, half of them negative, per voxel whose label is not 0."""
    shape = np.array(labels.shape) + 1
    grid, points, cell_labels = vtkUnstructuredGrid(), vtkPoints(), []
    points.SetData(numpy_to_vtk(np.argwhere(np.ones(shape)) * SPACING + origin, deep=True))
    grid.SetPoints(points)
    for voxel, axes in itertools.product(np.argwhere(labels), itertools.permutations(range(3))):
        corners = np.cumsum([voxel, *np.eye(3, dtype=int)[list(axes)]], axis=0)
        grid.InsertNextCell(VTK_TETRA, 4, np.ravel_multi_index(corners.T, shape))
        cell_labels.append(labels[tuple(voxel)])
    add_array(grid.GetCellData(), "Label", np.array(cell_labels))
    return source_of(grid)


def nested_labels():
    """Label 7 is a hollow box with an island in its cavity. Label 3 touches it."""
    labels = np.zeros((7, 5, 5), dtype=np.int32)
    labels[:5] = 7
    labels[1:4, 1:4, 1:4] = 0
    labels[2, 2, 2] = 7
    labels[5:, 1:3, 1:3] = 3
    return labels


def by_group(mesh, kind):
    groups = collections.defaultdict(list)
    for block, tags in zip(mesh.cells, mesh.cell_data["gmsh:physical"]):
        for cell, tag in zip(block.data, tags) if block.type == kind else ():
            groups[tag].append(mesh.points[cell] - mesh.points[0])
    return {tag: np.array(corners) for tag, corners in groups.items()}


def volumes(mesh):
    signed = {tag: np.linalg.det(c[:, 1:] - c[:, :1]) / 6 for tag, c in by_group(mesh, "tetra").items()}
    assert all((each > 0).all() for each in signed.values())
    return {tag: each.sum() for tag, each in signed.items()}


def through_gmsh(path, dimension):
    result = path.with_name("from_gmsh.msh")
    done = subprocess.run(["gmsh", str(path), dimension, "-format", "msh22", "-o", str(result)],
                          capture_output=True, encoding="utf-8", timeout=120)
    assert done.returncode == 0 and not done.stderr, done.stdout + done.stderr
    return meshio.read(result, "gmsh")


def refusal(path, source):
    with captured_messages() as messages:
        pv.SaveData(str(path), source)
    assert len(messages.errors) == 1 and str(path) in messages.errors[0], messages
    return messages.errors[0]


@pytest.mark.parametrize("version", ["4.1", "2.2"])
def test_msh_has_positive_tetrahedra_outward_boundaries_and_groups(tmp_path, version):
    path = tmp_path / "a mesh é.msh"
    pv.SaveData(str(path), voxel_mesh(nested_labels()), Version=version)
    assert path.read_text().startswith(f"$MeshFormat\n{version} 0 8\n")
    expected = pytest.approx({3: 8 * VOXEL, 7: 99 * VOXEL})
    for mesh in (meshio.read(path, "gmsh"), through_gmsh(path, "-0")):
        assert volumes(mesh) == expected
        boundaries = by_group(mesh, "triangle")
        assert {tag: np.linalg.det(corners).sum() / 6 for tag, corners in boundaries.items()} == expected
        assert {tag: len(corners) for tag, corners in boundaries.items()} == {3: 48, 7: 12 * (25 + 9 + 1)}
        assert {name: tuple(group) for name, group in mesh.field_data.items()} == {
            "Label_3": (3, 3), "Label_7": (7, 3), "Label_3_boundary": (3, 2), "Label_7_boundary": (7, 2)}


def test_coordinates_keep_every_bit(tmp_path):
    pv.SaveData(str(tmp_path / "a.msh"), voxel_mesh(np.ones((2, 2, 2), int), origin=7e6), Version="2.2")
    points = meshio.read(tmp_path / "a.msh", "gmsh").points
    assert np.array_equal(points, np.argwhere(np.ones((3, 3, 3))) * SPACING + 7e6)


def test_labels_that_are_no_valid_tags_are_kept_in_the_names(tmp_path):
    pv.SaveData(str(tmp_path / "a.msh"), voxel_mesh(np.array([[[2**40, -5, -5]]])))
    mesh = meshio.read(tmp_path / "a.msh", "gmsh")
    assert volumes(mesh)[mesh.field_data["Label_-5"][0]] == pytest.approx(2 * VOXEL)
    assert volumes(mesh)[mesh.field_data[f"Label_{2**40}"][0]] == pytest.approx(VOXEL)


def test_gmsh_fills_a_geo_script_but_not_its_cavities(tmp_path):
    pv.SaveData(str(tmp_path / "a.geo"), voxel_mesh(nested_labels(), origin=0))
    mesh = through_gmsh(tmp_path / "a.geo", "-3")
    assert volumes(mesh) == pytest.approx({3: 8 * VOXEL, 7: 99 * VOXEL})
    assert {tag: len(corners) for tag, corners in by_group(mesh, "triangle").items()} == {3: 48, 7: 420}


def test_a_surface_of_quadrilaterals_is_written_in_both_formats(tmp_path):
    box = pv.Clean(Input=pv.Box(XLength=2, YLength=3, ZLength=4))
    pv.SaveData(str(tmp_path / "a.geo"), box)
    assert volumes(through_gmsh(tmp_path / "a.geo", "-3")) == pytest.approx({1: 24})
    pv.SaveData(str(tmp_path / "a.msh"), box)
    triangles = by_group(through_gmsh(tmp_path / "a.msh", "-0"), "triangle")[1]
    assert np.linalg.det(triangles).sum() / 6 == pytest.approx(24)


def test_an_open_surface_gets_a_warning_and_no_volume(tmp_path):
    with captured_messages() as messages:
        pv.SaveData(str(tmp_path / "a.geo"), pv.Plane())
    assert len(messages.warnings) == 1 and "open" in messages.warnings[0]
    assert "Volume" not in (tmp_path / "a.geo").read_text()


def test_unusable_input_leaves_the_previous_file(tmp_path):
    path = tmp_path / "a.msh"
    path.write_text("previous")
    assert "Tetrahedralize" in refusal(path, pv.AppendDatasets(Input=pv.Wavelet()))
    assert "no cells" in refusal(path, source_of(vtkUnstructuredGrid()))
    assert "whole number" in refusal(path, voxel_mesh(np.full((1, 1, 1), 0.5)))
    assert "not finite" in refusal(path, voxel_mesh(np.ones((1, 1, 1)), origin=np.nan))
    assert "folder" in refusal(tmp_path / "absent" / "a.msh", pv.Sphere())
    assert path.read_text() == "previous" and os.listdir(tmp_path) == ["a.msh"]


def test_a_write_that_fails_midway_leaves_the_previous_file(tmp_path):
    path, mesh = tmp_path / "a.msh", voxel_mesh(nested_labels())
    path.write_text("previous")
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20000, limits[1]))
    try:
        message = refusal(path, mesh)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert "too large" in message
    assert path.read_text() == "previous" and os.listdir(tmp_path) == ["a.msh"]


def test_a_link_and_the_permissions_survive(tmp_path):
    target, link = tmp_path / "target.msh", tmp_path / "link.msh"
    target.touch(0o600)
    link.symlink_to(target)
    pv.SaveData(str(link), pv.Sphere())
    assert link.is_symlink() and target.stat().st_mode & 0o777 == 0o600 and target.stat().st_size > 0


def test_a_wrap_of_touching_labels_goes_to_gmsh_in_both_formats(tmp_path):
    z, y, x = np.indices((14, 14, 20))
    labels = np.where((x - 10)**2 / 2 + (y - 7)**2 + (z - 7)**2 < 30, np.where(x < 10, 2, 5), 0)
    image = source_of(image_of(labels.astype("u1"), origin=(1e6, 0, 0)))
    wrap = pv.ShrinkWrapTetra(Input=image, Object="Each Label", TargetTriangles=400)
    pv.SaveData(str(tmp_path / "a.msh"), wrap)
    pv.SaveData(str(tmp_path / "a.geo"), pv.OutputPort(wrap, 1))
    saved, filled = meshio.read(tmp_path / "a.msh", "gmsh"), through_gmsh(tmp_path / "a.geo", "-3")
    assert sorted(volumes(saved)) == [2, 5] and volumes(filled) == pytest.approx(volumes(saved))
    assert len(filled.cells_dict["triangle"]) == len(saved.cells_dict["triangle"])
