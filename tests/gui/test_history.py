"""Undo, Python trace and saved states."""

from pathlib import Path

import paraview.simple as pv
import window
from paraview import smtrace
from scene import arc_below, chosen, click_cone, expect, open_tree
from window import click, dragging, move, on_arc, press, read, until

OUTCOME = ({60}, 40), ({100}, 70)


def arcs_of(tree):
    return arc_below(tree, 60), arc_below(tree, 100)


def choose_two_and_simplify(arcs):
    click(on_arc(arcs[0], 30))
    with dragging(on_arc(arcs[0], 30)):
        for value in (34, 37, 40):
            move(on_arc(arcs[0], value))
    click(on_arc(arcs[1], 70), "ctrl")
    with dragging(window.slider_handle("opacity")):
        move(window.spot("IsolithTreeExplorer/opacity"))
    window.enter("IsolithTreeExplorer/branches", "3")
    until(lambda: read("canvas", "branchCount") == "3")


def test_each_gesture_is_one_step_of_undo():
    """Fetching data would be a step too, so the contours are only looked at in the end."""
    def has_values(*values):
        return [round(value) for value in chosen().Isovalues] == list(values)

    tree = open_tree()
    arcs = arcs_of(tree)
    choose_two_and_simplify(arcs)
    click(window.spot("IsolithTreeExplorer/canvas", down=0.01))
    for undone in (lambda: read("canvas", "branchCount") == "4" and tuple(chosen().ArcIds) == arcs,
                   lambda: read("opacity", "value") == "100",
                   lambda: has_values(40),
                   lambda: has_values(30) and round(float(read("value"))) == 30,
                   lambda: not pv.FindSource("ChosenContours1") and read("value") == ""):
        press("ctrl+z")
        until(undone)
    press(*["ctrl+y"] * 5)
    until(lambda: read("canvas", "branchCount") == "3")
    assert [round(contour.opacity, 1) for contour in expect(*OUTCOME)] == [1, 0.5]


def test_a_trace_replays_to_the_same_contours():
    tree = open_tree()
    tracer = smtrace.start_trace()
    choose_two_and_simplify(arcs_of(tree))
    script = smtrace.stop_trace()
    last = expect(*OUTCOME)
    del tracer
    assert script.count("Isovalues =") == 3, script
    pv.Delete(chosen())
    tree.MaximumBranches = 4
    exec(script, {"SeededIsosurface": pv.SeededIsosurface})
    assert expect(*OUTCOME) == last


def test_a_saved_state_brings_the_choice_back():
    choose_two_and_simplify(arcs_of(open_tree()))
    last = expect(*OUTCOME)
    state = str(Path("explored.pvsm").resolve())
    window.answer_file_dialog(lambda: window.choose_from_menu("File", "Save State..."), "pqFileDialog", state)
    until(Path(state).exists)
    window.clear_pipeline()
    pv.LoadState(state)
    until(lambda: read("canvas", "branchCount") == "3")
    until(lambda: read("opacity", "value") == str(round(100 * last[1].opacity)))
    assert expect(*OUTCOME) == last

    click_cone(pv.FindSource("ContourTree1"), 30, 15, "ctrl")
    assert expect(*OUTCOME, ({30}, 15))[:2] == last
    assert len(pv.GetSources()) == 3
