"""Random surfaces with known curvature, to fit the automatic method's filters to."""

from dataclasses import dataclass

import curvature_shapes as shapes
import numpy as np
from curvature_shapes import norm
from vtkmodules.vtkFiltersCore import vtkQuadricDecimation

SIZES = (30, 30, 31, 32, 33, 35, 38, 42, 48, 56, 64, 76, 88, 100)
SAMPLES = 600
MASK_GOALS = {"sphere": 8, "bumps": 8, "box": 12}


@dataclass
class Surface:
    name: str
    points: np.ndarray
    triangles: np.ndarray
    chosen: np.ndarray
    truth: np.ndarray  # at the chosen points, over `scale`
    scale: float
    goal: float  # the error, in percent, that counts as good
    weights: np.ndarray  # of the chosen points


def wavy(rng, r, least, most, height):
    """A ball with waves of these many radians per radius."""
    waves = rng.normal(size=(5, 3))
    waves *= (rng.uniform(least, most) * rng.uniform(0.6, 1.2, 5) / norm(*waves.T))[:, None]
    heights = height * rng.uniform(0.4, 1) / np.maximum((waves * waves).sum(1), 14)
    terms = list(zip(heights, waves / r, rng.uniform(0, 6, 5)))
    return lambda x, y, z: (r * (0.9 + sum(h * np.sin(a * x + b * y + c * z + p) for h, (a, b, c),
                                           p in terms))
                            - norm(x, y, z))


def marked(rng, r, widths, depth):
    """A ball with four bumps or dents, and two seams."""
    axes = rng.normal(size=(6, 3))
    axes /= norm(*axes.T)[:, None]
    marks = list(zip(axes, rng.uniform(*widths, 6), depth * rng.choice([-1, 1], 6)))

    def inside(x, y, z):
        total = 0.8 * r - norm(x, y, z)
        for i, ((a, b, c), width, sign) in enumerate(marks):
            away = norm(x - 0.8 * r * a, y - 0.8 * r * b, z - 0.8 * r * c) if i < 4 else a * x + b * y + c * z
            total = total + sign * width * (1 if i < 4 else 0.5) * np.exp(-(away / width) ** 2 / 2)
        return total
    return inside


def random_shape(rng, kind, r):
    tube, bend, power = max(rng.uniform(0.2, 0.38) * r, 4.3), rng.uniform(0.6, 2) / r, rng.choice([4, 6])
    return {
        "sphere": shapes.sphere(r),
        "ellipsoid": shapes.ellipsoid(r, r * rng.uniform(0.6, 0.95), r * rng.uniform(0.45, 0.8)),
        "torus": shapes.torus(r - tube, tube),
        "saddle": shapes.saddle(bend, bend * rng.uniform(0.4, 1.1)),
        "blob": wavy(rng, r, 2.5, 4.5, 1),
        "waves": wavy(rng, r, 4, 3.5 + r / 4, 1.8),
        "box": lambda x, y, z: 0.75 * r - (x ** power + y ** power + z ** power) ** (1 / power),
        "bumps": marked(rng, r, (3.5, 7), 0.6),
        "ripples": wavy(rng, r, 0.4 * r, 0.8 * r, rng.uniform(0.05, 0.12) * r),
        "seams": marked(rng, r, (1.8, 3.5), rng.uniform(0.3, 0.7)),
    }[kind]


def scanned(rng, shape, sharp):
    """As a scanner sees it: the edge is blurred over a voxel or two, and there is noise.

    A sharp one is contoured near the foot of its edge, as bone is, which leaves terraces along the slices.
    """
    width = rng.uniform(0.5, 1.2) if sharp else rng.uniform(0.8, 2.5)
    foot, noise = (rng.uniform(0, 1), rng.uniform(0, 0.02)) if sharp else (0, rng.uniform(0, 0.07))

    def inside(x, y, z):
        depth = shape(x, y, z)
        slope = norm(*((shape(x + a, y + b, z + c) - depth) / 1e-3 for a, b, c in 1e-3 * np.eye(3))) + 1e-9
        profile = np.tanh(depth / slope / width - foot) + np.tanh(foot)
        return width * profile + rng.normal(0, noise, depth.shape)
    return inside


