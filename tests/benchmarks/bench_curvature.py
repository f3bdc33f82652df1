"""CurvatureEstimate beside vtkCurvatures, and every method's error on analytic shapes."""

import itertools

import curvature_shapes as shapes
import numpy as np
from harness import ISOVALUES, Row, added_memory, case, scan, update_time
from support import output_of, point_array, pv, source_of
from vtkmodules.vtkFiltersGeneral import vtkCurvatures

ONE_RING = ("Normal Fit", "Taubin", "Meyer")
FITS = ("Quadratic", "Cubic", "Parametric", "Bezier")
VOLUME_METHODS = ("Gaussian", "Spline", "Curve Fit")
NAMES = tuple(shapes.family(1))
LATTICES = [(across, thickness) for across in (30, 50, 100) for thickness in (1, 2)]


def blob_surface(across, mask):
    """370 voxels across give about a million triangles."""
    return shapes.contour(shapes.family_image("blob", across, mask=mask))


def estimator(data, **properties):
    return pv.CurvatureEstimate(Input=source_of(data), **properties)


def peer_of(surface):
    peer = vtkCurvatures()
    peer.SetInputData(surface)
    peer.SetCurvatureTypeToMean()
    return peer


def timed(name, surface, peer_time, method="Automatic", repeats=2, at_most=None, at_least=None):
    """The figure is our time over the peer's, or with `at_least` its inverse."""
    proxy = estimator(surface, Method=method)
    memory = added_memory(proxy.GetClientSideObject().Update)
    ours = update_time(proxy.GetClientSideObject(), repeats)
    pv.Delete(proxy)
    return Row(f"{method}, {name}, {surface.GetNumberOfCells() / 1e6:.2f} M triangles",
               f"{ours:.3f} s, {memory:.0f} MiB", f"vtkCurvatures {peer_time:.3f} s",
               peer_time / ours if at_least else ours / peer_time, "x as fast" if at_least else "x the time",
               at_least, at_most)


@case("curvature/speed", quick=True)
def speed():
    smooth, stairs = blob_surface(370, False), blob_surface(370, True)
    peer_time = update_time(peer_of(smooth), 2)
    yield timed("smooth", smooth, peer_time, at_most=1)
    yield timed("staircase", stairs, update_time(peer_of(stairs), 1), at_most=3)
    for method in ONE_RING:
        yield timed("smooth", smooth, peer_time, method, at_least=5)


@case("curvature/others")
def other_speeds():
    image = scan("Cranium")
    bone = shapes.contour(image, ISOVALUES["Cranium"])
    peer = peer_of(bone)
    yield Row("vtkCurvatures' memory on that skull", peer=f"{added_memory(peer.Update):.0f} MiB")
    peer_time = update_time(peer, 1)
    for method in ("Automatic",) + FITS:
        yield timed("skull", bone, peer_time, method, repeats=1)
    for method in VOLUME_METHODS:
        whole = estimator(image, VolumeMethod=method)
        probe = pv.ProbeCurvature(Input=source_of(bone), Volume=source_of(image), VolumeMethod=method)
        times = [update_time(proxy.GetClientSideObject(), 1) for proxy in (whole, probe)]
        pv.Delete(whole)
        yield Row(f"{method}, whole head CT and probed at the skull", "{:.2f} s and {:.2f} s".format(*times))


@case("curvature/large")
def ten_times_the_triangles():
    for name, mask in (("smooth", False), ("staircase", True)):
        points, triangles = shapes.arrays_of(blob_surface(370, mask))
        copies = np.arange(10)[:, None, None]
        surface = shapes.mesh_of((points + 400 * copies).reshape(-1, 3),
                                 (triangles + len(points) * copies).reshape(-1, 3))
        peer_time = update_time(peer_of(surface), 1)
        yield timed(name, surface, peer_time, repeats=1, at_most=3 if mask else 1)
        if not mask:
            yield timed(name, surface, peer_time, "Meyer", repeats=1, at_least=5)


