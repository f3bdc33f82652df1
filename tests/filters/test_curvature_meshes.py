"""CurvatureEstimate on meshes, against analytic curvatures."""

import itertools

import curvature_shapes as shapes
import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import (assert_refused, captured_messages, cell_array, output_of, point_array, points_of,
                     public_file, pv, source_of)
from vtkmodules.vtkCommonDataModel import vtkPolyData

FITS = ("Quadratic", "Cubic", "Parametric", "Bezier")
METHODS = ("Automatic", "Normal Fit", "Taubin", "Meyer") + FITS
REGULAR, BOUNDARY, NON_MANIFOLD, DEGENERATE, UNUSED = range(5)
TORUS = shapes.torus(3, 1)


def estimate(data, port=0, **properties):
    source = source_of(data) if isinstance(data, vtkPolyData) else data
    return output_of(pv.CurvatureEstimate(Input=source, **properties), port)


def principal(output):
    return np.c_[point_array(output, "MaximumCurvature"), point_array(output, "MinimumCurvature")]


def ball(resolution=40, **properties):
    return pv.Sphere(Radius=2, ThetaResolution=resolution, PhiResolution=resolution, **properties)


@pytest.mark.parametrize("name", shapes.family(1))
@pytest.mark.parametrize("mask, thickness, goal",
                         [(False, 1, 1.5), (False, 2, 1.5), (True, 1, 8), (True, 2, 8)])
def test_automatic_needs_no_tuning(name, mask, thickness, goal):
    output = estimate(shapes.contour(shapes.family_image(name, 50, thickness, mask)))
    assert shapes.errors_of(output, shapes.family(50)[name], slice(None, None, 7))[0] < goal


@pytest.mark.parametrize("name", ["ellipsoid", "torus", "blob"])
@pytest.mark.parametrize("turn", [(0, 0, 0), (0.7, -1.1, 0.4)])
def test_thick_slices_leave_no_ripples_however_the_grid_lies(name, turn):
    points, triangles = shapes.arrays_of(shapes.contour(shapes.family_image(name, 30, thickness=2)))
    shift = np.array([310.0, -75, 120])
    turned = Rotation.from_rotvec(turn).inv().apply(points - shift).astype("f4")
    shape = shapes.moved(shapes.family(30)[name], turn, shift)
    assert shapes.errors_of(estimate(shapes.mesh_of(turned, triangles)), shape)[0] < 1.5


def test_exact_points_on_the_edges_of_voxels_are_not_corrected():
    points, triangles = shapes.arrays_of(shapes.contour(shapes.sampled(shapes.sphere(12), 30, thickness=2)))
    indices = (points - shapes.sampled(shapes.sphere(12), 30).GetOrigin()) / [1, 1, 2]
    along = np.abs(indices - indices.round()).argmax(1)[:, None] == np.arange(3)
    others = np.where(along, 0, points ** 2).sum(1, keepdims=True)
    exact = np.where(along, np.sign(points) * np.sqrt(np.abs(144 - others)), points)
    assert principal(estimate(shapes.mesh_of(exact, triangles))) == pytest.approx(1 / 12, rel=1e-3)


def test_a_voxel_step_along_an_open_rim_is_smoothed_like_any_other():
    output = estimate(shapes.contour(shapes.family_image("saddle", 100, thickness=2, mask=True)))
    assert shapes.errors_of(output, shapes.family(100)["saddle"])[0] < 8


@pytest.mark.parametrize("steps", [4, 15])
def test_creases_stand_out_and_leave_the_faces_beside_them_alone(steps):
    corners = np.array([[8, 0], [12, 0], [12, 4], [8, 4], [8, 0]])
    profile = np.concatenate([np.linspace(a, b, steps, endpoint=False) for a, b in zip(corners, corners[1:])])
    points, quads = shapes.revolved(profile, 15 * steps)
    found = principal(estimate(shapes.mesh_of(points, quads))).reshape(-1, 4, steps, 2)
    for face, expected in enumerate([(0, 0), (1 / 12, 0), (0, 0), (0, -1 / 8)]):
        assert np.abs(found[:, face, 1:] - expected).max() < 2e-3
    assert found[:, :, 0, 0].min() > steps / 4


