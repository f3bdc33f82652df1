"""SeededIsosurface beside vtkFlyingEdges3D with normals."""

import numpy as np
from harness import ISOVALUES, Row, added_memory, case, scans, update_time
from support import pv, source_of
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D

REPEATS = 5


def flying_edges(image, level):
    peer = vtkFlyingEdges3D()
    peer.SetInputData(image)
    peer.SetValue(0, level)
    peer.ComputeNormalsOn()
    return peer


def seeded(source, **properties):
    """The proxy, which must be kept alive, and its VTK filter."""
    proxy = pv.SeededIsosurface(Input=source, **properties)
    return proxy, proxy.GetClientSideObject()


def milliseconds(seconds):
    return f"{1000 * seconds:.2f} ms"


def time_row(what, ours, peer, **target):
    own, other = update_time(ours, REPEATS), update_time(peer, REPEATS)
    figure = other / own if "at_least" in target else own / other
    return Row(what, milliseconds(own), "Flying Edges " + milliseconds(other), figure, **target)


def memory_row(what, ours, peer):
    own, other = added_memory(ours.Update), added_memory(peer.Update)
    return Row(what, f"{own:.0f} MiB", f"Flying Edges {other:.0f} MiB", own / other)


@case("contour/level", quick=True)
def whole_level_sets():
    for name, image in scans():
        peer = flying_edges(image, ISOVALUES[name])
        proxy, ours = seeded(source_of(image), Isovalues=[ISOVALUES[name]])
        yield memory_row(f"{name}: level set, added peak memory", ours, peer)
        yield time_row(f"{name}: level set with ids and table, time", ours, peer, at_most=1.5)


def contour_of_about(triangles, tree):
    """(arc, isovalue) of the contour around a maximum that comes nearest to this size."""
    proxy, leaves = seeded(tree, SeedMode="Leaves")
    found = []
    for fraction in np.linspace(0.1, 0.9, 9):
        proxy.LeafFraction = fraction
        leaves.Update()
        rows = leaves.GetOutputDataObject(1).GetRowData()
        sizes, arcs, levels = (vtk_to_numpy(rows.GetArray(n)) for n in ("Triangles", "ArcId", "Isovalue"))
        found += zip(abs(sizes - triangles).tolist(), arcs.tolist(), levels.tolist())
    return min(found)[1:]


@case("contour/seeded", quick=True)
def contours_behind_a_tree():
    for name, image in scans():
        source = source_of(image)
        tree = pv.ContourTree(Input=source)
        arc, level = contour_of_about(1000, tree)
        proxy, ours = seeded(tree, SeedMode="Arcs", ArcIds=[arc], Isovalues=[level])
        ours.Update()
        size = ours.GetOutputDataObject(0).GetNumberOfCells()
        yield time_row(f"{name}: one contour of {size} triangles, speed", ours, flying_edges(image, level),
                       at_least=10)
        proxy, ours = seeded(tree, Isovalues=[ISOVALUES[name]])
        yield time_row(f"{name}: level set without specks, time", ours, flying_edges(image, ISOVALUES[name]))


@case("contour/scaling")
def larger_volumes():
    times = []
    for size in (256, 512):
        balls = pv.Metaballs(Dimensions=[size] * 3, NumberOfBalls=100)
        balls.UpdatePipeline()
        peer = flying_edges(balls.GetClientSideObject().GetOutputDataObject(0), 0.2)
        proxy, ours = seeded(balls, Isovalues=[0.2])
        yield memory_row(f"metaballs {size}^3: added peak memory", ours, peer)
        yield time_row(f"metaballs {size}^3: time", ours, peer, at_most=1.5)
        times.append(update_time(ours))
    yield Row("512^3 against 256^3 (8 x the voxels, 4 x the surface)", figure=times[1] / times[0])
