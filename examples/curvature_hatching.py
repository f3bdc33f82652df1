"""Draws a surface as an engraver would: hatched along a cross field, with its ridges and valleys.

    pvpython curvature_hatching.py MESH [--output hatching.png]
"""

import argparse

import paraview.simple as pv

parser = argparse.ArgumentParser(description="Saves a line drawing of a surface.")
parser.add_argument("mesh", help="any surface that ParaView opens")
parser.add_argument("--output", default="hatching.png", help="the picture")
options = parser.parse_args()

surface = pv.OpenDataFile(options.mesh)
bend = pv.CurvatureEstimate(Input=surface)
hatches = pv.CurvatureLines(Input=pv.CrossField(Input=bend))
creases = pv.CurvatureLines(Input=bend, Mode="Ridges and Valleys")

view = pv.CreateRenderView(ViewSize=[800, 800], OrientationAxesVisibility=0)
view.UseColorPaletteForBackground = 0
view.Background = [1, 1, 1]
pv.Show(surface, view, ColorArrayName=["POINTS", ""], Ambient=0.5, Diffuse=0.55)
pv.Show(hatches, view)
pv.Show(creases, view, LineWidth=3)
pv.Render(view)
view.GetActiveCamera().Zoom(1.35)
pv.SaveScreenshot(options.output, view)

counts = [lines.GetDataInformation().GetNumberOfCells() for lines in (hatches, creases)]
print(f"{counts[0]} hatches and {counts[1]} ridges or valleys are in {options.output}.")
