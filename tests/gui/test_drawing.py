"""The way from an empty window to a tree, and the drawing itself."""

import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
import paraview.simple as pv
import window
from scene import SHAPE, arc_below, chosen, cones, fetch, open_tree, write_image
from vtkmodules.vtkIOImage import vtkPNGReader
from window import click, color_at, dragging, move, on_arc, read, until

WHITE = (255, 255, 255)


def test_the_button_leads_from_nothing_to_a_tree():
    file = write_image(cones(), "field.vti")
    until(lambda: "Open a scan" in read("advice"))
    window.answer_file_dialog(lambda: click("remedy"), "pqFileDialog", file)
    for step in ("Apply", "Add Contour Tree"):
        until(lambda: read("remedy") == step)
        click("remedy")
    until(lambda: read("canvas", "sampleCount") == str(np.prod(SHAPE)))
    assert pv.GetActiveSource().GetXMLName() == "ContourTree"


def test_the_panel_follows_the_active_tree():
    first = open_tree()
    second = pv.ContourTree(Input=first.Input, MaximumBranches=2)
    until(lambda: read("canvas", "branchCount") == "2")
    pv.SetActiveSource(pv.SeededIsosurface(Input=first))
    until(lambda: read("canvas", "branchCount") == "4")
    pv.Text().UpdatePipeline()
    until(lambda: "has no scalar array" in (read("advice") or ""))
    pv.SetActiveSource(second)
    until(lambda: read("canvas", "branchCount") == "2")


def test_zoom_pan_fit_and_tooltip():
    tree = open_tree()
    arc = arc_below(tree, 60)
    fitted, length = on_arc(arc, 40), on_arc(arc, 30)[1] - on_arc(arc, 40)[1]
    move(fitted)
    volume = fetch(tree, 1).CellData["Volume"][arc]
    tip = until(window.tooltip)
    assert f"Arc {arc}" in tip and "to 60" in tip and f"Volume {volume:,.0f}" in tip
    click(fitted, button=4)
    until(lambda: abs(on_arc(arc, 30)[1] - on_arc(arc, 40)[1] - 1.25 * length) < 0.1)
    empty = on_arc(arc, 80)
    with dragging(empty):
        move((empty[0], empty[1] + 40))
    until(lambda: abs(on_arc(arc, 40)[1] - fitted[1] - 40) < 1.5)
    click("fit")
    until(lambda: on_arc(arc, 40) == fitted)


def test_ribbons_are_as_wide_as_the_cube_root_of_their_volume():
    tree = open_tree()
    click("style")
    window.press("Down", "Return")
    until(lambda: read("style", "currentText") == "Ribbons")
    volumes = fetch(tree, 1).CellData["Volume"]
    scales = []
    for high, value in ((50, 32), (60, 32), (100, 72)):
        x, y = on_arc(arc_below(tree, high), value)
        row = window.colors_along((x - 60, y), (x + 60, y))
        width = sum(color == row[60] for color in row)
        scales.append(width / np.cbrt(volumes[arc_below(tree, high)]))
    assert min(scales) > 1 and np.ptp(scales) < 0.1 * min(scales)


def test_arcs_to_the_boundary_are_dashed_and_can_be_hidden():
    tree = open_tree(Boundary="Closed")
    arcs = fetch(tree, 1).CellData
    arc = arcs["ArcId"][np.argmin(arcs["LowValue"])]

    def inked():
        return np.mean([color != WHITE for color in window.colors_along(on_arc(arc, -2), on_arc(arc, -5))])

    until(lambda: 0.4 < inked() < 0.9)
    click("boundary")
    until(lambda: inked() == 0)


def test_export_as_svg_and_png():
    tree = open_tree()
    color = "#%02x%02x%02x" % color_at(on_arc(arc_below(tree, 60), 32))
    for name in ("tree.svg", "tree.png"):
        window.answer_file_dialog(lambda: click("export"), "exportDialog", str(Path(name).resolve()))
        until(Path(name).exists)
    drawing = ElementTree.parse("tree.svg").getroot()
    assert {"height", "4 branches", "100", "maximum"} <= set(drawing.itertext())
    assert any(element.get("fill") == color for element in drawing.iter())
    reader = vtkPNGReader()
    reader.SetFileName("tree.png")
    reader.Update()
    assert reader.GetOutput().GetDimensions()[0] == 3 * window.box("IsolithTreeExplorer/canvas")[2]


def test_the_drawing_follows_a_dark_theme():
    tree = open_tree()
    arc = arc_below(tree, 60)
    color = color_at(on_arc(arc, 32))
    with window.dark_theme():
        until(lambda: max(color_at(on_arc(arc, 93))) < 70)
        assert color_at(on_arc(arc, 32)) == color
        left, top, _, _ = window.box("IsolithTreeExplorer/canvas")
        assert max(map(min, window.colors_along((left, top + 11), (left + 60, top + 11)))) > 180


def test_past_the_limit_the_largest_branches_are_drawn_and_can_be_clicked():
    tree = open_tree(np.random.default_rng(1).random((36, 36, 36)), MaximumBranches=0)
    arcs = fetch(tree, 1).CellData
    branches = arcs["BranchId"].max() + 1
    assert branches > 5000 and read("canvas", "branchCount") == "5000"
    assert read("canvas", "accessibleDescription") == f"The 5,000 largest of {branches:,} branches"
    spanning = np.flatnonzero((arcs["LowValue"] < 0.85) & (0.85 <= arcs["HighValue"]))
    click(on_arc(spanning[np.argmin(arcs["BranchId"][spanning])], 0.85))
    table = fetch(chosen(), 1).RowData
    assert len(table["ArcId"]) == 1 and abs(table["Isovalue"][0] - 0.85) < 0.02 and table["Triangles"][0] > 0
