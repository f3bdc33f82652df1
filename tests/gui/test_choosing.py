"""Choosing contours with the mouse and the keys."""

import paraview.simple as pv
import window
from scene import arc_below, chosen, click_cone, expect, in_view, marked, open_tree, shown
from window import click, dragging, move, on_arc, press, until


def test_a_click_shows_the_contour_in_the_colour_of_its_arc():
    tree = open_tree()
    for peak, value in ((80, 65), (60, 25)):
        click_cone(tree, peak, value)
        (contour,) = expect(({peak}, value))
        assert chosen().SeedMode == "Arcs" and list(chosen().ArcIds) == [arc_below(tree, peak)]
        assert window.color_at(on_arc(contour.arc, value + 8)) == contour.color
    red, green, blue = window.color_at(in_view((32, 24, 15)))
    assert max((red, "r"), (green, "g"), (blue, "b"))[1] == max(zip(contour.color, "rgb"))[1]


def test_dragging_changes_the_value_live_and_passes_saddles():
    tree = open_tree()
    arc = arc_below(tree, 80)
    with dragging(on_arc(arc, 70)):
        for value, peaks in ((60, {80}), (35, {80, 100}), (65, {80})):
            move(on_arc(arc, value))
            expect((peaks, value))
        move(on_arc(arc, 95))
        expect(({80}, 79.7))


def test_ctrl_click_adds_contours_with_their_own_opacity_and_delete_removes_one():
    tree = open_tree()
    click_cone(tree, 100, 85)
    click_cone(tree, 60, 30, "ctrl")
    click_cone(tree, 100, 60, "ctrl")
    expect(({100}, 85), ({60}, 30), ({100}, 60))
    with dragging(window.slider_handle("opacity")):
        move(window.spot("IsolithTreeExplorer/opacity"))
    until(lambda: [round(contour.opacity, 1) for contour in shown()] == [1, 1, 0.5])
    window.enter("IsolithTreeExplorer/value", "55.25")
    until(lambda: chosen().Isovalues[2] == 55.25)
    click_cone(tree, 60, 30)
    press("Delete")
    assert [round(contour.opacity, 1) for contour in expect(({100}, 85), ({100}, 55.25))] == [1, 0.5]
    press("Delete", "Delete")
    expect()


def test_a_node_gives_the_value_next_to_it():
    tree = open_tree()
    click_cone(tree, 60, 60)
    assert 59 < expect(({60}, 59.4))[0].value < 60
    x, y = on_arc(arc_below(tree, 100), 50)
    click((x, y + 3))
    assert 49 < expect(({80, 100}, 49.5))[0].value < 50


def test_the_level_line_shows_all_contours():
    open_tree()
    with dragging(on_arc(-1, 50)):
        move(on_arc(-1, 55))
        assert len({contour.color for contour in expect(({100}, 55), ({80}, 55), ({60}, 55))}) == 3
        move(on_arc(-1, 20))
    expect(({100, 80}, 20), ({60}, 20), ({30}, 20))
    assert chosen().SeedMode == "Level"
    press("Delete")
    expect()


def test_arrow_keys_split_and_merge_at_saddles():
    tree = open_tree()
    click_cone(tree, 30, 15)
    click_cone(tree, 50, 47, "ctrl")
    step = 105 / 20
    press("shift+Up")
    expect(({30}, 15), ({100}, 47 + step), ({80}, 47 + step))
    press("shift+Down")
    expect(({30}, 15), ({80, 100}, 47))
    press(*["shift+Up"] * 7)
    expect(({30}, 15), ({100}, 47 + 7 * step))
    press("Right", "Down", "Down")
    expect(({30}, 14), ({100}, 47 + 7 * step))


def test_a_surface_picked_in_the_view_marks_its_arc():
    tree = open_tree()
    click(on_arc(-1, 20))
    expect(({100, 80}, 20), ({60}, 20), ({30}, 20))
    click(in_view((32, 24, 16)))
    until(lambda: marked() == {arc_below(tree, 60)})
    click("remove")
    expect(({100, 80}, 20), ({30}, 20))

    # ParaView's own selection, on a filter that the explorer did not make.
    pv.Hide(chosen())
    pv.Show(pv.SeededIsosurface(Input=tree, Isovalues=[55]))
    pv.Render()
    move(in_view((6, 6, 12)))
    press("s")
    with dragging(in_view((6, 6, 12))):
        move(in_view((25, 17, 12)))
    until(lambda: marked() == {arc_below(tree, 100), arc_below(tree, 80)})
