"""ContourTree on 512^3 samples under pvbatch, against one process."""

import pickle
import tempfile
from pathlib import Path

import numpy as np
from harness import Row, case, scan
from locations import CHECKOUT
from ranks import run_pvbatch
from vtkmodules.util.numpy_support import vtk_to_numpy

SIDE = 512


def write_volume(folder):
    """The head CT, resampled linearly to fill the cube."""
    image = scan("Cranium")
    values = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(image.GetDimensions()[::-1])
    for axis in (2, 1, 0):
        places = np.linspace(0, values.shape[axis] - 1, SIDE)
        below = np.minimum(places.astype(int), values.shape[axis] - 2)
        share = (places - below).astype("f4").reshape([-1 if other == axis else 1 for other in range(3)])
        values = values.take(below, axis) * (1 - share) + values.take(below + 1, axis) * share
    np.rint(values).astype("i2").tofile(folder / "measured.raw")
    (folder / "measured.dat").write_text(
        f"ObjectFileName: measured.raw\nResolution: {SIDE} {SIDE} {SIDE}\nFormat: INT16\n")


def measure(folder, ranks):
    """One process gets two threads, and each of several ranks one."""
    run_pvbatch(ranks, CHECKOUT / "tests/mpi/main.py", [folder, folder, "measure"],
                threads=2 if ranks == 1 else 1)
    return [pickle.loads((folder / f"figures.{rank}").read_bytes()) for rank in range(ranks)]


def listed(figures, name, scale=1):
    return " ".join(f"{rank[name] / scale:.3g}" if rank[name] < 100 * scale else f"{rank[name] / scale:.0f}"
                    for rank in figures)


@case("mpi/tree")
def tree():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_volume(folder)
        [alone] = measure(folder, 1)
        yield Row("1 rank of 2 threads: time, added and peak MiB",
                  f"{alone['seconds']:.2f} s, {alone['added']:.0f}, {alone['peak']:.0f}")
        for ranks in (2, 4, 8):
            figures = measure(folder, ranks)
            seconds, added = figures[0]["seconds"], max(rank["added"] for rank in figures)
            yield Row(f"{ranks} ranks of 1 thread: time", f"{seconds:.2f} s",
                      f"one process {alone['seconds']:.2f} s",
                      seconds / alone["seconds"], at_most=1.5 if ranks == 2 else None)
            yield Row("  local phase, merging phase",
                      f"{figures[0]['local']:.2f} s, {figures[0]['merging']:.2f} s")
            yield Row("  memory added on the busiest rank", f"{added:.0f} MiB",
                      f"one process {alone['added']:.0f} MiB",
                      added / alone["added"], at_most=0.25 if ranks == 8 else None)
            yield Row("  each rank's peak, MiB", listed(figures, "peak"))
            yield Row("  each rank's MiB sent", listed(figures, "sent", 1 << 20))
