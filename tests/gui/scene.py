"""A field whose contours are known beforehand, and what the pipeline holds after the explorer acted."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import paraview.simple as pv
import window
from vtkmodules.numpy_interface.dataset_adapter import WrapDataObject
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

# Cones that fall by 10 a sample, on a ground that rises gently to the middle so that it has no plateau.
# The first two meet at 50, and the others stand alone down to the ground.
PEAKS = {100: (12, 12, 12), 80: (20, 12, 12), 60: (32, 24, 12), 30: (10, 28, 12)}
SHAPE = (25, 36, 44)


def cones():
    z, y, x = np.indices(SHAPE)
    distances = {height: np.sqrt((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2)
                 for height, (a, b, c) in PEAKS.items()}
    return np.max([height - 10 * d for height, d in distances.items()] + [-distances[100] / 100], axis=0)


def write_image(values, name):
    image = vtkImageData()
    image.SetDimensions(values.shape[::-1])
    array = numpy_to_vtk(values.ravel(), deep=True)
    array.SetName("height")
    image.GetPointData().SetScalars(array)
    writer = vtkXMLImageDataWriter()
    writer.SetInputData(image)
    writer.SetFileName(str(Path(name).resolve()))
    assert writer.Write()
    return writer.GetFileName()


def open_tree(values=None, **properties):
    data = pv.OpenDataFile(write_image(cones() if values is None else values, "field.vti"))
    tree = pv.ContourTree(Input=data, **{"MaximumBranches": 4, **properties})
    pv.Show(tree).Representation = "Outline"
    view = pv.GetActiveView()
    view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = (0, 0, 1), (0, 0, 0), (0, 1, 0)
    pv.ResetCamera()
    window.until(lambda: window.read("canvas", "sampleCount") not in (None, "0"))
    window.settle()
    return tree


def fetch(source, port=0):
    source.UpdatePipeline()
    return WrapDataObject(pv.FetchData(pv.OutputPort(source, port), SourceRanks=[0])[0])


def arc_below(tree, high):
    """The id of the arc that ends at a node of this value."""
    arcs = fetch(tree, 1).CellData
    (arc,) = arcs["ArcId"][np.isclose(arcs["HighValue"], high)]
    return int(arc)


def click_cone(tree, peak, value, holding=None):
    window.click(window.on_arc(arc_below(tree, peak), value), holding)


def chosen():
    return window.until(lambda: pv.FindSource("ChosenContours1"))


@dataclass
class Shown:
    peaks: set  # the heights of the peaks inside its box
    value: float
    arc: int
    color: tuple
    opacity: float


def shown():
    """The contours in the 3D view, told from their triangles, in the order of their ids."""
    source = chosen()
    source.UpdatePipeline()
    display = pv.GetRepresentation(source, pv.GetActiveView())
    assert display.Visibility
    colors, rows = display.LookupTable, {}
    for piece in map(WrapDataObject, pv.FetchData(source).values()):
        if piece.GetNumberOfCells() == 0:
            continue
        triangles = np.reshape(piece.Polygons, (-1, 4))[:, 1:]
        for contour in np.unique(piece.CellData["ContourId"]):
            cells = np.flatnonzero(piece.CellData["ContourId"] == contour)
            first = piece, cells[0], triangles[cells[0], 0]
            row = rows.setdefault(int(contour), {"points": [], "cell": first})
            row["points"].append(np.asarray(piece.Points)[triangles[cells].ravel()])
    result = []
    for _, row in sorted(rows.items()):
        points, (piece, cell, point) = np.concatenate(row["points"]), row["cell"]
        entry = list(colors.Annotations)[::2].index(str(piece.CellData[display.ColorArrayName[1]][cell]))
        inside = {h for h, at in PEAKS.items() if np.all((points.min(0) < at) & (at < points.max(0)))}
        result.append(Shown(inside, float(piece.PointData["height"][point]),
                            int(piece.CellData["ArcId"][cell]),
                            tuple(round(255 * c) for c in colors.IndexedColors[3 * entry:3 * entry + 3]),
                            colors.IndexedOpacities[entry] if colors.EnableOpacityMapping else 1))
    return result


def expect(*contours):
    """Waits until the view holds these contours and no others. Each is (peaks inside it, value)."""
    def ordered(pairs):
        return sorted((sorted(peaks), value) for peaks, value in pairs)

    def matches():
        seen[:] = shown()
        found, wanted = ordered((c.peaks, c.value) for c in seen), ordered(contours)
        return len(found) == len(wanted) and all(
            a[0] == b[0] and abs(a[1] - b[1]) < 0.5 for a, b in zip(found, wanted))

    seen = []
    try:
        window.until(matches)
    except AssertionError as error:
        raise AssertionError(f"expected {contours}, but the view has {seen}") from error
    return seen


def in_view(point):
    """Where the 3D view shows a point of the data."""
    renderer = pv.GetActiveView().GetRenderer()
    renderer.SetWorldPoint(*point, 1)
    renderer.WorldToDisplay()
    x, y, _ = renderer.GetDisplayPoint()
    left, top, _, height = window.box("Viewport")
    return left + x, top + height - y


def marked():
    return set(map(int, window.read("canvas", "markedArcIds").split()))
