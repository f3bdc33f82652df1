"""Plots a histogram of the mean curvature, and one of both principal curvatures, with ParaView's own filters.

    pvpython curvature_histograms.py MESH [--output histograms.png]
"""

import argparse

import paraview.simple as pv

parser = argparse.ArgumentParser(description="Saves two histograms of a surface's curvature.")
parser.add_argument("mesh", help="any surface that ParaView opens")
parser.add_argument("--output", default="histograms.png", help="the picture")
options = parser.parse_args()

bend = pv.CurvatureEstimate(Input=pv.OpenDataFile(options.mesh))
bend.UpdatePipeline()
bend.UpdatePropertyInformation()
limit = 2 * bend.GetPropertyValue("TypicalCurvature")

# Status 0 leaves out boundaries and NaN.
regular = pv.Threshold(Input=bend, Scalars=["POINTS", "Status"], LowerThreshold=0, UpperThreshold=0)
single = pv.Histogram(Input=regular, SelectInputArray=["POINTS", "MeanCurvature"], BinCount=64,
                      UseCustomBinRanges=1, CustomBinRanges=[-limit, limit])
joint = pv.Histogram2D(Input=regular, InputArrayforXAxis=["POINTS", "MaximumCurvature"],
                       InputArrayforYAxis=["POINTS", "MinimumCurvature"], NumberofBins=[64, 64],
                       UseCustomBinRangesforXAxis=1, CustomBinRangesforXAxis=[-limit, limit],
                       UseCustomBinRangesforYAxis=1, CustomBinRangesforYAxis=[-limit, limit])

bars, image = pv.CreateView("XYBarChartView"), pv.CreateRenderView(InteractionMode="2D")
layout = pv.CreateLayout()
layout.SplitHorizontal(0, 0.5)
layout.AssignView(1, bars)
layout.AssignView(2, image)
layout.SetSize(1000, 500)
bars.BottomAxisTitle = "Mean curvature"
pv.Show(single, bars)
pv.Show(joint, image).SetScalarBarVisibility(image, True)
image.OrientationAxesVisibility = 0
image.AxesGrid.Visibility = 1
image.AxesGrid.XTitle, image.AxesGrid.YTitle = "Maximum curvature", "Minimum curvature"
pv.Render(image)
pv.SaveScreenshot(options.output, layout)

table = pv.servermanager.Fetch(single)
counts = [table.GetValueByName(row, "bin_values").ToInt() for row in range(table.GetNumberOfRows())]
low, width = -limit + 2 * limit * counts.index(max(counts)) / len(counts), 2 * limit / len(counts)
print(f"Of {sum(counts)} points, the most have a mean curvature between {low:.3g} and {low + width:.3g}.")