def error_of(proxy, shape, inner=False):
    """Over all points that have a value, or over those whose Status is regular."""
    output = output_of(proxy)
    known = point_array(output, "Status") == 0 if inner else np.isfinite(point_array(output, "MeanCurvature"))
    errors = shapes.errors_of(output, shape, np.flatnonzero(known)[::1 + known.sum() // 5000])
    pv.Delete(proxy)
    return errors


def lattice_errors(name, mask, measure):
    images = ((across, shapes.family_image(name, across, thickness, mask)) for across, thickness in LATTICES)
    return [measure(image, shapes.family(across)[name]) for across, image in images]


def listed(errors):
    return " ".join(f"{error:.3g}" if error >= 10 else f"{error:.1f}" for error in errors)


@case("curvature/accuracy")
def accuracy():
    yield Row("Errors in %, by voxels across / slice thickness",
              " ".join("{}/{}".format(*at) for at in LATTICES))
    for kind, mask, goal in (("smooth", False, 1.5), ("staircase", True, 8)):
        for name in NAMES:
            errors = lattice_errors(name, mask, lambda image, shape: error_of(
                estimator(shapes.contour(image)), shape)[0])
            yield Row(f"Automatic, {kind} {name}", listed(errors), figure=max(errors), unit="%", at_most=goal)
    for method in VOLUME_METHODS:
        for mask in (False, True) if method == "Gaussian" else (False,):
            errors = np.max([lattice_errors(name, mask, lambda image, shape: error_of(pv.ProbeCurvature(
                Input=source_of(shapes.contour(image)), Volume=source_of(image), VolumeMethod=method),
                shape)[0]) for name in NAMES if not (mask and name == "saddle")], 0)
            yield Row(f"{method}, worst {'closed mask' if mask else 'smooth field'}", listed(errors),
                      figure=max(errors), unit="%", at_most=None if mask else 5)


def random_shape(rng, name, r):
    """Each comes as a distance or as a polynomial, whose marching-cubes surfaces err differently."""
    a, b, c = r * np.array([1, rng.uniform(0.65, 0.9), rng.uniform(0.48, 0.7)])
    tube, bend, as_distance = r * rng.uniform(0.26, 0.36), rng.uniform(0.7, 1.6) / r, rng.random() < 0.5
    ring = shapes.torus(r - tube, tube)
    shape = {"sphere": shapes.sphere(r) if as_distance else shapes.ellipsoid(r, r, r),
             "ellipsoid": ((lambda x, y, z: 1 - shapes.norm(x / a, y / b, z / c)) if as_distance
                           else shapes.ellipsoid(a, b, c)),
             "torus": ring if as_distance else lambda *at: tube ** 2 - (tube - ring(*at)) ** 2,
             "saddle": shapes.saddle(bend, bend * rng.uniform(0.5, 1)), "blob": shapes.blob(0.88 * r)}[name]
    turn = rng.normal(size=3) * rng.choice([0, 0.2, 0.3 if name == "saddle" else 1])
    return shapes.moved(shape, turn, rng.uniform(-1, 1, 3))


@case("curvature/random")
def random_shapes():
    rng = np.random.default_rng(2026)
    for kind, mask, goal in (("smooth", False, 1.5), ("staircase", True, 8)):
        errors = {}
        for name, across, thickness in itertools.product(NAMES, range(30, 101, 5), (1, 2)):
            shape = random_shape(rng, name, across / 2)
            image = shapes.sampled(shape, across + (0 if name == "saddle" else 10), thickness, mask)
            errors[f"{name} {across}/{thickness}"] = error_of(estimator(shapes.contour(image)), shape)[0]
        median, misses = np.median(list(errors.values())), sum(error > goal for error in errors.values())
        yield Row(f"Automatic, {len(errors)} random {kind} shapes: the worst",
                  max(errors, key=errors.get), f"median {median:.2f}%, {misses} miss",
                  max(errors.values()), "%", at_most=goal)


@case("curvature/methods")
def methods():
    yield Row("Errors in %: regular torus of 16, 32 and 64 steps", "", "worst smooth, staircase", None)
    tori = [shapes.mesh_of(*shapes.regular_torus(steps)) for steps in (16, 32, 64)]
    contours = [[(shapes.contour(shapes.family_image(name, 50, mask=mask)), shapes.family(50)[name])
                 for name in NAMES] for mask in (False, True)]
    settings = [{"Method": method} for method in ("Automatic",) + ONE_RING + FITS]
    settings += [{"Method": method, "Parametrization": layout}
                 for layout in ("Geodesic Polar", "Harmonic") for method in FITS]
    for setting in settings:
        errors, angles = zip(*(error_of(estimator(torus, **setting), shapes.torus(3, 1)) for torus in tori))
        worst = [max(error_of(estimator(surface, **setting), shape, inner=True)[0] for surface,
                     shape in group)
                 for group in contours]
        yield Row(", ".join(setting.values()), " ".join(f"{error:.2f}" for error in errors), listed(worst),
                  angles[1], "degrees", at_most=3)
