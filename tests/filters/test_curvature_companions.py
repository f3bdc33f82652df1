"""CurvatureComparison, CrossField, CurvatureLines, and the examples."""

import curvature_shapes as shapes
import numpy as np
import pytest
from scipy.spatial import cKDTree
from support import (add_array, assert_refused, cell_array, column, output_of, point_array, points_of, pv,
                     run_example,
                     source_of)
from vtkmodules.util.numpy_support import vtk_to_numpy

TORUS = shapes.torus(3, 1)


def torus(steps=32, **properties):
    return pv.CurvatureEstimate(Input=source_of(shapes.mesh_of(*shapes.regular_torus(steps))), **properties)


def polylines(output):
    return np.split(points_of(output), vtk_to_numpy(output.GetLines().GetOffsetsArray())[1:-1])


def length_of(lines):
    return sum(shapes.norm(*np.diff(line, axis=0).T).sum() for line in lines)


def test_comparison_gives_differences_and_their_summary():
    ours, theirs = torus(Method="Cubic"), torus(Method="Meyer")
    comparison = pv.CurvatureComparison(Input=ours, Reference=theirs)
    output, table = output_of(comparison), output_of(comparison, 1)
    for row, name in enumerate(("MaximumCurvature", "MinimumCurvature", "MeanCurvature",
                                "GaussianCurvature")):
        expected = point_array(output_of(ours), name) - point_array(output_of(theirs), name)
        assert point_array(output, name + "Difference") == pytest.approx(expected, abs=1e-6)
        assert column(table, "RMS")[row] == pytest.approx(np.sqrt(np.mean(expected ** 2)), rel=1e-4)
        assert column(table, "Minimum")[row] == pytest.approx(expected.min(), abs=1e-6)
    sines = shapes.norm(*np.cross(*(point_array(output_of(one), "MaximumDirection")
                                    for one in (ours, theirs))).T)
    assert point_array(output, "DirectionAngle") == pytest.approx(np.degrees(np.arcsin(sines)), abs=1e-3)


def test_comparison_with_true_values_on_another_mesh():
    points, quads = shapes.regular_torus(64)
    reference = shapes.mesh_of(points, quads)
    for name, values in zip(("MaximumCurvature", "MinimumCurvature"),
                            shapes.true_curvature(TORUS, points)[0].T):
        add_array(reference.GetPointData(), name, values)
    table = output_of(pv.CurvatureComparison(Input=torus(), Reference=source_of(reference)), 1)
    assert list(column(table, "Points")) == [3 * 32 * 32] * 4 and column(table, "RelativeRMS").max() < 0.005


def cross_energy(output, name):
    """The mean of 1 - cos 4 t over the edges, by Hertzmann and Zorin's definition."""
    points, triangles = shapes.arrays_of(output)
    first = point_array(output, name)
    second = np.cross(np.cross(point_array(output, "MaximumDirection"),
                               point_array(output, "MinimumDirection")), first)
    ends = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    edges = points[ends[1]] - points[ends[0]]
    a, b = (np.arctan2((edges * second[end]).sum(1), (edges * first[end]).sum(1)) for end in ends)
    return np.mean(1 - np.cos(4 * (a - b)))


def test_the_cross_field_keeps_reliable_directions_and_smooths_the_rest(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def capsule(x, y, z):
        return 14 - shapes.norm(x, y, np.maximum(np.abs(z) - 10, 0))

    output = output_of(pv.CrossField(Input=pv.CurvatureEstimate(
        Input=source_of(shapes.contour(shapes.sampled(capsule, 56))))))
    height, reliable = np.abs(points_of(output)[:, 2]), point_array(output, "Reliable") == 1
    assert reliable[height < 8].all() and not reliable[height > 13].any()
    assert np.abs(point_array(output, "SecondCrossDirection")[height < 6, 2]) == pytest.approx(1, abs=1e-3)
    assert cross_energy(output, "CrossDirection") < 0.2 * cross_energy(output, "MaximumDirection")
    assert capfd.readouterr().out == "" and not list(tmp_path.iterdir())


@pytest.mark.parametrize("direction", ["Maximum", "Minimum"])
def test_hatching_is_even_and_follows_the_direction(direction):
    bend = torus()
    lines = polylines(output_of(pv.CurvatureLines(Input=bend, Direction=direction, Spacing=0.2, Lift=0)))
    points = np.concatenate(lines)
    assert np.abs(TORUS(*points.T)).max() < 0.02
    for x, y, z in (line.T for line in lines):
        level = np.angle((x + 1j * y) / (x[0] + 1j * y[0])) if direction == "Maximum" else z
        assert np.ptp(level) < 0.03
    tree, owners = cKDTree(points), np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    close = tree.query_pairs(0.05, output_type="ndarray")
    assert (owners[close[:, 0]] == owners[close[:, 1]]).all()
    assert tree.query(points_of(output_of(bend)))[0].max() < 0.2
    assert length_of(lines) * 0.2 == pytest.approx(12 * np.pi ** 2, rel=0.25)


def test_cross_hatching_draws_both_arms_of_a_cross_field():
    lines = polylines(output_of(pv.CurvatureLines(Input=pv.CrossField(Input=torus()), Spacing=0.2,
                                                  CrossHatch=1)))
    level = [line for line in lines if np.ptp(line[:, 2]) < 0.03]
    assert length_of(level) * 0.2 == pytest.approx(12 * np.pi ** 2, rel=0.25)
    assert length_of(lines) * 0.2 == pytest.approx(24 * np.pi ** 2, rel=0.25)


def test_ridges_and_valleys_lie_on_crests_and_troughs():
    def sheet(x, y, z):
        return 3 * np.cos(2 * np.pi * (0.8 * x + 0.6 * y) / 24) - z

    bend = pv.CurvatureEstimate(Input=source_of(shapes.contour(shapes.sampled(sheet, 48))))
    output = output_of(pv.CurvatureLines(Input=bend, Mode="Ridges and Valleys"))
    types = cell_array(output, "LineType")
    assert sorted(types) == [1, 1, 1, 2, 2]
    for line, kind in zip(polylines(output), types):
        assert line[:, 2] == pytest.approx(3 if kind == 1 else -3, abs=0.2)
    assert output_of(pv.CurvatureLines(Input=torus(), Mode="Ridges and Valleys")).GetNumberOfCells() == 0


def test_bad_input_gives_one_error():
    assert_refused(pv.CrossField(Input=pv.Sphere()), "Curvature Estimate")
    assert_refused(pv.CurvatureLines(Input=pv.Sphere()), "Curvature Estimate")
    assert_refused(pv.CurvatureComparison(Input=torus(8), Reference=pv.Sphere()), "Reference",
                   "Curvature Estimate")
    assert_refused(pv.CurvatureLines(Input=torus(8), Spacing=1e-9), "Spacing", "at least")
    assert_refused(pv.CrossField(Input=torus(8), Anisotropy=-1), "Anisotropy")


def test_the_examples_run(tmp_path):
    mesh = str(tmp_path / "torus.ply")
    pv.SaveData(mesh, torus(24))
    printed = run_example("curvature_histograms.py", mesh, "--output", tmp_path / "histograms.png",
                          display=True)
    assert "1728 points" in printed and float(printed.split()[-3]) < 0.625 < float(printed.split()[-1][:-1])
    printed = run_example("curvature_hatching.py", mesh, "--output", tmp_path / "hatching.png", display=True)
    assert int(printed.split()[0]) > 50 and "0 ridges" in printed
    assert all((tmp_path / name).stat().st_size > 5000 for name in ("histograms.png", "hatching.png"))
