"""What the benchmarks share: cases, rows, clocks, memory gauges and the scans."""

import ctypes
import functools
import gc
import re
import time
from dataclasses import dataclass
from pathlib import Path

import head_ct
import numpy as np
import support  # noqa: F401 (loads the plugin)
from locations import PUBLIC_DATA
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

SCANS = ("engine", "bonsai", "Cranium")
ISOVALUES = {"engine": 80.5, "bonsai": 50.5, "Cranium": head_ct.BONE}
RECORDED_YARDSTICK = 0.60
CASES = {}


class Skip(Exception):
    """Raised by a case that lacks its data or its peer."""


@dataclass
class Row:
    """A line of the table. `figure` is what the target judges, usually a ratio of `ours` and `peer`."""

    what: str
    ours: str = ""
    peer: str = ""
    figure: float = None
    unit: str = "x"
    at_least: float = None
    at_most: float = None


def case(name, quick=False):
    """Registers a generator of rows, such as "tree/full". Each case runs in a process of its own.

    The quick ones are those that tools/benchmark runs when it is given no names.
    """
    def register(function):
        CASES[name] = (function, quick)
        return function
    return register


def best_time(action, repeats=3):
    """The least time, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def update_time(algorithm, repeats=3):
    """The least time that a VTK filter takes to run again."""
    return best_time(lambda: (algorithm.Modified(), algorithm.Update()), repeats)


def _status_mib(name):
    return int(re.search(name + r":\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def added_memory(action):
    """MiB that the action adds to the process's peak, whatever it has freed again by its end."""
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = _status_mib("VmRSS")
    action()
    return _status_mib("VmHWM") - before


@functools.cache
def yardstick():
    """Multiply a peer's recorded time by this to scale it to this machine."""
    values = np.random.default_rng(0).random(1 << 22, dtype="f4")
    return best_time(lambda: np.argsort(values, kind="stable")) / RECORDED_YARDSTICK


def scan(name):
    """One of SCANS as a vtkImageData with active scalars."""
    try:
        path = head_ct.head_ct_file() if name == "Cranium" else PUBLIC_DATA / "volumes" / f"{name}.vti"
    except head_ct.Unavailable as reason:
        raise Skip(str(reason))
    if not path.exists():
        raise Skip(f"{name}.vti is absent; set ISOLITH_DATA to the folder of the public data")
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    image = reader.GetOutput()
    image.GetPointData().SetActiveScalars(image.GetPointData().GetArrayName(0))
    return image


def scans():
    """(name, image) for each of SCANS that is present."""
    for name in SCANS:
        try:
            yield name, scan(name)
        except Skip as reason:
            print(f"  skipped {name}: {reason}", flush=True)


def use_threads(count):
    """Sets the threads of the core from here on."""
    ctypes.CDLL("libgomp.so.1").omp_set_num_threads(count)
