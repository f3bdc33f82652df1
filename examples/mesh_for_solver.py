"""Turns a scan, a segmentation or a surface into a tetrahedral mesh for a solver.

    pvpython mesh_for_solver.py INPUT [--triangles 5000] [--level 226.5 | --each-label] [--output mesh.msh]
"""

import argparse

import paraview.simple as pv

parser = argparse.ArgumentParser(description="Saves tetrahedra that enclose an object.")
parser.add_argument("input", help="any image or surface that ParaView opens")
parser.add_argument("--triangles", type=int, default=5000, help="how many the surface should have")
choice = parser.add_mutually_exclusive_group()
choice.add_argument("--level", type=float,
                    help="wrap the largest part of an image that is at least this bright")
choice.add_argument("--each-label", action="store_true", help="wrap every label by itself")
parser.add_argument("--output", default="mesh.msh", help="a .msh or .vtu file")
options = parser.parse_args()

mesh = pv.ShrinkWrapTetra(Input=pv.OpenDataFile(options.input), TargetTriangles=options.triangles)
if options.each_label:
    mesh.Object = "Each Label"
if options.level is not None:
    mesh.Object = "Range"
    mesh.ObjectRange = [options.level, float("inf")]
    mesh.LargestPartOnly = 1
mesh.UpdatePipeline()

count = mesh.GetDataInformation().GetNumberOfCells()
if count == 0:
    raise SystemExit("There is no mesh to save.")
print(f"{count} tetrahedra; the smallest dihedral angle is "
      f"{mesh.CellData['MinimumDihedralAngle'].GetRange()[0]:.1f} degrees.")
pv.SaveData(options.output, mesh)
