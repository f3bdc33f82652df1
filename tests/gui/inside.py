"""ParaView's start-up script: runs the test functions of one file, each on an empty pipeline."""

import os
import runpy
import traceback

try:
    import window
except BaseException:
    # ParaView would show the error and stay open.
    os.write(1, traceback.format_exc().encode())
    os._exit(1)

with window.fatal_errors():
    functions = runpy.run_path(os.environ["ISOLITH_GUI_SCRIPT"])
    start = os.environ.get("ISOLITH_GUI_ONLY", "test_")
    window.run([test for name, test in functions.items() if name.startswith(start)])
