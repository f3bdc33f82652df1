"""The tree explorer's response times on the head CT, taken in a real window that renders in software."""

import os
import subprocess
import sys

import head_ct
from harness import Row, Skip, case
from locations import BUILD, CHECKOUT

WINDOW_TESTS = CHECKOUT / "tests" / "gui"


def times_in_window(session):
    """(what, milliseconds) as the session reports them."""
    probe = subprocess.run(["cmake", "--build", BUILD, "--target", "isolith_gui_probe"], capture_output=True)
    if probe.returncode != 0:
        raise Skip("the plugin was built without the explorer")
    try:
        head_ct.head_ct_file()
    except head_ct.Unavailable as reason:
        raise Skip(str(reason))
    sys.path.insert(0, str(WINDOW_TESTS))
    from launch import run_in_window

    os.environ["ISOLITH_GUI_ONLY"] = session
    passed, output = run_in_window(WINDOW_TESTS / "timing.py")
    if not passed:
        raise RuntimeError(output)
    reports = (line.split("\t") for line in output.splitlines() if line.startswith("time\t"))
    return [(what, 1000 * float(seconds)) for _, what, seconds in reports]


@case("explorer/click", quick=True)
def click():
    for what, milliseconds in times_in_window("test_click"):
        yield Row(what, figure=milliseconds, unit="ms", at_most=100 if "small" in what else None)


@case("explorer/large-tree")
def large_tree():
    for what, milliseconds in times_in_window("test_large_tree"):
        yield Row(what, figure=milliseconds, unit="ms")
