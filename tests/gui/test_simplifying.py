"""Simplification, and regions of the volume."""

import numpy as np
import paraview.simple as pv
import window
from scene import arc_below, click_cone, cones, expect, fetch, marked, open_tree
from window import click, dragging, move, read, until


def test_the_slider_simplifies_live_and_contours_stay_while_their_arcs_exist():
    tree = open_tree()
    click_cone(tree, 30, 15)
    click_cone(tree, 100, 70, "ctrl")
    click_cone(tree, 60, 40, "ctrl")
    everything = ({30}, 15), ({100}, 70), ({60}, 40)
    colors = [contour.color for contour in expect(*everything)]
    with dragging(window.slider_handle("branchSlider")):
        move(window.spot("IsolithTreeExplorer/branchSlider", across=0))
        until(lambda: tree.MaximumBranches == 1 and read("canvas", "branchCount") == "1")
        expect(({100}, 70))
        move(window.spot("IsolithTreeExplorer/branchSlider", across=0.5))
        until(lambda: tree.MaximumBranches > 30)
    assert [contour.color for contour in expect(*everything)] == colors

    window.enter("IsolithTreeExplorer/branches", "2")
    expect(({100}, 70), ({60}, 40))


def test_contours_also_stay_when_the_tree_is_changed_elsewhere():
    tree = open_tree()
    click_cone(tree, 80, 60)
    click_cone(tree, 50, 20, "ctrl")
    tree.MaximumBranches = 0
    expect(({80}, 60), ({80, 100}, 20))
    pv.SetActiveSource(tree)
    window.enter("propertiesPanel/MaximumBranches", "1")
    click(window.spot("propertiesPanel/Accept"))
    expect(({80, 100}, 20))
    assert read("branches", "value") == "1"


def test_a_subtree_is_ready_for_extract_selection():
    tree = open_tree()
    click_cone(tree, 50, 30, "shift")
    arcs = {arc_below(tree, value) for value in (50, 80, 100)}
    until(lambda: marked() == arcs)
    region = fetch(pv.ExtractSelection(Input=tree))
    inside = np.isin(region.PointData["ArcId"], list(arcs))
    assert inside.sum() == np.isin(fetch(tree).PointData["ArcId"], list(arcs)).sum()
    assert region.GetNumberOfCells() > 0 and region.GetBounds()[1] < 30


def test_a_subtree_is_extracted_or_volume_rendered_with_one_click():
    tree = open_tree()
    click_cone(tree, 60, 30, "shift")
    click("extract")
    heights = fetch(until(lambda: pv.FindSource("ExtractSelection1"))).PointData["height"]
    near_third_cone = cones()[:, 18:, 26:]
    assert heights.max() == 60 and (heights > 5).sum() == (near_third_cone > 5).sum()

    click_cone(tree, 80, 60, "shift")
    click("render")
    mask = until(lambda: pv.FindSource("ExtractSelection2"))
    display = pv.GetDisplayProperties(mask)
    assert display.Representation == "Volume" and display.UseSeparateOpacityArray
    voxels = fetch(mask).PointData
    assert voxels["height"][voxels["vtkInsidedness"] > 0].max() == 80
