"""ShrinkWrapTetra's guarantees and quality, on ordinary and on awkward objects."""

import numpy as np
import pytest
import wrap_checks as checks
from support import captured_messages, image_of, output_of, public_file, pv, source_of
from wrap_checks import Mesh
from wrap_shapes import BALL, blob, polydata_of, triangles_of, wrapped

DIAGONAL = np.eye(5)[None] * np.eye(5)[:, :, None] > 0
TURNED_MIRROR = np.array([[0.6, 0.8, 0], [0.8, -0.6, 0], [0, 0, 1]])
AWKWARD = {
    "touching the border": (np.ones((4, 5, 6), bool), {}),
    "one voxel": (np.ones((1, 1, 1), bool), {}),
    "a sheet one voxel thick": (np.ones((1, 40, 30), bool), {}),
    "voxels that meet at corners": (DIAGONAL, {}),
    "dense speckle": (np.random.default_rng(1).random((14, 14, 14)) < 0.3, {}),
    "sparse speckle": (np.random.default_rng(2).random((30, 30, 30)) < 0.002, {}),
    "thick slices": (blob(3), {"spacing": (0.4, 0.4, 5)}),
    "micrometres in metres": (blob(4), {"spacing": (1e-6,) * 3}),
    "origin in the millions": (blob(5), {"spacing": (0.3,) * 3, "origin": (3e6, -5e6, 7e6)}),
    "micrometres in the millions": (blob(5), {"spacing": (1e-6,) * 3, "origin": (3e6, -5e6, 7e6)}),
    "mirrored": (blob(6), {"direction": TURNED_MIRROR}),
}
MESHES = ["stanford-bunny.obj", "beetle.obj", "suzanne.obj", "cow.obj", "fandisk.obj", "rocker-arm.obj",
          "footbones.ply"]


def assert_good(source, target, triangles, **properties):
    result = wrapped(source, target, TargetTriangles=triangles, **properties)
    assert len(result.surface.triangles) == pytest.approx(triangles, rel=0.15)
    assert result.surface.smallest_angle() >= 20
    assert result.dihedrals.min() >= 10 and np.percentile(result.dihedrals, 1) >= 18
    assert not result.warnings
    return result.surface


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_masks(name):
    mask, placement = AWKWARD[name]
    assert_good(source_of(image_of(mask.astype("u1"), **placement)), Mesh.around(mask, **placement), 800)


@pytest.mark.parametrize("seed", range(8))
def test_random_blobs_with_random_settings(seed):
    random = np.random.default_rng(seed)
    mask, topology = blob(seed, level=random.uniform(-0.5, 1.2)), ["Adaptive", "Sphere"][seed % 2]
    surface = assert_good(source_of(image_of(mask.astype("u1"))), Mesh.around(mask),
                          int(random.integers(200, 1200)),
                          Topology=topology, FillCavities=seed // 2 % 2,
                          Offset=random.choice([0, 0, 0.7]), Smoothing=random.choice([0, 0, 5]))
    assert topology == "Adaptive" or (surface.parts()[0], surface.genus()) == (1, 0)


@pytest.mark.parametrize("name", MESHES)
def test_public_meshes(name):
    source = pv.OpenDataFile(public_file("meshes/" + name))
    assert_good(source, triangles_of(source), 1500)


def test_soup_of_crossing_and_degenerate_triangles():
    random = np.random.default_rng(7)
    corners = random.random((60, 1, 3)) + random.normal(size=(60, 3, 3)) * 0.15
    corners[0, 1], corners[1, 1:], corners[2, 2] = corners[0, 0], corners[1, 0], corners[2, :2].mean(0)
    soup = Mesh(corners.reshape(-1, 3), np.arange(180).reshape(-1, 3))
    assert_good(source_of(polydata_of(soup)), soup, 1500)


@pytest.mark.parametrize("shape", ["Box", "Plane", "Cone"])
def test_surfaces_coarser_than_the_wrap(shape):
    source = getattr(pv, shape)()
    assert_good(source, triangles_of(source), 600)


def test_wire_without_thickness():
    wire = Mesh(np.array([[0, 0, 0], [1, 2, 3], [1, 2, 3.0]]), np.array([[0, 1, 2]]))
    assert_good(source_of(polydata_of(wire)), wire, 1000)


def test_budget_far_too_small_gives_a_valid_wrap_and_a_warning():
    mask = blob(2)
    result = wrapped(source_of(image_of(mask.astype("u1"))), Mesh.around(mask), TargetTriangles=1)
    assert len(result.warnings) == 1
    assert f"needs {len(result.surface.triangles)} triangles" in result.warnings[0]
    assert len(result.surface.triangles) <= 20


def test_object_too_small_for_its_coordinates_is_refused():
    source = source_of(image_of(BALL.astype("u1"), spacing=(1e-9,) * 3, origin=(1e9, 0, 0)))
    with captured_messages() as messages:
        assert output_of(pv.ShrinkWrapTetra(Input=source), 1).GetNumberOfPoints() == 0
    assert len(messages.errors) == 1 and "nearer to the origin" in messages.errors[0]


def test_the_checks_notice_broken_wraps():
    target = Mesh.around(BALL)
    result = wrapped(source_of(image_of(BALL.astype("u1"))), target, TargetTriangles=200)
    points, triangles = result.surface.points, result.surface.triangles
    centre, folded = points.mean(0), points.copy()
    folded[0] = centre + 3 * (centre - points[0])
    for broken, words in ((Mesh(points, triangles[1:]), "open"), (Mesh(folded, triangles), "itself"),
                          (Mesh(points, triangles[:, ::-1]), "inward"),
                          (Mesh(points + 0.8, triangles), "cuts"),
                          (Mesh(points + 100, triangles), "outside")):
        with pytest.raises(AssertionError, match=words):
            checks.assert_valid_wrap(broken, target)
    with pytest.raises(AssertionError, match="do not fill"):
        checks.assert_fills(result.points, result.cells[1:], result.surface)
