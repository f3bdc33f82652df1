"""A tour of all that the explorer asks of a server."""

import numpy as np
import paraview.simple as pv
import window
from scene import SHAPE, arc_below, click_cone, expect, in_view, marked, open_tree
from window import click, on_arc, read, until


def tour(ranks):
    connection = pv.servermanager.ActiveConnection
    assert connection.IsRemote() and connection.GetNumberOfDataPartitions() == ranks
    tree = open_tree()
    assert read("canvas", "branchCount") == "4"
    # Ranks count the samples that they share once each.
    assert np.prod(SHAPE) <= float(read("canvas", "sampleCount")) <= np.prod(SHAPE) * (1 + (ranks - 1) / 10)

    click_cone(tree, 60, 30)
    click_cone(tree, 50, 46, "ctrl")
    window.press("shift+Up")
    expect(({60}, 30), ({80}, 51.25), ({100}, 51.25))
    click(in_view((32, 24, 15)))
    until(lambda: marked() == {arc_below(tree, 60)})

    window.enter("IsolithTreeExplorer/branches", "2")
    expect(({60}, 30), ({100}, 51.25))
    click(on_arc(-1, 20))
    expect(({60}, 20), ({80, 100}, 20))

    click_cone(tree, 60, 40, "shift")
    click("extract")
    region = until(lambda: pv.FindSource("ExtractSelection1"))
    until(lambda: region.PointData["height"].GetRange()[1] == 60)
