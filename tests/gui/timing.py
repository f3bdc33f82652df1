"""Timings on the head CT for tools/benchmark, from sending an event to the finished picture."""

import statistics
import time

import head_ct
import numpy as np
import paraview.simple as pv
import window
from scene import chosen, fetch
from window import move, on_arc, read, until


def open_head(branches):
    tree = pv.ContourTree(Input=pv.OpenDataFile(str(head_ct.head_ct_file())), MaximumBranches=branches)
    pv.Show(tree)
    pv.Render()
    until(lambda: read("canvas", "sampleCount") not in (None, "0"))
    return tree


def response(words, is_done):
    """Includes the start of xdotool, and the painting that follows the change."""
    start = time.perf_counter()
    window.send_now(*words)
    while not is_done():
        window.PROBE.probe_spin(0)
    window.PROBE.probe_spin(0)
    window.PROBE.probe_sync()
    return time.perf_counter() - start


def rendered_response(*words):
    view, frames = pv.GetActiveView().GetRenderWindow(), []
    observer = view.AddObserver("EndEvent", lambda *_: frames.append(1))
    seconds = response(words, lambda: frames)
    view.RemoveObserver(observer)
    return seconds


def report(what, times):
    window.say(f"time\t{what}\t{statistics.median(times)}")


def click_time(place):
    move(place)
    seconds = rendered_response("mousedown", 1)
    window.send("mouseup", 1)
    return seconds, int(fetch(chosen(), 1).RowData["Triangles"].sum())


def test_click():
    arcs = fetch(open_head(30), 1).CellData
    middles = (arcs["LowValue"] + arcs["HighValue"]) / 2
    longest = np.argsort(np.asarray(arcs["LowValue"] - arcs["HighValue"]))[:14]
    clicks = [click_time(on_arc(arc, middles[arc])) for arc in longest]
    small = [(seconds, triangles) for seconds, triangles in clicks[1:] if triangles < 20000]
    report(f"click to a small contour ({len(small)}, of {min(t for _, t in small)} to "
           f"{max(t for _, t in small)} triangles)", [seconds for seconds, _ in small])
    seconds, triangles = click_time(on_arc(-1, head_ct.BONE))
    report(f"click to the level of bone ({triangles} triangles)", [seconds])


def test_large_tree():
    tree = open_head(5000)
    move(window.spot("IsolithTreeExplorer/canvas", across=0.7))
    times = []
    for button in (4, 4, 4, 5, 5, 5, 5):
        before = on_arc(-1, 3000)
        times.append(response(["mousedown", button, "mouseup", button], lambda: on_arc(-1, 3000) != before))
    report("a step of zoom, 5,000 branches", times)
    for branches in (5000, 30):
        tree.MaximumBranches = branches
        until(lambda: read("canvas", "branchCount") == str(branches))
        window.click(window.slider_handle("branchSlider"))
        times = [rendered_response("key", "Left") for _ in range(5)]
        report(f"a step of the slider, near {branches:,} branches", times)
