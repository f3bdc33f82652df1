"""Usage: launch.py SCRIPT. Runs the script's test functions inside a ParaView window on a virtual screen.

A script with a line `SERVER_RANKS = n` gets a pvserver. That listens on every interface, so then everything
runs in a network namespace that has only the loopback.
"""

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from locations import BUILD, CHECKOUT, plugin_file
from ranks import mpi_command

HERE = Path(__file__).resolve().parent
PASSED = "All window tests passed."
SKIPPED = 77
PORT = 11111
COMPLAINT = re.compile(r"\b(ERR|WARN)\||^(Traceback|ERROR|critical|warning|QObject::|QPainter::)", re.M)
ISOLATE = ["unshare", "--net"] + ([] if os.geteuid() == 0 else ["--map-root-user"])
SECONDS = 360


@contextlib.contextmanager
def running(command, **options):
    """Ends the process when the block is left."""
    process = subprocess.Popen(command, text=True, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


@contextlib.contextmanager
def virtual_screen():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1360x860x24", "-nolisten", "tcp", "-noreset"]
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as screen:
        yield ":" + screen.stdout.readline().strip()


@contextlib.contextmanager
def server(ranks, environment):
    command = mpi_command(ranks, SECONDS) if ranks > 1 else []
    command += ["pvserver", "--dr", f"--server-port={PORT}"]
    with running(command, stdout=subprocess.PIPE, env=environment) as process:
        if not any("Accepting connection" in line for line in process.stdout):
            raise RuntimeError("pvserver did not start")
        yield f"--url=cs://localhost:{PORT}"
        # It ends by itself once its client has gone.
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(timeout=10)


def run_in_window(script, ranks=0):
    """Returns whether all tests passed without a complaint from ParaView, and what was printed."""
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        environment = {
            **os.environ, "DISPLAY": stack.enter_context(virtual_screen()), "QT_QPA_PLATFORM": "xcb",
            "HOME": folder, "XDG_RUNTIME_DIR": folder, "XDG_CONFIG_HOME": folder, "ISOLITH_BUILD": str(BUILD),
            "PV_PLUGIN_PATH": str(plugin_file().parent), "ISOLITH_GUI_SCRIPT": str(Path(script).resolve()),
            "PYTHONPATH": os.pathsep.join([str(HERE), str(CHECKOUT / "tools" / "lib")]),
            "HWLOC_COMPONENTS": "-gl", "PATH": "/usr/bin" + os.pathsep + os.environ["PATH"]}
        command = ["paraview", "--dr", f"--script={HERE / 'inside.py'}"]
        if ranks:
            command.append(stack.enter_context(server(ranks, environment)))
        window = stack.enter_context(
            running(command, env=environment, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
        output = window.communicate(timeout=SECONDS)[0]
    return window.returncode == 0 and PASSED in output and not COMPLAINT.search(output), output


def main(script, isolated=None):
    ranks = re.search(r"^SERVER_RANKS = (\d+)", Path(script).read_text(), re.M)
    if ranks and not isolated:
        if subprocess.run(ISOLATE + ["true"]).returncode != 0:
            print("Skipped: this system refuses a network namespace, and pvserver needs one here.")
            return SKIPPED
        os.execvp("unshare", ISOLATE + [sys.executable, __file__, script, "--isolated"])
    if isolated:
        path = os.environ["PATH"] + os.pathsep + "/usr/sbin"
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True, env={"PATH": path})
    passed, output = run_in_window(script, int(ranks[1]) if ranks else 0)
    print(output)
    return 0 if passed else 1


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    sys.exit(main(*sys.argv[1:]))