def test_the_steps_of_a_tilted_plane_are_no_creases():
    steps = shapes.contour(shapes.sampled(lambda x, y, z: 0.13 * x - z, 50, mask=True))
    assert np.abs(principal(estimate(steps))).max() < 0.02


@pytest.mark.parametrize("height", [0.1, 1, 3])
def test_a_tube_one_quadrilateral_long(height):
    tube = pv.Transform(Input=pv.Cylinder(Resolution=40, Capping=0, Height=height, Radius=0.5))
    tube.Transform.Rotate = [20, 30, 50]
    assert np.abs(principal(estimate(tube)) - [2, 0]).max() < 0.05


def test_automatic_widens_only_where_the_surface_is_rough():
    angles = np.arange(60) * np.pi / 30
    points, quads = shapes.revolved(np.c_[20 + np.cos(angles), np.sin(angles)], 1200)
    rough = points[:, 0] > 19
    points[rough] += np.random.default_rng(0).normal(0, 0.02, (rough.sum(), 3))
    output = estimate(shapes.mesh_of(points, quads))
    radius, error = point_array(output, "NeighborhoodRadius"), np.abs(principal(output)[:, 0] - 1)
    assert np.median(radius[rough]) > 1.2 * radius[points[:, 0] < 0].max()
    assert np.median(error[rough]) < 0.08 and error[points[:, 0] < 0].max() < 0.005


def test_automatic_obeys_a_radius():
    surface = shapes.contour(shapes.family_image("sphere", 40, mask=True))
    small, large = (estimate(surface, Radius=radius) for radius in (3, 12))
    assert (point_array(large, "NeighborhoodRadius") == 12).all()
    errors = [shapes.errors_of(output, shapes.family(40)["sphere"])[0] for output in (small, large)]
    assert errors[1] < 5 and errors[0] > 50


def test_the_arrays_agree_with_their_definitions():
    surface = shapes.mesh_of(*shapes.regular_torus(32))
    output = estimate(surface)
    high, low = principal(output).T
    expected = {"MeanCurvature": (high + low) / 2, "GaussianCurvature": high * low,
                "ShapeIndex": np.arctan2(high + low, high - low) * 2 / np.pi,
                "Curvedness": np.hypot(high, low) / 2 ** 0.5,
                "ShapeClass": np.select([np.abs(low) < 0.15 * high, low > 0], [2, 3], 4)}
    for name, values in expected.items():
        assert point_array(output, name) == pytest.approx(values, abs=1e-5), name
    normals = np.cross(point_array(output, "MaximumDirection"), point_array(output, "MinimumDirection"))
    assert TORUS(*(points_of(output) + 0.5 * normals).T) == pytest.approx(-0.5, abs=1e-4)
    assert surface.GetPointData().GetNumberOfArrays() == 0
    assert (point_array(estimate(ball()), "ShapeClass") == 1).all()
    assert (point_array(estimate(pv.Plane(XResolution=9, YResolution=9, Point2=[0, 1, 0.7])),
                        "ShapeClass") == 0).all()


def test_each_setting_is_its_own_algorithm_and_finds_the_directions():
    points, quads = shapes.regular_torus(40)
    settings = [{"Method": method} for method in METHODS[:4]]
    for method, layout in itertools.product(FITS, ("Projection", "Geodesic Polar", "Harmonic")):
        settings.append({"Method": method, "Parametrization": layout})
    settings += [{"Method": "Parametric", "Neighborhood": kind, "Radius": 0.5}
                 for kind in ("Geodesic", "Euclidean")]
    settings.append({"Method": "Parametric", "Rings": 3})
    results = []
    for setting in settings:
        output = estimate(shapes.mesh_of(points, quads), **setting)
        error, angle = shapes.errors_of(output, TORUS, slice(0, 80))
        assert angle < 3 and error < (35 if setting["Method"] == "Taubin" else 7), setting
        results.append(principal(output))
    assert min(np.abs(a - b).max() for a, b in itertools.combinations(results, 2)) > 1e-4


