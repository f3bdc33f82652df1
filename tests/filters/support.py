"""What the tests of the filters share. Importing it loads the plugin into `pv`."""

import contextlib
import os
import re
import subprocess
import sys
from dataclasses import dataclass, field

import head_ct
import numpy as np
import paraview.simple as pv
import pytest
from locations import CHECKOUT, PUBLIC_DATA, plugin_file
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import vtkImageData

pv.LoadPlugin(str(plugin_file()), ns=vars(pv))


def public_file(name):
    path = PUBLIC_DATA / name
    if not path.exists():
        pytest.skip(f"the public data set {name} is absent; set ISOLITH_DATA to its folder")
    return str(path)


def head_ct_file():
    try:
        return str(head_ct.head_ct_file())
    except head_ct.Unavailable as reason:
        pytest.skip(str(reason))


def add_array(attributes, name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    attributes.AddArray(array)
    return array


def image_of(values, spacing=(1, 1, 1), origin=(0, 0, 0), direction=None, name="values"):
    """An image whose active scalars are `values`, indexed [z, y, x]."""
    image = vtkImageData()
    image.SetDimensions(values.shape[::-1])
    image.SetSpacing(spacing)
    image.SetOrigin(origin)
    if direction is not None:
        image.SetDirectionMatrix(np.ravel(direction).astype(float))
    add_array(image.GetPointData(), name, values.ravel())
    image.GetPointData().SetActiveScalars(name)
    return image


def source_of(data):
    """A pipeline source that gives this VTK data."""
    source = pv.TrivialProducer()
    source.GetClientSideObject().SetOutput(data)
    source.UpdatePipeline()
    return source


def output_of(proxy, port=0):
    """Updates the filter and returns the VTK data of one port, without a copy."""
    proxy.UpdatePipeline()
    return proxy.GetClientSideObject().GetOutputDataObject(port)


def _values(attributes, name):
    array = attributes.GetArray(name)
    assert array is not None, f"there is no array {name}"
    return vtk_to_numpy(array).copy()


def point_array(data, name):
    return _values(data.GetPointData(), name)


def cell_array(data, name):
    return _values(data.GetCellData(), name)


def column(table, name):
    return _values(table.GetRowData(), name)


def points_of(data):
    return vtk_to_numpy(data.GetPoints().GetData()).astype(float)


def cells_of(cells, size):
    """The point ids of a vtkCellArray whose cells all have `size` points."""
    return vtk_to_numpy(cells.GetConnectivityArray()).reshape(-1, size).astype(np.int64)


@dataclass
class Messages:
    errors: list = field(default_factory=list)
    warnings: list = field(default_factory=list)


@contextlib.contextmanager
def captured_messages():
    """Collects VTK's errors and warnings; the lists are filled when the block ends."""
    messages, window, previous = Messages(), vtkStringOutputWindow(), vtkOutputWindow.GetInstance()
    vtkOutputWindow.SetInstance(window)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    try:
        yield messages
    finally:
        vtkOutputWindow.SetInstance(previous)
        parts = re.split(r"^(ERROR|(?:Generic )?Warning): In .*\n", window.GetOutput(), flags=re.M)
        for kind, text in zip(parts[1::2], parts[2::2]):
            (messages.errors if kind == "ERROR" else messages.warnings).append(text.strip())


def assert_refused(proxy, *words):
    """The filter gives exactly one error, which has these words, and an empty output."""
    with captured_messages() as messages:
        output = output_of(proxy)
    assert len(messages.errors) == 1, messages
    assert all(word in messages.errors[0] for word in words), messages
    assert output.GetNumberOfElements(output.POINT) == 0


def run_python(*arguments, display=False, environment=None, **options):
    """Runs a script in a process of its own and returns what it printed. It must succeed."""
    paths = os.pathsep.join(str(CHECKOUT / folder) for folder in ("tools/lib", "tests/filters"))
    command = [CHECKOUT / "tools/lib/own-display"] * display + [sys.executable, *map(str, arguments)]
    variables = {**os.environ, "PYTHONPATH": paths, **(environment or {})}
    done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_example(name, *arguments, **options):
    """Runs examples/<name> as a user would who has installed the plugin."""
    environment = {"PV_PLUGIN_PATH": str(plugin_file().parent), "PYTHONPATH": ""}
    return run_python(CHECKOUT / "examples" / name, *arguments, environment=environment, **options)
