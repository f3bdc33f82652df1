"""The volume methods, on whole images and through ProbeCurvature."""

import curvature_shapes as shapes
import numpy as np
import pytest
from support import (add_array, assert_refused, cell_array, image_of, output_of, point_array, pv, source_of)

METHODS = ("Gaussian", "Spline", "Curve Fit")
MIRRORED = np.array([[0, 0.6, 0.8], [1, 0, 0], [0, -0.8, 0.6]])


def estimate(image, **properties):
    return output_of(pv.CurvatureEstimate(Input=source_of(image), **properties))


def probe(surface, image, **properties):
    return pv.ProbeCurvature(Input=source_of(surface), Volume=source_of(image), **properties)


def offsets(shape, spacing=(1, 1, 1)):
    """From a place off the lattice, near the middle, to each voxel."""
    return (np.indices(shape).reshape(3, -1).T - np.array(shape) / 2 + 0.3)[:, ::-1] * spacing


@pytest.mark.parametrize("method", METHODS)
def test_each_voxel_has_the_curvature_of_its_sphere(method):
    spacing = (1e-4, 1.5e-4, 2e-4)
    places = offsets((12, 16, 20), spacing)
    radii = shapes.norm(*places.T)
    image = image_of(-(radii ** 2).reshape(12, 16, 20), spacing, (5, 6, 7), MIRRORED)
    output = estimate(image, VolumeMethod=method, GradientOf="Mean Curvature")
    far, status = radii > 4e-4, point_array(output, "Status")
    for name in ("MaximumCurvature", "MinimumCurvature"):
        assert (point_array(output, name) * radii)[far] == pytest.approx(1, abs=2e-3)
    normals = np.cross(point_array(output, "MaximumDirection"), point_array(output, "MinimumDirection"))
    assert normals == pytest.approx(places @ MIRRORED.T / radii[:, None], abs=1e-4)
    assert status[0] == 1 and status.reshape(12, 16, 20)[6, 8, 10] == 0
    slopes = shapes.norm(*point_array(output, "CurvatureGradient").T) * radii ** 2
    assert np.median(slopes[far]) < 0.05


@pytest.mark.parametrize("method", METHODS)
def test_probing_is_within_five_percent_on_smooth_fields(method):
    for name, shape in shapes.family(30).items():
        image = shapes.family_image(name, 30, thickness=2)
        assert shapes.errors_of(output_of(probe(shapes.contour(image), image, VolumeMethod=method)),
                                shape)[0] < 5


@pytest.mark.parametrize("method", METHODS)
def test_probing_at_voxels_equals_the_whole_image(method):
    image = image_of(np.random.default_rng(1).integers(0, 999, (5, 9, 12), dtype="i2"))
    points = np.indices((5, 9, 12)).reshape(3, -1).T[:, ::-1]
    output = output_of(probe(shapes.mesh_of(np.r_[points, [[-1, 0, 0]]], [[0, 1, 2]]), image,
                             VolumeMethod=method))
    expected = point_array(estimate(image, VolumeMethod=method), "MeanCurvature")
    assert point_array(output, "MeanCurvature")[:-1] == pytest.approx(expected, rel=1e-4, nan_ok=True)
    assert point_array(output, "Status")[-1] == 5


def test_a_mask_gets_a_wider_gaussian():
    image = shapes.family_image("ellipsoid", 40, mask=True)
    assert shapes.errors_of(output_of(probe(shapes.contour(image), image)),
                            shapes.family(40)["ellipsoid"])[0] < 8


@pytest.mark.parametrize("method", METHODS)
def test_a_flat_image_gives_the_curvature_of_its_isolines(method):
    radii = shapes.norm(*offsets((1, 20, 20))[:, :2].T)
    output = estimate(image_of(-(radii ** 2).reshape(1, 20, 20)), VolumeMethod=method)
    assert (point_array(output, "MeanCurvature") * radii)[radii > 3] == pytest.approx(0.5, abs=0.02)


def test_cell_arrays_flat_fields_and_nan():
    radii = shapes.norm(*offsets((14, 14, 14)).T)
    image = image_of(np.full((15, 15, 15), 7, "u1"))
    add_array(image.GetCellData(), "cells", np.where(np.arange(radii.size) == 0, np.nan, radii ** 2))
    assert (point_array(estimate(image), "Status") == 3).all()
    output = estimate(image, Scalars=["CELLS", "cells"])
    mean = cell_array(output, "MeanCurvature")
    assert 0 < np.isnan(mean).sum() < 100 and (cell_array(output, "Status")[np.isnan(mean)] != 0).all()
    assert (mean * radii)[np.isfinite(mean)] == pytest.approx(-1, abs=1e-4)


def test_bad_input_gives_one_error():
    image = shapes.family_image("sphere", 10)
    surface = shapes.contour(image)
    assert_refused(pv.CurvatureEstimate(Input=source_of(image), Radius=1e9), "Radius", "smaller")
    assert_refused(probe(surface, surface), "Volume")
    assert_refused(probe(image, image), "Curvature Estimate")
    image.GetPointData().Initialize()
    assert_refused(pv.CurvatureEstimate(Input=source_of(image)), "no point or cell array")
