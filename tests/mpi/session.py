"""Runs on rank 0 of pvbatch: the steps from which the cases are made."""

import sys
from pathlib import Path

import paraview.simple as pv
from locations import plugin_file

INPUTS, RESULTS = Path(sys.argv[1]), Path(sys.argv[2])
pv.LoadPlugin(str(plugin_file()), ns=vars(pv))
# Made once and left unregistered, because making a proxy costs more than most cases do.
SOURCE = pv.servermanager.sources.ProgrammableSource()
SINK = pv.servermanager.filters.ProgrammableFilter(OutputDataSetType="vtkPolyData")


def run_script(proxy, statement):
    proxy.Script = f"import probe\n{statement}"
    proxy.SMProxy.UpdatePipeline()


def on_every_rank(statement):
    run_script(SOURCE, statement)


def opened(name):
    return pv.OpenDataFile(str(INPUTS / name))


def record_messages(name):
    on_every_rank(f"probe.save_messages({str(RESULTS / name) + '.messages'!r})")


def record(name, proxy, ports=None):
    """Updates the filter, and has every rank save its part of each port, and its messages."""
    for port in ports or range(proxy.GetNumberOfOutputPorts()):
        path = f"{RESULTS / name}.{port}"
        SINK.Input = pv.OutputPort(proxy, port)
        run_script(SINK, f"probe.save_data({path!r}, self.GetInputDataObject(0, 0))")
    record_messages(name)
    return proxy


def clear():
    for proxy in sorted(pv.GetSources().values(), key=lambda source: -int(source.GetGlobalIDAsString())):
        pv.Delete(proxy)


def run_cases(module, names):
    """Runs the named functions of the module, or else those whose names start with "case_"."""
    on_every_rank("probe.listen()")
    # ParaView would send a traceback to the window that collects the messages.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    for name, function in vars(module).items():
        if name in names or (name.startswith("case_") and not names):
            function()
            clear()