def contoured(rng, kind, across, thickness, style):
    turn = rng.normal(size=3) * rng.choice([0, 0.1, 0.3 if kind == "saddle" else 1])
    shape = shapes.moved(random_shape(rng, kind, across / 2), turn, rng.uniform(-1, 1, 3))
    values = scanned(rng, shape, "sharp" in style) if "scan" in style else shape
    image = shapes.sampled(values, across + (0 if kind == "saddle" else 10), thickness, style == "mask")
    points, triangles = shapes.arrays_of(shapes.contour(image))
    # The few points at an open rim can have errors that outweigh all others.
    rim = (np.abs(points) > across / 2 - 3).any(1) & (kind == "saddle")
    odds = 1 + rim * (len(points) / max(rim.sum(), 1))
    chosen = rng.choice(len(points), 2000, p=odds / odds.sum())
    truth = shapes.true_curvature(shape, points[chosen])[0]
    if style == "shaken":
        points += rng.normal(0, rng.uniform(0.02, 0.15), points.shape)
    goal = MASK_GOALS.get(kind, 6.5) if style == "mask" else 4 if "sharp" in style else 6
    goal = 12 if kind in ("ripples", "seams") else goal
    scale = np.abs(truth).max()
    return Surface(f"{kind} {across}/{thickness} {style}", points, triangles, chosen[:SAMPLES],
                   truth[:SAMPLES] / scale, scale, goal, odds.mean() / odds[chosen[:SAMPLES]])


def decimated(rng, kind):
    """So coarse that its detail spans only a few triangles."""
    shape = shapes.moved(random_shape(rng, kind, 30), rng.normal(size=3), (0, 0, 0))
    decimation = vtkQuadricDecimation()
    decimation.SetInputData(shapes.contour(shapes.sampled(shape, 76, 1)))
    decimation.SetTargetReduction(rng.uniform(0.88, 0.98))
    decimation.Update()
    points, triangles = shapes.arrays_of(decimation.GetOutput())
    chosen = rng.integers(len(points), size=SAMPLES)
    truth = shapes.true_curvature(shape, points[chosen])[0]
    scale = np.abs(truth).max()
    points += rng.normal(0, rng.uniform(0, 0.3), points.shape)
    return Surface(f"{kind} decimated", points, triangles, chosen, truth / scale, scale, 12, np.ones(SAMPLES))


def all_surfaces(seed):
    rng = np.random.default_rng(seed)
    for kind in ("sphere", "ellipsoid", "torus", "saddle", "blob", "waves", "box", "bumps"):
        for i, across in enumerate(SIZES):
            yield contoured(rng, kind, across, 1 if i % 3 == 1 else 2, "mask")
            if kind in ("torus", "saddle", "waves") and across < 60:
                yield contoured(rng, kind, across, 2, "mask")
        for i, across in enumerate(SIZES[4::2]):
            yield contoured(rng, kind, across, 1 + (i % 4 == 2), "scan" if i % 2 == 0 else "shaken")
    for kind in ("ripples", "seams"):
        for i, across in enumerate(SIZES[7:] * 2):
            yield contoured(rng, kind, across, rng.choice([1, 1, 1.5]), "shaken" if i % 4 == 3 else "scan")
    for kind in ("waves", "bumps", "box", "torus", "seams") * 6:
        yield decimated(rng, kind)
    for across in (50, 70, 90, 100) * 3:
        yield contoured(rng, "saddle", across, rng.choice([1, 2]), "mask")
    for kind in ("sphere", "ellipsoid", "torus", "saddle", "saddle", "blob", "waves", "bumps"):
        for least, most in ((110, 170), (170, 250)):
            yield contoured(rng, kind, rng.integers(least, most), rng.choice([1, 2, 2, 3]), "mask")
    for kind in ("sphere", "ellipsoid", "torus", "blob", "waves", "bumps") * 2:
        yield contoured(rng, kind, rng.integers(70, 150), rng.choice([1, 1.5, 2, 3]), "sharp scan")
