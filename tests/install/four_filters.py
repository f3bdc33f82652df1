"""A user's script: the four filters on a ball of radius 8, from ParaView or from `import isolith`."""

import sys

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData


def in_paraview(ball):
    import paraview.simple as pv

    source = pv.TrivialProducer()
    source.GetClientSideObject().SetOutput(ball)
    source.UpdatePipeline()
    tree = pv.ContourTree(Input=source)
    surface = pv.SeededIsosurface(Input=tree, Isovalues=[0.01])
    proxies = [tree, surface, pv.ShrinkWrapTetra(Input=surface, TargetTriangles=300)]
    proxies.append(pv.CurvatureEstimate(Input=surface))
    for proxy in proxies:
        proxy.UpdatePipeline()
    return [proxy.GetClientSideObject() for proxy in proxies]


def in_vtk(ball):
    import isolith

    tree, surface = isolith.vtkContourTree(), isolith.vtkSeededIsosurface()
    mesh, bend = isolith.vtkShrinkWrapTetra(), isolith.vtkCurvatureEstimate()
    tree.SetInputData(ball)
    surface.SetInputConnection(tree.GetOutputPort(0))
    surface.AddIsovalue(0.01)
    mesh.SetTargetTriangles(300)
    for last in (mesh, bend):
        last.SetInputConnection(surface.GetOutputPort(0))
        last.Update()
    return tree, surface, mesh, bend


def main():
    depth = numpy_to_vtk(8 - np.linalg.norm(np.indices((25, 25, 25)) - 12, axis=0).ravel(), deep=True)
    depth.SetName("depth")
    ball = vtkImageData()
    ball.SetDimensions(25, 25, 25)
    ball.GetPointData().SetScalars(depth)
    tree, surface, mesh, bend = {"paraview": in_paraview, "vtk": in_vtk}[sys.argv[1]](ball)
    print("arcs", tree.GetOutputDataObject(1).GetNumberOfCells())
    print("contours", surface.GetOutputDataObject(1).GetNumberOfRows())
    print("tetrahedra", mesh.GetOutputDataObject(0).GetNumberOfCells())
    print("curvature", bend.GetOutputDataObject(0).GetPointData().GetArray("MeanCurvature").GetTuple1(0))


main()
