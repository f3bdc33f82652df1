"""Objects for the tests of ShrinkWrapTetra, and a run of it that checks the guarantees."""

from types import SimpleNamespace

import numpy as np
import wrap_checks as checks
from scipy import ndimage
from support import captured_messages, cell_array, output_of, pv
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkTriangleFilter

Z, Y, X = np.mgrid[-11.5:12, -11.5:12, -11.5:12]
RADIUS = np.sqrt(X * X + Y * Y + Z * Z)
CENTRE = (11.5, 11.5, 11.5)
BALL = RADIUS < 9
RING = np.hypot(np.hypot(X, Y) - 8, Z) < 3


def blob(seed, level=0.3):
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(18, 18, 18)), 2.2)
    return noise > level * noise.std()


def triangles_of(source):
    triangles = vtkTriangleFilter()
    triangles.SetInputData(output_of(source))
    triangles.Update()
    return checks.Mesh.of(triangles.GetOutput())


def polydata_of(mesh):
    points, cells, data = vtkPoints(), vtkCellArray(), vtkPolyData()
    points.SetData(numpy_to_vtk(mesh.points, deep=True))
    cells.SetData(3, numpy_to_vtk(mesh.triangles.ravel().astype("i4"), deep=True))
    data.SetPoints(points)
    data.SetPolys(cells)
    return data


def wrapped(source, target, **properties):
    with captured_messages() as messages:
        proxy = pv.ShrinkWrapTetra(Input=source, **properties)
        grid = output_of(proxy)
    assert not messages.errors
    result = SimpleNamespace(proxy=proxy, warnings=messages.warnings,
                             surface=checks.Mesh.of(output_of(proxy, 1)))
    checks.assert_valid_wrap(result.surface, target)
    if proxy.Tetrahedralize:
        result.points, result.cells = checks.tetrahedra_of(grid)
        checks.assert_fills(result.points, result.cells, result.surface)
        result.dihedrals = checks.smallest_dihedrals(result.points, result.cells)
        np.testing.assert_allclose(cell_array(grid, "MinimumDihedralAngle"), result.dihedrals, atol=1e-6)
    return result
