"""Fits the automatic curvature method's filters, and writes core/curvature/scale_filters.inc.

Run it again after a change to the jets or the scale space; it takes a minute or two:

    PYTHONPATH=tools/lib:tests/filters /usr/bin/python3 tests/training/fit_scale_filters.py
"""

import ctypes
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from locations import CHECKOUT
from surfaces import all_surfaces

FEATURES, BANDS, FILTERS, STEPS = 9, 7, 18, 700
RESTRAINT = 5e-5
# Wilder gains would fit these surfaces better, and ring on others.
LEAST_GAINS, MOST_GAINS = [0] + [-0.4] * (BANDS - 1), [1] + [2.5] * (BANDS - 1)
SAMPLE = np.dtype([("features", "f4", FEATURES), ("tensors", "f4", (BANDS + 1, 3)), ("share", "f4")])


class Mesh(ctypes.Structure):
    _fields_ = [("points", ctypes.c_void_p), ("triangles", ctypes.c_void_p),
                ("point_count", ctypes.c_int32), ("triangle_count", ctypes.c_int32)]


def build_exporter(folder):
    core, library = CHECKOUT / "core", Path(folder) / "libexport.so"
    sources = [Path(__file__).with_name("export_scales.c"), *core.glob("base/*.c"),
               *core.glob("curvature/*.c"),
               *(core / f"mesh/{name}.c" for name in ("check", "fans", "orient", "surface", "weld"))]
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-fopenmp", "-ffp-contract=off", '-DISOLITH_VERSION=""',
                    f"-I{core}", f"-I{core}/include", *sources, "-llbfgsb", "-lm", "-o", library], check=True)
    return ctypes.CDLL(str(library))


def samples_of(exporter, surface):
    points, triangles = np.ascontiguousarray(surface.points), np.ascontiguousarray(surface.triangles,
                                                                                   np.int32)
    samples = np.zeros(len(points), SAMPLE)
    mesh = Mesh(points.ctypes.data, triangles.ctypes.data, len(points), len(triangles))
    assert exporter.export_scales(ctypes.byref(mesh), ctypes.c_void_p(samples.ctypes.data)) == 0
    return samples[surface.chosen]


class Problem:
    """Arrays are indexed by surface, then by sample."""

    def __init__(self, exporter, surfaces):
        pairs = [(surface, samples_of(exporter, surface)) for surface in surfaces]
        self.surfaces, samples = zip(*(pair for pair in pairs if pair[1]["share"].any()))
        samples = np.array(samples)
        uu, uv, vv = np.moveaxis(samples["tensors"] / self.column("scale")[:, None, None, None], -1, 0)
        tensors = np.stack([(uu + vv) / 2, (uu - vv) / 2, uv], -1)
        share = samples["share"][..., None]
        self.base = tensors[:, :, 0] + share * (tensors[:, :, -1] - tensors[:, :, 0])
        self.bands = share[..., None] * (tensors[:, :, :-1] - tensors[:, :, 1:])
        self.features = samples["features"].reshape(-1, FEATURES)
        self.truth, self.goals = self.column("truth"), self.column("goal")

    def column(self, name):
        return np.array([getattr(surface, name) for surface in self.surfaces], "f4")

    def judge(self, gains):
        """Each surface's error, and the loss's gradient by the gains. Errors near the goal weigh most."""
        result = self.base + np.einsum("msk,mskc->msc", gains.reshape(self.bands.shape[:3]), self.bands)
        spread = np.hypot(result[..., 1], result[..., 2]) + 1e-9
        misses = np.stack([result[..., 0] + spread, result[..., 0] - spread], -1) - self.truth
        squares = (misses ** 2).mean(1) + 1e-12
        errors = 100 * np.sqrt(squares.max(1))
        weights = (np.minimum(errors / self.goals, 1.2) ** 3 + 0.15) / np.maximum(errors, 1) / self.goals
        shares = weights[:, None] * squares ** 2 / (squares ** 2).sum(1, keepdims=True)
        high, low = np.moveaxis(misses * shares[:, None] * (1e4 / spread.size), -1, 0)
        turn = (high - low) / spread
        slopes = np.stack([high + low, turn * result[..., 1], turn * result[..., 2]], -1)
        return errors, np.einsum("msc,mskc->msk", slopes, self.bands).reshape(-1, BANDS)


def mixture(scores):
    shares = np.exp(scores - scores.max(1, keepdims=True))
    return shares / shares.sum(1, keepdims=True)


def descend(parameters, find_gradients):
    """Adam (Kingma and Ba 2015), slowing down towards the end."""
    means, squares = [0 * p for p in parameters], [0 * p for p in parameters]
    for step in range(STEPS):
        for parameter, gradient, mean, square in zip(parameters, find_gradients(), means, squares):
            mean += 0.1 * (gradient - mean)
            square += 0.02 * (gradient * gradient - square)
            rate = 0.05 * min(1, 3 * (1 - step / STEPS))
            parameter -= rate * mean / (np.sqrt(square / (1 - 0.98 ** (step + 1))) + 1e-9)


def fit(problem):
    """Weights, biases and gains, with a row per filter. The gains are held near plain cut-offs."""
    centre = problem.features.mean(0)
    variances, axes = np.linalg.eigh(np.cov(problem.features.T))
    whitening = (axes / np.sqrt(variances + 0.05)).astype("f4")
    inputs = (problem.features - centre) @ whitening
    cut_offs = np.array([np.interp(np.arange(BANDS) - first, [-1, 0, 1, 2], [0, 1, 1.2, 1])
                         for first in np.linspace(-1, BANDS - 1, FILTERS)], "f4")
    weights = np.random.default_rng(0).normal(0, 0.3, (FEATURES, FILTERS)).astype("f4")
    biases, gains = np.zeros(FILTERS, "f4"), cut_offs.copy()

    def find_gradients():
        np.clip(gains, LEAST_GAINS, MOST_GAINS, out=gains)
        shares = mixture(inputs @ weights + biases)
        by_gain = problem.judge(shares @ gains)[1]
        by_share = by_gain @ gains.T
        by_score = shares * (by_share - (by_share * shares).sum(1, keepdims=True))
        return (inputs.T @ by_score + 0.1 * RESTRAINT * weights, by_score.sum(0),
                shares.T @ by_gain + RESTRAINT * (gains - cut_offs))

    descend([weights, biases, gains], find_gradients)
    return (whitening @ weights).T, biases - centre @ whitening @ weights, gains


def report(problem, weights, biases, gains):
    errors = problem.judge(mixture(problem.features @ weights.T + biases) @ gains)[0]
    misses = [f"{s.name} {error:.1f}%" for s, error in zip(problem.surfaces, errors) if error > s.goal]
    print(f"{np.mean(errors / problem.goals):.3f} of the goal; {len(misses)} of {len(errors)} miss it:")
    print(", ".join(misses))


def write(weights, biases, gains):
    def floats(row):
        return ", ".join(f"{value:.3f}F" for value in row)

    rows = [f"{{{{{floats(w)}}},\n {b:.3f}F, {{{floats(g)}}}}},\n" for w, b, g in zip(weights, biases, gains)]
    text = "/* Written by tests/training/fit_scale_filters.py. */\n" + "".join(rows)
    (CHECKOUT / "core/curvature/scale_filters.inc").write_text(text)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        training = Problem(build_exporter(scratch), all_surfaces(seed=1))
    filters = fit(training)
    report(training, *filters)
    write(*filters)
