"""ContourTree, with both outputs, against the peers' recorded times scaled to this machine."""

import contextlib
import statistics

import numpy as np
from harness import Row, added_memory, best_time, case, scan, scans, use_threads, yardstick
from support import image_of, output_of, point_array, pv, source_of

# Seconds on two cores: Viskores, and for six tetrahedra the faster of Viskores and libtourtre.
RECORDED = {"Marching Cubes": {"engine": 7.75, "bonsai": 10.0, "Cranium": 8.81},
            "Six Tetrahedra": {"engine": 5.83, "bonsai": 6.68, "Cranium": 6.56}}
RECORDED_SYNTHETIC = {"smooth": 22.0, "noise": 55.0}


@contextlib.contextmanager
def new_filter(data, **settings):
    source = source_of(data)
    contour_tree = pv.ContourTree(Input=source, **settings)
    yield contour_tree
    pv.Delete(contour_tree)
    pv.Delete(source)


def first_run(data, repeats=3, **settings):
    """The least time of a filter that has nothing cached."""
    times = []
    for _ in range(repeats):
        with new_filter(data, **settings) as contour_tree:
            times.append(best_time(contour_tree.UpdatePipeline, 1))
        del contour_tree
    return min(times)


def memory_of(data, **settings):
    with new_filter(data, **settings) as contour_tree:
        return added_memory(contour_tree.UpdatePipeline)


def against_peer(what, ours, recorded, **target):
    peer = recorded * yardstick()
    return Row(what, f"{ours:.3f} s", f"{peer:.2f} s, scaled", peer / ours, **target)


def full_trees(interpolant):
    ratios = []
    for name, image in scans():
        ours = first_run(image, Interpolant=interpolant, MaximumBranches=0)
        row = against_peer(f"{name}: full tree, {interpolant}", ours, RECORDED[interpolant][name], at_least=6)
        ratios.append(row.figure)
        yield row
    if ratios:
        yield Row("geometric mean", figure=statistics.geometric_mean(ratios), at_least=10)


@case("tree/full", quick=True)
def marching_cubes():
    yield from full_trees("Marching Cubes")


@case("tree/tetrahedra")
def six_tetrahedra():
    yield from full_trees("Six Tetrahedra")


def change_simplification(contour_tree):
    contour_tree.SimplifyBy = "Volume" if contour_tree.SimplifyBy == "Hypervolume" else "Hypervolume"
    contour_tree.MaximumBranches += 10
    contour_tree.UpdatePipeline()


def change_time_and_nodes(image):
    with new_filter(image, MaximumBranches=0) as contour_tree:
        nodes = output_of(contour_tree, 1).GetNumberOfPoints()
        return best_time(lambda: change_simplification(contour_tree)), nodes


@case("tree/simplified")
def simplified():
    for name, image in scans():
        memory = memory_of(image)
        change, nodes = change_time_and_nodes(image)
        allowed = (16 * image.GetNumberOfPoints() + 100 * nodes) / 2 ** 20
        full, default = first_run(image, 2, MaximumBranches=0), first_run(image, 2)
        yield Row(f"{name}: 30 branches, against the full tree", f"{default:.3f} s", f"{full:.3f} s",
                  default / full, at_most=1.5)
        yield Row(f"{name}: another simplification, against the first", f"{change:.3f} s",
                  f"{default:.3f} s", change / default, at_most=0.333)
        yield Row(f"{name}: added peak memory", f"{memory:.0f} MiB", f"{allowed:.0f} MiB allowed",
                  memory / allowed, at_most=1)


@case("tree/threads")
def threads():
    image = scan("Cranium")
    two = first_run(image, 4, MaximumBranches=0)
    use_threads(1)
    one = first_run(image, 3, MaximumBranches=0)
    yield Row("Cranium: full tree, all threads against one", f"{two:.3f} s", f"{one:.3f} s", one / two)


def waves(side):
    z, y, x = np.ogrid[:side, :side, :side]
    ripples = (np.sin(0.05 * x) * np.cos(0.07 * y)).astype("f4")
    return ripples + np.sin(0.06 * z + 0.013 * x).astype("f4")


@case("tree/synthetic")
def synthetic():
    fields = {"smooth": waves(256), "noise": np.random.default_rng(0).random((256,) * 3, dtype="f4")}
    for name, values in fields.items():
        ours = first_run(image_of(values), 2, MaximumBranches=0)
        yield against_peer(f"256^3 of {name} floats: full tree", ours, RECORDED_SYNTHETIC[name])


@case("tree/reals")
def reals():
    image = scan("Cranium")
    values = point_array(image, image.GetPointData().GetScalars().GetName()).astype("f4")
    values += 0.9 * np.random.default_rng(0).random(values.shape, dtype="f4")
    ours = first_run(image_of(values.reshape(image.GetDimensions()[::-1])), 2, MaximumBranches=0)
    yield Row("Cranium as floats, its ties broken by noise: full tree", f"{ours:.3f} s")


@case("tree/mesh")
def mesh():
    values = waves(86) + 0.1 * np.random.default_rng(0).random((86,) * 3, dtype="f4")
    tetrahedra = output_of(pv.Tetrahedralize(Input=source_of(image_of(values))))
    memory = memory_of(tetrahedra, MaximumBranches=0)
    ours = first_run(tetrahedra, 2, MaximumBranches=0)
    yield Row(f"{tetrahedra.GetNumberOfCells():,} tetrahedra: full tree", f"{ours:.3f} s, {memory:.0f} MiB")


@case("tree/scaling")
def scaling():
    """The large volume is the small one mirrored along each axis, so that it has eight times the features."""
    small = (60 * waves(256) + 128).astype("u1")
    small += np.random.default_rng(0).integers(0, 3, small.shape, dtype="u1")
    images = image_of(small), image_of(np.pad(small, (0, 256), mode="symmetric"))
    memories = [memory_of(image) for image in images]
    times = [first_run(image, 2) for image in images]
    yield Row("512^3 against 256^3: time", f"{times[1]:.2f} s", f"{times[0]:.2f} s", times[1] / times[0])
    yield Row("512^3 against 256^3: added peak memory", f"{memories[1]:.0f} MiB", f"{memories[0]:.0f} MiB",
              memories[1] / memories[0])
