"""Runs on every rank of pvbatch: writes down what the rank holds, and what it has complained of."""

import pickle
import re
import resource
import time
from pathlib import Path

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkCommonSystem import vtkTimerLog
from vtkmodules.vtkParallelCore import vtkMultiProcessController

ABORTER = vtkAlgorithm()
START = {}


def rank():
    return vtkMultiProcessController.GetGlobalController().GetLocalProcessId()


def is_last():
    return rank() + 1 == vtkMultiProcessController.GetGlobalController().GetNumberOfProcesses()


def listen():
    vtkOutputWindow.SetInstance(vtkStringOutputWindow())
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)


def save(path, content):
    Path(f"{path}.{rank()}").write_bytes(pickle.dumps(content))


def save_messages(path):
    printed = vtkOutputWindow.GetInstance().GetOutput()
    parts = re.split(r"^(ERROR|(?:Generic )?Warning): In .*\n", printed, flags=re.M)
    listen()
    # Whatever precedes the first message, such as a traceback, counts as an error.
    texts = [("ERROR", parts[0])] * bool(parts[0].strip()) + list(zip(parts[1::2], parts[2::2]))
    save(path, [(kind == "ERROR", re.sub(r"^\w+ \(0x\w+\): ", "", text.strip())) for kind, text in texts])


def arrays_of(fields):
    arrays = (fields.GetArray(i) for i in range(fields.GetNumberOfArrays() if fields else 0))
    return {array.GetName(): vtk_to_numpy(array).copy() for array in arrays if array}


def cells_of(data):
    """Point ids, a row per cell if all have one size."""
    is_grid = data.IsA("vtkUnstructuredGrid")
    lists = [data.GetCells()] if is_grid else [data.GetVerts(), data.GetLines(), data.GetPolys()]
    for cells in lists:
        if cells and cells.GetNumberOfCells():
            ids = vtk_to_numpy(cells.GetConnectivityArray())
            return ids.reshape(-1, max(cells.IsHomogeneous(), 1)).astype(np.int64)
    return np.zeros((0, 0), np.int64)


def described(data):
    if data is None:
        return {"size": 0}
    if data.IsA("vtkMultiBlockDataSet"):
        blocks = [described(data.GetBlock(i)) for i in range(data.GetNumberOfBlocks())]
        return {"size": sum(block["size"] for block in blocks), "blocks": blocks}
    if data.IsA("vtkTable"):
        return {"size": data.GetNumberOfRows(), "columns": arrays_of(data.GetRowData())}
    piece = {"size": data.GetNumberOfPoints(), "point_data": arrays_of(data.GetPointData()),
             "cell_data": arrays_of(data.GetCellData()), "field_data": arrays_of(data.GetFieldData())}
    if hasattr(data, "GetExtent"):
        piece.update(extent=data.GetExtent(), bounds=data.GetBounds())
    elif piece["size"]:
        piece.update(points=vtk_to_numpy(data.GetPoints().GetData()).copy(), cells=cells_of(data))
    return piece


def save_data(path, data):
    save(path, described(data))


def bytes_read():
    return int(re.search(r"rchar: (\d+)", Path("/proc/self/io").read_text())[1])


def limit_memory(more):
    """Lets the last rank map only this many more bytes. None lifts the limit."""
    most = resource.getrlimit(resource.RLIMIT_AS)[1]
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    if is_last():
        resource.setrlimit(resource.RLIMIT_AS, (most if more is None else mapped + more, most))


def abort_while_asked(consumer):
    """Has the last rank abort the filter before `consumer`, for as long as ABORTER is aborted."""
    algorithm = consumer.GetInputAlgorithm()
    while algorithm.IsA("vtkPVPostFilter"):
        algorithm = algorithm.GetInputAlgorithm()
    if is_last():
        # An observer would do too, but ParaView calls it on these ranks without Python's lock.
        algorithm.SetContainerAlgorithm(ABORTER)
        ABORTER.SetAbortExecute(1)


def end_abort():
    ABORTER.SetAbortExecute(0)
    ABORTER.SetAbortOutput(False)


def memory(name):
    return int(re.search(name + r":\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def start_measuring():
    Path("/proc/self/clear_refs").write_text("5")
    vtkTimerLog.LoggingOn()
    vtkTimerLog.ResetLog()
    START.update(memory=memory("VmRSS"), time=time.perf_counter())


def save_figures(path):
    """Seconds, MiB and bytes, from the Timer Log where the filter has written there."""
    figures = {"seconds": time.perf_counter() - START["time"], "peak": memory("VmHWM")}
    figures["added"] = figures["peak"] - START["memory"]
    events = [(vtkTimerLog.GetEventString(i), vtkTimerLog.GetEventWallTime(i))
              for i in range(vtkTimerLog.GetNumberOfEvents())]
    for name, title in (("local", "Isolith: tree of the block"), ("merging", "Isolith: merging the trees")):
        times = [moment for text, moment in events if text == title]
        figures[name] = times[-1] - times[0] if times else 0
    figures["sent"] = sum(int(text.split()[1]) for text, _ in events if text.endswith("bytes sent"))
    save(path, figures)
