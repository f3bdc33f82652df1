"""Starts pvbatch on several ranks of this machine, which talk through shared memory and loopback only."""

import os
import subprocess
from pathlib import Path
from typing import Sequence, Union

from locations import CHECKOUT

MPIEXEC = ["mpiexec", "--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader",
           "--mca", "oob_tcp_if_include", "lo", "--mca", "mpi_yield_when_idle", "1"]


def mpi_command(ranks: int, seconds: int) -> list[str]:
    """What goes before a program's name. Ranks that still run after `seconds` are ended."""
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return [*MPIEXEC, *as_root, "--timeout", str(seconds), "-n", str(ranks)]


def run_pvbatch(ranks: int, script: Path, arguments: Sequence[Union[str, Path]] = (), threads: int = 1,
                seconds: int = 600) -> str:
    """Returns what the script printed. It must succeed. Every rank can import the modules beside it."""
    paths = os.pathsep.join([str(script.parent), str(CHECKOUT / "tools/lib")])
    # Open MPI's survey of the hardware would otherwise call on every X display, and wait for a busy one.
    environment = {**os.environ, "PYTHONPATH": paths, "OMP_NUM_THREADS": str(threads),
                   "HWLOC_COMPONENTS": "-gl"}
    command = [*mpi_command(ranks, seconds), "pvbatch", str(script), *map(str, arguments)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if done.returncode != 0:
        raise RuntimeError(f"pvbatch failed on {ranks} ranks:\n{done.stdout}{done.stderr}")
    return done.stdout
