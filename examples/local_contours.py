"""Draws a contour around each peak of a density map, each at its own level.

One isovalue either merges the strong peaks or misses the weak ones; local contours show them all.

    pvpython local_contours.py MAP [--peaks 40] [--fraction 0.05] [--output peaks.vtp]
"""

import argparse

import paraview.simple as pv

parser = argparse.ArgumentParser(description="Saves a contour around each peak of a density map.")
parser.add_argument("map", help="a .map or .ccp4 file, or any other volume")
parser.add_argument("--peaks", type=int, default=40, help="how many of the most prominent peaks to keep")
parser.add_argument("--fraction", type=float, default=0.05, help="from a peak's saddle (0) to its top (1)")
parser.add_argument("--output", default="peaks.vtp")
options = parser.parse_args()

density = pv.OpenDataFile(options.map)
tree = pv.ContourTree(Input=density, TreeType="Join", SimplifyBy="Persistence", MaximumBranches=options.peaks)
peaks = pv.SeededIsosurface(Input=tree, SeedMode="Leaves", LeafFraction=options.fraction)
pv.SaveData(options.output, peaks)

table = pv.servermanager.Fetch(peaks, idx=1)
for row in range(table.GetNumberOfRows()):
    level, area = (table.GetValueByName(row, name).ToDouble() for name in ("Isovalue", "Area"))
    print(f"contour {row}: level {level:.4g}, area {area:.4g}")
