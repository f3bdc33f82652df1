"""Fits the automatic curvature method's filters, and writes core/curvature/scale_filters.inc.

Run it again after a change to the jets or the scale space. It takes several minutes with an optimised BLAS,
and reports on surfaces that it did not fit to.

    PYTHONPATH=tools/lib:tests/filters /usr/bin/python3 tests/training/fit_scale_filters.py
"""

import ctypes
import subprocess
import tempfile
import textwrap
from pathlib import Path

import numpy as np
from locations import CHECKOUT
from surfaces import all_surfaces

FEATURES, BANDS, UNITS, FILTERS = 19, 7, 32, 16
SEEDS, STEPS, BATCH = range(1, 7), 12000, 40
RESTRAINT = 1e-5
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
        rows = [(s.name, s.scale, s.goal, s.truth, s.weights, samples_of(exporter, s)) for s in surfaces]
        self.names, *numbers, samples = zip(*(row for row in rows if row[-1]["share"].any()))
        scales, self.goals, self.truth, self.weights = (np.array(column, "f4") for column in numbers)
        samples = np.array(samples)
        uu, uv, vv = np.moveaxis(samples["tensors"] / scales[:, None, None, None], -1, 0)
        tensors = np.stack([(uu + vv) / 2, (uu - vv) / 2, uv], -1)
        share = samples["share"][..., None]
        self.base = tensors[:, :, 0] + share * (tensors[:, :, -1] - tensors[:, :, 0])
        self.bands = share[..., None] * (tensors[:, :, :-1] - tensors[:, :, 1:])
        self.features = np.ascontiguousarray(samples["features"])

    def judge(self, batch, gains):
        """Each surface's error, and the loss's gradient by the gains. Errors near the goal weigh most."""
        bands, goals, weights = self.bands[batch], self.goals[batch], self.weights[batch][..., None]
        result = self.base[batch] + np.einsum("msk,mskc->msc", gains.reshape(bands.shape[:3]), bands)
        spread = np.hypot(result[..., 1], result[..., 2]) + 1e-9
        misses = np.stack([result[..., 0] + spread, result[..., 0] - spread], -1) - self.truth[batch]
        squares = (weights * misses ** 2).mean(1) + 1e-9
        errors = 100 * np.sqrt(squares.max(1))
        urgency = (np.minimum(errors / goals, 1.2) ** 3 + 0.15) / np.maximum(errors, 1) / goals
        shares = urgency[:, None] * squares ** 2 / (squares ** 2).sum(1, keepdims=True)
        high, low = np.moveaxis(weights * misses * shares[:, None] * (1e4 / spread.size), -1, 0)
        turn = (high - low) / spread
        slopes = np.stack([high + low, turn * result[..., 1], turn * result[..., 2]], -1)
        return errors, np.einsum("msc,mskc->msk", slopes, bands).reshape(-1, BANDS)


def forward(inputs, units, scores):
    """The hidden layer, and each filter's share. The last row of a layer holds its biases."""
    sums = inputs @ units[:-1] + units[-1]
    hidden = sums / (1 + np.abs(sums))
    marks = hidden @ scores[:-1] + scores[-1]
    shares = np.exp(np.maximum(marks - marks.max(1, keepdims=True), -30))
    return hidden, shares / shares.sum(1, keepdims=True)


def descend(parameters, find_gradients):
    """Adam (Kingma and Ba 2015), slowing down towards the end."""
    means, squares = [0 * p for p in parameters], [0 * p for p in parameters]
    for step in range(STEPS):
        for parameter, gradient, mean, square in zip(parameters, find_gradients(), means, squares):
            mean += 0.1 * (gradient - mean)
            square += 0.02 * (gradient * gradient - square)
            rate = 0.02 * min(1, 1.5 * (1 - step / STEPS))
            parameter -= rate * mean / (np.sqrt(square / (1 - 0.98 ** (step + 1))) + 1e-9)


def fit(problem):
    """The two layers, and the filters' gains, which are held near plain cut-offs."""
    rng = np.random.default_rng(0)
    features = problem.features.reshape(-1, FEATURES)
    centre = features.mean(0, dtype=float).astype("f4")
    variances, axes = np.linalg.eigh(np.cov(features.T))
    whitening = (axes / np.sqrt(variances + 0.05)).astype("f4")
    all_inputs = (problem.features - centre) @ whitening
    cut_offs = np.array([np.interp(np.arange(BANDS) - first, [-1, 0, 1, 2], [0, 1, 1.2, 1])
                         for first in np.linspace(-1, BANDS - 1, FILTERS)], "f4")
    units, scores = (rng.normal(0, 0.2, size).astype("f4")
                     for size in ((FEATURES + 1, UNITS), (UNITS + 1, FILTERS)))
    gains = cut_offs.copy()

    def of_layer(inputs, by_output, layer):
        return np.vstack([inputs.T @ by_output + 0.1 * RESTRAINT * layer[:-1], by_output.sum(0)])

    def find_gradients():
        np.clip(gains, LEAST_GAINS, MOST_GAINS, out=gains)
        batch = rng.choice(len(all_inputs), BATCH, replace=False)
        inputs = all_inputs[batch].reshape(-1, FEATURES)
        hidden, shares = forward(inputs, units, scores)
        by_gain = problem.judge(batch, shares @ gains)[1]
        by_share = by_gain @ gains.T
        by_score = shares * (by_share - (by_share * shares).sum(1, keepdims=True))
        by_unit = by_score @ scores[:-1].T * (1 - np.abs(hidden)) ** 2
        return (of_layer(inputs, by_unit, units), of_layer(hidden, by_score, scores),
                shares.T @ by_gain + RESTRAINT * (gains - cut_offs))

    descend([units, scores, gains], find_gradients)
    weights = whitening @ units[:-1]
    return np.vstack([weights, units[-1] - centre @ weights]), scores, gains


def report(problem, units, scores, gains):
    shares = forward(problem.features.reshape(-1, FEATURES), units, scores)[1]
    errors = problem.judge(slice(None), shares @ gains)[0]
    misses = [f"{name} {error:.1f}%" for name, error, goal in zip(problem.names, errors, problem.goals)
              if error > goal]
    print(f"{np.mean(errors / problem.goals):.3f} of the goal; {len(misses)} of {len(errors)} miss it:")
    print(", ".join(misses))


def write(units, scores, gains):
    def table(rows):
        texts = ("{" + ", ".join(f"{value:.4f}F" for value in row) + "}," for row in rows)
        return "{\n" + "\n".join(textwrap.fill(text, 110, subsequent_indent=" ") for text in texts) + "\n},\n"

    text = "/* Written by tests/training/fit_scale_filters.py. */\n"
    text += table(units) + table(scores) + table(gains.T)
    (CHECKOUT / "core/curvature/scale_filters.inc").write_text(text)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        exporter = build_exporter(scratch)
        training = Problem(exporter, (surface for seed in SEEDS for surface in all_surfaces(seed)))
        unseen = Problem(exporter, all_surfaces(seed=0))
    network = fit(training)
    report(unseen, *network)
    write(*network)
