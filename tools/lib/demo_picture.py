"""The demo's three views: contours, cut-open tetrahedra and curvature."""

from typing import Any

import numpy as np
import paraview.simple as pv
from vtkmodules.util.numpy_support import vtk_to_numpy

PANEL = (600, 620)
INK = [0.13, 0.15, 0.18]
BONE = [0.93, 0.87, 0.76]
CUT = [0.98, 0.56, 0.24]
ACCENTS = [[0.89, 0.35, 0.20], [0.16, 0.50, 0.78], [0.22, 0.64, 0.36], [0.95, 0.68, 0.10],
           [0.58, 0.36, 0.74], [0.10, 0.68, 0.70], [0.87, 0.36, 0.62]]
TOWARDS_CAMERA = np.array([0.45, 0.85, 0.27])
CUT_NORMAL = np.array([0.3, 0.35, 0.89])


def new_panel(title: str) -> Any:
    view = pv.CreateView("RenderView")
    view.UseColorPaletteForBackground = 0
    view.Background = [1, 1, 1]
    view.OrientationAxesVisibility = 0
    view.UseFXAA = 1
    caption = pv.Show(pv.Text(Text=title, registrationName=f"Caption: {title}"), view)
    caption.WindowLocation, caption.FontSize, caption.Color = "Upper Center", 20, INK
    return view


def add_legend(view: Any, display: Any, title: str) -> None:
    display.SetScalarBarVisibility(view, True)
    bar = pv.GetScalarBar(display.LookupTable, view)
    bar.Title, bar.ComponentTitle, bar.TitleColor, bar.LabelColor = title, "", INK, INK
    bar.Orientation, bar.WindowLocation, bar.Position = "Horizontal", "Any Location", [0.2, 0.025]
    bar.ScalarBarLength, bar.ScalarBarThickness, bar.AddRangeLabels = 0.6, 12, 0
    bar.TitleFontSize = bar.LabelFontSize = 15


def show_contours(surface: Any) -> Any:
    """The largest contour in the colour of bone, and the others in colours that stand out from it."""
    has_contours = surface.GetXMLName() == "SeededIsosurface"
    view = new_panel("Contours of the tree" if has_contours else "Surface")
    display = pv.Show(surface, view)
    display.Ambient = 0.12
    if not has_contours:
        display.ColorArrayName, display.DiffuseColor = ["POINTS", ""], BONE
        return view
    table = surface.GetClientSideObject().GetOutputDataObject(1).GetRowData()
    by_size = vtk_to_numpy(table.GetArray("ContourId"))[np.argsort(-vtk_to_numpy(table.GetArray("Area")))]
    pv.ColorBy(display, ("CELLS", "ContourId"))
    colours = display.LookupTable
    colours.InterpretValuesAsCategories = colours.AnnotationsInitialized = 1
    colours.Annotations = [str(contour) for contour in by_size for _ in range(2)]
    colours.IndexedColors = BONE + [part for colour in ACCENTS * len(by_size) for part in colour]
    return view


def show_tetrahedra(mesh: Any, cut: Any, radius: float) -> Any:
    """The tetrahedra below a plane, and in another colour those that it passes through."""
    view = new_panel("Enclosing tetrahedra, cut open")
    below = pv.Clip(Input=mesh, Crinkleclip=1, registrationName="Below the cut")
    along = pv.Slice(Input=mesh, Crinkleslice=1, Triangulatetheslice=0, registrationName="Along the cut")
    for part, plane, colour in ((below, below.ClipType, BONE), (along, along.SliceType, CUT)):
        plane.Origin, plane.Normal = list(cut), list(CUT_NORMAL)
        display = pv.Show(part, view)
        display.Representation, display.EdgeColor = "Surface With Edges", [0.36, 0.3, 0.25]
        display.ColorArrayName, display.Ambient = ["POINTS", ""], 0.15
        display.DiffuseColor = display.AmbientColor = colour
    # Both parts hold the cut's tetrahedra; this brings the coloured ones to the front.
    display.Position = list(0.002 * radius * (CUT_NORMAL + TOWARDS_CAMERA))
    return view


def show_curvature(bend: Any) -> Any:
    view = new_panel("Curvature")
    display = pv.Show(bend, view)
    display.Ambient = 0.12
    pv.ColorBy(display, ("POINTS", "MeanCurvature"))
    points = bend.GetClientSideObject().GetOutputDataObject(0).GetPointData()
    mean = vtk_to_numpy(points.GetArray("MeanCurvature"))
    # A few sharp points would otherwise take the whole range of colours.
    limit = float(np.nanpercentile(np.abs(mean), 85)) or 1.0
    display.LookupTable.ApplyPreset("Cool to Warm", True)
    display.LookupTable.RescaleTransferFunction(-limit, limit)
    display.LookupTable.AutomaticRescaleRangeMode = "Never"
    add_legend(view, display, "Mean curvature")
    return view


def show_results(surface: Any, mesh: Any, bend: Any) -> Any:
    """Returns the layout that holds the three views, whose cameras move together."""
    pv._DisableFirstRenderCameraReset()
    low, high = np.reshape(surface.GetDataInformation().GetBounds(), (3, 2)).T
    centre, radius = (low + high) / 2, float(np.linalg.norm(high - low)) / 2
    cut = centre + 0.15 * (high - low) * CUT_NORMAL
    views = [show_contours(surface), show_tetrahedra(mesh, cut, radius), show_curvature(bend)]

    layout = pv.CreateLayout("Isolith")
    layout.SplitHorizontal(0, 1 / 3)
    layout.SplitHorizontal(2, 1 / 2)
    for view, cell in zip(views, (1, 5, 6)):
        layout.AssignView(cell, view)
        view.CameraViewUp, view.CameraViewAngle = [0, 0, 1], 20
        view.CenterOfRotation = list(centre)
        view.CameraPosition = list(centre + 4.9 * radius * TOWARDS_CAMERA)
        view.CameraFocalPoint = list(centre - [0, 0, 0.1 * radius])  # leaves room for the legend
    for number, view in enumerate(views[1:]):
        pv.AddCameraLink(views[0], view, f"Camera {number}")
    layout.SetSize(3 * PANEL[0], PANEL[1])
    return layout


def spread_over_tabs(layout: Any) -> None:
    """Side by side, the views would be too narrow in a window that also has ParaView's panels."""
    views = pv.GetViewsInLayout(layout)
    for view in views:
        layout.RemoveView(view)
    pv.Delete(layout)
    for name, view in zip(("Contours", "Tetrahedra", "Curvature"), views):
        pv.CreateLayout(name).AssignView(0, view)
