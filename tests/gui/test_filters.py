"""The filters in the window: their menu, their first colouring, and the abort button."""

import time

import numpy as np
import paraview.simple as pv
import window
from scene import arc_below, cones, fetch, write_image
from window import click, on_arc, until


def apply():
    until(lambda: window.is_enabled("propertiesPanel/Accept"))
    click(window.spot("propertiesPanel/Accept"))


def add_from_menu(label):
    window.choose_from_menu("Filters", "Isolith", label)
    source = until(lambda: pv.FindSource(label.replace(" ", "") + "1"))
    apply()
    until(lambda: not window.is_enabled("propertiesPanel/Accept"))
    return source, pv.GetRepresentation(source, pv.GetActiveView())


def color_of(display, category):
    entry = list(display.LookupTable.Annotations)[::2].index(str(category))
    channels = display.LookupTable.IndexedColors[3 * entry:3 * entry + 3]
    return tuple(round(255 * channel) for channel in channels)


def test_each_filter_is_in_the_menu_and_coloured_on_its_first_apply():
    pv.OpenDataFile(write_image(cones(), "field.vti")).UpdatePipeline()
    tree, display = add_from_menu("Contour Tree")
    assert (display.Representation, display.ColorArrayName[1]) == ("Slice", "ArcId")
    arc = arc_below(tree, 60)
    until(lambda: color_of(display, arc) == window.color_at(on_arc(arc, 32)))

    surface, display = add_from_menu("Seeded Isosurface")
    assert display.ColorArrayName[1] == "ArcId" and display.LookupTable.InterpretValuesAsCategories
    until(lambda: color_of(display, arc) == window.color_at(on_arc(arc, 32)))

    curved, display = add_from_menu("Curvature Estimate")
    low, high = display.LookupTable.RGBPoints[0], display.LookupTable.RGBPoints[-4]
    assert display.ColorArrayName[1] == "MeanCurvature" and low == -high
    assert 0.88 < np.mean(np.abs(fetch(curved).PointData["MeanCurvature"]) <= high) < 0.97

    pv.SetActiveSource(surface)
    _, display = add_from_menu("Shrink Wrap Tetra")
    assert display.ColorArrayName[1] == "MinimumDihedralAngle"

    pv.SetActiveSource(tree)
    view = pv.GetActiveView()
    _, display = add_from_menu("Contour Spectrum")
    assert display.XArrayName == "Isovalue" and not display.UseIndexForXAxis
    assert list(display.SeriesVisibility) == ["Contours"]
    pv.Delete(pv.GetActiveView())
    pv.SetActiveView(view)


def test_the_abort_button_stops_a_filter_until_the_next_apply():
    def press_abort_when_offered(*_):
        if not pressed and window.is_enabled("AbortButton"):
            x, y = window.spot("AbortButton")
            window.send_now("mousemove", round(x), round(y), "mousedown", 1, "mouseup", 1)
            pressed.append(True)
        elif not pressed:
            time.sleep(0.3)  # makes the run a long one, whatever the machine

    pressed = []
    pv.OpenDataFile(write_image(np.random.default_rng(0).random((40, 40, 40)), "noise.vti")).UpdatePipeline()
    window.choose_from_menu("Filters", "Isolith", "Contour Tree")
    algorithm = until(lambda: pv.FindSource("ContourTree1")).GetClientSideObject()
    algorithm.AddObserver("ProgressEvent", press_abort_when_offered)
    apply()
    until(lambda: pressed and window.is_enabled("propertiesPanel/Accept"))
    assert algorithm.GetOutputDataObject(1).GetNumberOfCells() == 0 and not window.is_enabled("AbortButton")
    apply()
    until(lambda: window.read("canvas", "branchCount") == "30")
