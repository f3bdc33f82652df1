"""The ParaView window as a user has it: real mouse and key events through the X server, and what is shown.

Nothing here waits for a fixed time. A step waits until its effect is there, or fails after a long while.
"""

import contextlib
import ctypes
import faulthandler
import os
import subprocess
import sys
import time
import traceback
from pathlib import Path

import paraview.simple as pv
from launch import PASSED
from locations import BUILD, plugin_file

PATIENCE = float(os.environ.get("ISOLITH_GUI_PATIENCE", 20))
PANEL = "IsolithTreeExplorer"
FILE_ANSWERS = []

# PyDLL keeps the interpreter's lock, which ParaView needs when an event makes it write a trace.
PROBE = ctypes.PyDLL(str(BUILD / "tests" / "gui" / "libisolith_gui_probe.so"))
for _name in ("box", "arc", "menu_entry", "property", "window_id", "tooltip", "pixels"):
    getattr(PROBE, "probe_" + _name).restype = ctypes.c_char_p


def say(text):
    """ParaView would put a print() into a dialog."""
    os.write(1, f"{text}\n".encode())


def report_failure(name):
    say(traceback.format_exc(chain=False))
    say(f"The window is pictured in {screenshot(BUILD / 'tests' / 'gui' / f'{name}.png')}")


@contextlib.contextmanager
def fatal_errors():
    try:
        yield
    except BaseException:
        report_failure(Path(os.environ["ISOLITH_GUI_SCRIPT"]).stem)
        os._exit(1)


def _ask(question, *arguments):
    packed = [ctypes.c_double(a) if isinstance(a, float) else a.encode() if isinstance(a, str) else a
              for a in arguments]
    answer = getattr(PROBE, "probe_" + question)(*packed)
    return None if answer is None else answer.decode()


def until(condition):
    """Lets ParaView work until the condition gives something true, and returns that."""
    waited = 0
    while not (result := condition()):
        assert waited < PATIENCE, "this never came true"
        start = time.monotonic()
        PROBE.probe_spin(20)
        # A long spin means that ParaView was working, or that the machine was.
        waited += min(time.monotonic() - start, 0.1)
    return result


def settle():
    """A round trip to the X server brings in all earlier events; the spins let their timers fire."""
    for _ in range(3):
        PROBE.probe_sync()
        PROBE.probe_spin(4)


def send_now(*words):
    """Leaves the events waiting for ParaView."""
    subprocess.run(["xdotool", *map(str, words)], check=True)


def send(*words):
    send_now(*words)
    settle()


def box(path):
    return tuple(map(float, until(lambda: _ask("box", path)).split()))


def is_shown(path):
    return _ask("box", path) is not None


def is_enabled(path):
    return _ask("property", path, "enabled") == "true"


def spot(path, across=0.5, down=0.5):
    x, y, width, height = box(path)
    return x + across * width, y + down * height


def slider_handle(name):
    x, y, width, height = box(f"{PANEL}/{name}")
    share = int(read(name, "value")) / int(read(name, "maximum"))
    return x + height / 2 + (width - height) * share, y + height / 2


def on_arc(arc, value):
    """Where the panel draws this value of an arc. The arc -1 gives the value's place on the axis."""
    return tuple(map(float, until(lambda: _ask("arc", int(arc), float(value))).split()[:2]))


def read(name, attribute="text"):
    """A Qt property of one of the panel's widgets, as text; None while that is hidden."""
    return _ask("property", f"{PANEL}/{name}", attribute)


def tooltip():
    return _ask("tooltip")


def move(place):
    PROBE.probe_close_tooltip()
    send("mousemove", round(place[0]), round(place[1]))


def click(place, holding=None, button=1):
    """`place` is a point on the screen, or the name of one of the panel's widgets."""
    move(spot(f"{PANEL}/{place}") if isinstance(place, str) else place)
    press = ["mousedown", button, "mouseup", button]
    send(*(["keydown", holding, *press, "keyup", holding] if holding else press))


@contextlib.contextmanager
def dragging(place):
    move(place)
    send("mousedown", 1)
    try:
        yield
    finally:
        send("mouseup", 1)


def press(*keys):
    for key in keys:
        send("key", "--delay", 0, key)


def enter(path, text):
    click(spot(path, across=0.3))
    press("ctrl+a")
    send("type", "--delay", 0, "--", text)
    press("Return")


def choose_from_menu(*entries):
    for entry in entries:
        x, y, width, height = map(float, until(lambda: _ask("menu_entry", entry)).split())
        click((x + width / 2, y + height / 2))


def focus(path):
    """There is no window manager to do it."""
    send("windowfocus", "--sync", until(lambda: _ask("window_id", path)))
    until(lambda: _ask("property", path, "isActiveWindow") == "true")


@ctypes.PYFUNCTYPE(None)
def _answer_dialog():
    with fatal_errors():
        assert FILE_ANSWERS, "a dialog came up that no test expects"
        dialog, file = FILE_ANSWERS[0]
        focus(dialog)
        enter(f"{dialog}/EntityName", file)
        # The first Return may only have closed the list of completions.
        until(lambda: not is_shown(dialog) or press("Return"))
        FILE_ANSWERS.clear()


def answer_file_dialog(open_it, dialog, file):
    FILE_ANSWERS.append((dialog, file))
    open_it()
    until(lambda: not FILE_ANSWERS)
    focus("pqClientMainWindow")


def colors_along(start, end):
    """The screen's pixels on a level or upright line, as (red, green, blue)."""
    settle()
    (left, right), (top, bottom) = (sorted((int(a), int(b))) for a, b in zip(start, end))
    names = _ask("pixels", left, top, right - left + 1, bottom - top + 1).split()
    return [tuple(bytes.fromhex(name[1:])) for name in names]


def color_at(place):
    return colors_along(place, place)[0]


@contextlib.contextmanager
def dark_theme():
    PROBE.probe_use_theme(0x353535, 0x232323)
    yield
    PROBE.probe_use_theme(0xefefef, 0xffffff)


def screenshot(file):
    settle()
    assert PROBE.probe_screenshot(os.fsencode(file))
    return file


def prepare():
    pv.LoadPlugin(str(plugin_file()), remote=False, ns=vars(pv))
    PROBE.probe_in_dialogs(_answer_dialog)
    PROBE.probe_fill_screen()
    focus("pqClientMainWindow")


def clear_pipeline():
    for source in sorted(pv.GetSources().values(), key=lambda proxy: -int(proxy.GetGlobalIDAsString())):
        pv.Delete(source)
    until(lambda: read("remedy") == "Open Data...")


def passes(test):
    # Ends a ParaView that hangs, or waits in a dialog that no test answers.
    faulthandler.dump_traceback_later(240, exit=True, file=sys.__stderr__)
    start = time.process_time()
    try:
        test()
        say(f"{test.__name__} passed in {time.process_time() - start:.1f} s of processor time")
        return True
    except Exception:
        report_failure(test.__name__)
        return False
    finally:
        clear_pipeline()


def run(tests):
    prepare()
    if tests and all([passes(test) for test in tests]):
        say(PASSED)
    PROBE.probe_quit()