@pytest.mark.parametrize("method", METHODS)
def test_scale_and_place_do_not_matter(method):
    points, quads = shapes.regular_torus(16)
    expected = principal(estimate(shapes.mesh_of(points, quads), Method=method))
    for scale, shift in ((1e-7, 0), (1e6, 0), (1e-2, 1e6)):
        output = estimate(shapes.mesh_of(scale * points + shift, quads), Method=method)
        assert principal(output) * scale == pytest.approx(expected, abs=2e-3)


def test_strips_and_concave_polygons():
    assert principal(estimate(pv.TriangleStrips(Input=ball()))) == pytest.approx(0.5, rel=2e-3)
    outline = np.array([[2, 1], [1, 1], [1, 2], [0, 2], [0, 0], [2, 0]])
    output = estimate(shapes.mesh_of(np.c_[outline, np.zeros(6)], [range(6)]))
    normals = np.cross(point_array(output, "MaximumDirection"), point_array(output, "MinimumDirection"))
    assert normals[:, 2] == pytest.approx(1) and principal(output) == pytest.approx(0)


@pytest.mark.parametrize("resolution", [8, 40])
def test_a_coarse_or_open_sphere_is_right_up_to_its_rim(resolution):
    output = estimate(ball(resolution, EndTheta=200))
    assert (point_array(output, "Status") == BOUNDARY).sum() == 2 * resolution - 2
    assert principal(output) == pytest.approx(0.5, rel=0.02)


def test_faults_get_a_status_and_leave_the_rest_alone():
    points, quads = shapes.regular_torus(24)
    count, triangles = len(points), shapes.triangles_of(quads)
    extra = [2 * points[0], [np.nan] * 3, [9, 9, 9], [9, 9, 9], [9, 9, 9], [7, 0, 0], [8, 0, 0], [9, 0, 0],
             points[500]]
    faults = [[0, 1, count], count + np.array([2, 3, 4]), count + np.array([5, 6, 7]), [500, count + 8, 501]]
    output = estimate(shapes.mesh_of(np.r_[points, extra], np.r_[triangles, faults]))
    status = point_array(output, "Status")
    assert list(status[[0, 1, count + 1, count + 2, count + 8]]) == [NON_MANIFOLD] * 2 + [UNUSED, DEGENERATE,
                                                                                          REGULAR]
    assert np.isnan(principal(output)[count + 1:count + 8]).all() and (status[2:count] == REGULAR).all()
    assert shapes.errors_of(output, TORUS, slice(2, count))[0] < 2


@pytest.mark.parametrize("setting", [{}, {"Radius": 5},
                                     {"Method": "Parametric", "Neighborhood": "Euclidean", "Radius": 5}])
def test_nothing_leaks_through_a_thin_wall(setting):
    angles = np.linspace(-1, 1, 41)
    arc = np.c_[np.cos(angles), np.sin(angles)]
    points, quads = shapes.revolved(np.r_[20 * arc, 19.8 * arc[::-1]], 100)
    mean = point_array(estimate(shapes.mesh_of(points, quads), **setting), "MeanCurvature").reshape(100, 2,
                                                                                                    41)
    assert mean[:, 0, 12:-12] == pytest.approx(1 / 20, rel=0.03)
    assert mean[:, 1, 12:-12] == pytest.approx(-1 / 19.8, rel=0.03)


def test_the_hub_of_a_huge_fan_costs_linear_time():
    output = estimate(pv.Triangulate(Input=pv.Cylinder(Resolution=500, Capping=0)))
    assert principal(output) == pytest.approx(np.tile([2, 0], (1000, 1)), abs=0.05)
    angles = np.linspace(0, 2 * np.pi, 30000, endpoint=False)
    ids = np.arange(30000)
    disc = shapes.mesh_of(np.r_[np.c_[np.cos(angles), np.sin(angles), 0 * ids], [[0, 0, 0]]],
                          np.c_[ids, np.roll(ids, -1), 0 * ids + 30000])
    for setting in ({}, {"Method": "Bezier", "Parametrization": "Harmonic"}):
        assert np.abs(principal(estimate(disc, **setting))).max() == 0


