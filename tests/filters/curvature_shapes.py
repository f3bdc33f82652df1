"""Analytic shapes, their marching-cubes surfaces, and their true curvatures.

A shape is a function of x, y and z that is positive inside.
"""

import numpy as np
from scipy.spatial.transform import Rotation
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkImageData, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D


def norm(*parts):
    return np.sqrt(sum(part * part for part in parts))


def sphere(radius):
    return lambda x, y, z: radius - norm(x, y, z)


def ellipsoid(a, b, c):
    return lambda x, y, z: 1 - (x / a) ** 2 - (y / b) ** 2 - (z / c) ** 2


def torus(ring, tube):
    return lambda x, y, z: tube - norm(norm(x, y) - ring, z)


def saddle(along_x, along_y):
    return lambda x, y, z: (along_x * x * x - along_y * y * y) / 2 - z


def blob(radius):
    def inside(x, y, z):
        r = norm(x, y, z) + 1e-9
        waves = 0.1 * np.sin(3 * x / r + 1) * np.sin(3.5 * y / r) + 0.05 * np.cos(4 * z / r + 0.4)
        return radius * (1 + waves) - r
    return inside


def moved(shape, turn, shift):
    rows = Rotation.from_rotvec(turn).as_matrix()
    return lambda x, y, z: shape(*(a * x + b * y + c * z + d for (a, b, c), d in zip(rows, shift)))


def family(across):
    """The shapes that accuracy is reported on, this many voxels across."""
    r = across / 2
    shapes = {"sphere": sphere(r), "ellipsoid": ellipsoid(r, 0.8 * r, 0.6 * r),
              "torus": torus(0.68 * r, 0.32 * r),
              "saddle": saddle(1.2 / r, 0.9 / r), "blob": blob(0.88 * r)}
    return {name: moved(shape, (0.2, -0.1, 0.4), (0.23, -0.37, 0.11)) for name, shape in shapes.items()}


def sampled(shape, width, thickness=1, mask=False):
    """An image of the shape in a cube of this width, with slices of this thickness."""
    spacing, origin = np.array([1, 1, thickness]), np.array([0.31, 0.17, 0.43]) - width / 2
    sizes = (width / spacing).astype(int) + 1
    z, y, x = np.ix_(*(origin[axis] + spacing[axis] * np.arange(sizes[axis]) for axis in (2, 1, 0)))
    values = np.broadcast_to(shape(x, y, z), sizes[::-1])
    image = vtkImageData()
    image.SetDimensions(*sizes)
    image.SetOrigin(*origin)
    image.SetSpacing(*spacing)
    array = numpy_to_vtk(((values >= 0) - 0.5 if mask else values).astype("f4").ravel(), deep=True)
    array.SetName("values")
    image.GetPointData().SetScalars(array)
    return image


def family_image(name, across, thickness=1, mask=False):
    """The cube cuts the saddle off, and leaves room around the others."""
    return sampled(family(across)[name], across + (0 if name == "saddle" else 12), thickness, mask)


def contour(image, value=0):
    edges = vtkFlyingEdges3D()
    edges.SetInputData(image)
    edges.SetValue(0, value)
    edges.ComputeNormalsOff()
    edges.ComputeScalarsOff()
    edges.Update()
    return edges.GetOutput()


def arrays_of(surface):
    return (vtk_to_numpy(surface.GetPoints().GetData()).astype(float),
            vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3).astype(np.int32))


def mesh_of(points, faces):
    """Polygonal data from faces that all have the same number of corners."""
    surface, cells = vtkPolyData(), vtkCellArray()
    surface.SetPoints(vtkPoints())
    surface.GetPoints().SetData(numpy_to_vtk(np.array(points, dtype=float), deep=True))
    faces = np.asarray(faces, dtype=np.int64)
    offsets = np.arange(0, faces.size + 1, faces.shape[1])
    cells.SetData(*(numpy_to_vtkIdTypeArray(ids, deep=True) for ids in (offsets, faces.ravel())))
    surface.SetPolys(cells)
    return surface


def revolved(profile, steps):
    """The points and quadrilaterals of a closed profile of (distance, height), turned around the z axis."""
    angles = 2 * np.pi * np.arange(steps)[:, None] / steps
    distance, height = profile.T
    points = np.stack(np.broadcast_arrays(distance * np.cos(angles), distance * np.sin(angles), height), -1)
    ids = np.arange(steps * len(profile)).reshape(steps, -1)
    beside = np.roll(ids, -1, 0)
    quads = np.stack([ids, beside, np.roll(beside, -1, 1), np.roll(ids, -1, 1)], -1)
    return points.reshape(-1, 3), quads.reshape(-1, 4)


def regular_torus(steps, ring=3, tube=1):
    """Points and quadrilaterals, with this many steps around the tube."""
    angles = 2 * np.pi * np.arange(steps) / steps
    return revolved(np.c_[ring + tube * np.cos(angles), tube * np.sin(angles)], 3 * steps)


def triangles_of(quads):
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def true_curvature(shape, points, step=1e-3):
    """The principal curvatures, and the maximum direction, at the nearest points of the shape."""
    def derivative(function, at):
        return np.stack([function(at + shift) - function(at - shift) for shift in step * np.eye(3)],
                        1) / (2 * step)

    def gradient(at):
        return derivative(lambda near: shape(*near.T), at)

    for _ in range(4):
        slope = gradient(points)
        points = points - slope * (shape(*points.T) / (slope * slope).sum(1))[:, None]
    slope = gradient(points)
    length = norm(*slope.T)[:, None, None]
    tangents = np.linalg.svd(slope[:, None, :])[2][:, 1:]
    values, vectors = np.linalg.eigh(-tangents @ derivative(gradient, points) @ tangents.swapaxes(1,
                                                                                                  2) / length)
    return values[:, ::-1], np.einsum("ni,nij->nj", vectors[:, :, 1], tangents)


def errors_of(output, shape, chosen=slice(None)):
    """In percent: the worse RMS error of the principal curvatures, over the largest true one. And in degrees,
    the RMS error of the maximum direction."""
    def array(name):
        return vtk_to_numpy(output.GetPointData().GetArray(name))[chosen]

    truth, direction = true_curvature(shape, vtk_to_numpy(output.GetPoints().GetData())[chosen].astype(float))
    differences = np.c_[array("MaximumCurvature"), array("MinimumCurvature")] - truth
    sines = norm(*np.cross(array("MaximumDirection"), direction).T)
    return (100 * np.sqrt((differences ** 2).mean(0)).max() / np.abs(truth).max(),
            np.degrees(np.sqrt((np.arcsin(np.minimum(sines, 1)) ** 2).mean())))
