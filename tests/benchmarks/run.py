"""Runs the benchmark's cases, each in a process of its own, and prints their rows as a table."""

import argparse
import importlib
import os
import subprocess
import sys
from pathlib import Path

import harness

LAYOUT = "  {:<58} {:>22} {:>30} {:>10}  {}"


def verdict(row):
    if row.at_least is not None:
        return f">= {row.at_least:g}: " + ("met" if row.figure >= row.at_least else "MISSED")
    if row.at_most is not None:
        return f"<= {row.at_most:g}: " + ("met" if row.figure <= row.at_most else "MISSED")
    return ""


def run_here(name):
    try:
        for row in harness.CASES[name][0]():
            figure = "" if row.figure is None else f"{row.figure:.4g} {row.unit}"
            print(LAYOUT.format(row.what, row.ours, row.peer, figure, verdict(row)).rstrip(), flush=True)
    except harness.Skip as reason:
        print(f"  skipped: {reason}")


def run_apart(names, threads):
    # Without a backend, VTK's filters would run on one thread and be no fair peers.
    environment = {**os.environ, "VTK_SMP_BACKEND_IN_USE": "STDThread",
                   "VTK_SMP_MAX_THREADS": threads, "OMP_NUM_THREADS": threads}
    print(LAYOUT.format(f"On {threads} threads", "Isolith", "peer", "figure", "target"))
    failures = 0
    for name in names:
        print(name, flush=True)
        command = [sys.executable, __file__, "--here", name]
        failures += subprocess.run(command, env=environment).returncode != 0
    return failures


def main():
    parser = argparse.ArgumentParser("tools/benchmark", description="Times each filter beside its peer.")
    parser.add_argument("names", nargs="*", help="cases or their beginnings; default: the quick ones")
    parser.add_argument("--all", action="store_true", help="run every case")
    parser.add_argument("--list", action="store_true", help="name the cases")
    parser.add_argument("--threads", type=int, default=2, help="default: 2, for which the targets hold")
    parser.add_argument("--here", help=argparse.SUPPRESS)
    options = parser.parse_args()
    for path in sorted(Path(__file__).parent.glob("bench_*.py")):
        importlib.import_module(path.stem)
    if options.here:
        return run_here(options.here)
    for start in options.names:
        if not any(name.startswith(start) for name in harness.CASES):
            parser.error(f"no case starts with '{start}'; see --list")
    everything = options.all or options.list
    names = [name for name, (_, quick) in harness.CASES.items()
             if (name.startswith(tuple(options.names)) if options.names else quick or everything)]
    if options.list:
        return print("\n".join(names))
    return run_apart(names, str(options.threads))


if __name__ == "__main__":
    sys.exit(main())