def test_the_gradient_of_a_curvature():
    output = estimate(shapes.mesh_of(*shapes.regular_torus(48)), GradientOf="Minimum Curvature")
    angles = 2 * np.pi * np.arange(48) / 48
    slopes = -3 * np.sin(angles) / (3 + np.cos(angles)) ** 2
    expected = slopes[:, None] * np.c_[-np.sin(angles), 0 * angles, np.cos(angles)]
    assert point_array(output, "CurvatureGradient")[:48] == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("method, points", [("Meyer", 7), ("Cubic", 19), ("Bezier", 19)])
def test_one_points_patch_lies_on_the_surface(method, points):
    surface = shapes.mesh_of(*shapes.regular_torus(48))
    patch = estimate(surface, port=1, Method=method, InspectPoint=100)
    ids = point_array(patch, "PointId")
    assert ids[0] == 100 and (ids >= 0).sum() == points
    assert (points_of(patch)[:points] == points_of(surface)[ids[:points]]).all()
    assert (cell_array(patch, "Part") == 0).sum() == {7: 6, 19: 24}[points]
    assert np.abs(TORUS(*points_of(patch).T)).max() < 0.01


def test_a_geodesic_disc_has_the_points_within_its_radius():
    plane = pv.Plane(XResolution=20, YResolution=20)
    patch = estimate(plane, port=1, Method="Quadratic", Neighborhood="Geodesic", Radius=0.26,
                     InspectPoint=220,
                     Parametrization="Geodesic Polar")
    ids, points = point_array(patch, "PointId"), points_of(output_of(plane))
    assert sorted(ids[ids >= 0]) == list(np.flatnonzero(shapes.norm(*points.T) < 0.26))
    assert point_array(patch, "Parameters")[ids >= 0] == pytest.approx(points[ids[ids >= 0], :2], abs=1e-5)


def test_the_first_picture_ignores_specks_and_names_the_classes():
    output = estimate(pv.AppendGeometry(Input=[ball(), pv.Sphere(Radius=1e-3, Center=[5, 0, 0])]))
    assert output.GetPointData().GetScalars().GetName() == "MeanCurvature" and principal(output).max() > 900
    colors = pv.GetColorTransferFunction("MeanCurvature").RGBPoints
    assert (colors[0], colors[-4]) == pytest.approx((-0.5, 0.5), rel=0.01)
    assert pv.GetColorTransferFunction("ShapeClass").Annotations[8:10] == ["4", "Hyperbolic"]
    assert pv.GetColorTransferFunction("Status").Annotations[2:4] == ["1", "Boundary"]


def test_bad_input_gives_one_error():
    assert_refused(pv.CurvatureEstimate(Input=pv.Line()), "no polygons")
    assert_refused(pv.CurvatureEstimate(Input=pv.AppendDatasets(Input=ball())), "Extract Surface")
    assert_refused(pv.CurvatureEstimate(Input=ball(), Radius=-1), "Radius")
    assert_refused(pv.CurvatureEstimate(Input=ball(), Rings=0), "Rings")
    assert_refused(pv.CurvatureEstimate(Input=ball(220), Radius=100), "smaller")
    assert_refused(pv.CurvatureEstimate(Input=source_of(shapes.mesh_of(np.eye(3), [[0, 1, 2, 7]]))),
                   "point 7")
    assert estimate(vtkPolyData()).GetNumberOfPoints() == 0
    with captured_messages() as messages:
        assert principal(estimate(ball(), InspectPoint=10 ** 6)) == pytest.approx(0.5, rel=0.01)
    assert len(messages.warnings) == 1 and not messages.errors


@pytest.mark.parametrize("name", ["stanford-bunny.obj", "beetle.obj", "suzanne.obj", "cow.obj", "fandisk.obj",
                                  "rocker-arm.obj", "footbones.ply"])
def test_public_meshes_have_a_value_at_every_regular_point(name):
    mesh = pv.OpenDataFile(public_file(f"meshes/{name}"))
    for method in ("Automatic", "Meyer", "Cubic"):
        output = estimate(mesh, Method=method)
        regular = point_array(output, "Status") == REGULAR
        assert regular.mean() > 0.75 and np.isfinite(principal(output)[regular]).all()
