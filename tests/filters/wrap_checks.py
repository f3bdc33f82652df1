"""Checks of ShrinkWrapTetra's guarantees that share no code or method with the product."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkMarchingCubes


def dot(a, b):
    return np.einsum("...i,...i", a, b)


def six_volumes(a, b, c, d):
    return dot(np.cross(b - a, c - a), d - a)


def components(count, first, second):
    return connected_components(coo_matrix((np.ones(len(first)), (first, second)), (count, count)), False)


@dataclass
class Mesh:
    points: np.ndarray
    triangles: np.ndarray

    @classmethod
    def of(cls, polydata, label=None):
        triangles = vtk_to_numpy(polydata.GetPolys().GetConnectivityArray()).reshape(-1, 3).astype(np.int64)
        if label is not None:
            triangles = triangles[vtk_to_numpy(polydata.GetCellData().GetArray("Label")) == label]
        used, ids = np.unique(triangles, return_inverse=True)
        return cls(vtk_to_numpy(polydata.GetPoints().GetData())[used].astype(float), ids.reshape(-1, 3))

    @classmethod
    def around(cls, mask, spacing=(1, 1, 1), origin=(0, 0, 0), direction=np.eye(3)):
        """VTK's marching-cubes surface of a mask indexed [z, y, x], placed in double precision."""
        image = vtkImageData()
        image.SetDimensions(np.array(mask.shape[::-1]) + 2)
        image.GetPointData().SetScalars(numpy_to_vtk(np.pad(mask, 1).astype(np.uint8).ravel(), deep=True))
        cubes = vtkMarchingCubes()
        cubes.SetInputData(image)
        cubes.SetValue(0, 0.5)
        cubes.ComputeNormalsOff()
        cubes.Update()
        mesh = cls.of(cubes.GetOutput())
        return cls(((mesh.points - 1) * spacing) @ np.transpose(direction) + origin, mesh.triangles)

    def corners(self):
        return self.points[self.triangles]

    def edges(self):
        return self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)

    def volume(self):
        return six_volumes(self.points[0], *self.corners().transpose(1, 0, 2)).sum() / 6

    def area(self):
        a, b, c = self.corners().transpose(1, 0, 2)
        return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2

    def parts(self):
        return components(len(self.points), *self.edges().T)

    def genus(self):
        return self.parts()[0] - (len(self.points) - len(self.triangles) // 2) // 2

    def smallest_angle(self):
        sides = np.roll(self.corners(), 1, 1) - self.corners()
        sides /= np.linalg.norm(sides, axis=2, keepdims=True)
        return np.degrees(np.arccos(-dot(sides, np.roll(sides, 1, 1)).min()))

    def windings(self, points):
        """By the sum of solid angles."""
        result = []
        for point in np.asarray(points, float):
            rays = self.points - point
            a, b, c = (rays / np.linalg.norm(rays, axis=1, keepdims=True))[self.triangles.T]
            angles = np.arctan2(dot(a, np.cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a))
            result.append(round(angles.sum() / (2 * np.pi)))
        return np.array(result)


def near_pairs(first, second):
    """Index pairs of figures whose bounding balls meet. Each pair is found from its larger ball."""
    centres = [figures.mean(1) for figures in (first, second)]
    radii = [np.linalg.norm(figures - c[:, None], axis=2).max(1)
             for figures, c in zip((first, second), centres)]
    found = []
    for own, other in ((0, 1), (1, 0)):
        reach = radii[own] + np.minimum(radii[own], radii[other].max())
        lists = cKDTree(centres[other]).query_ball_point(centres[own], reach)
        i = np.repeat(np.arange(len(lists)), [len(ids) for ids in lists])
        j = np.concatenate(lists).astype(int)
        near = np.linalg.norm(centres[own][i] - centres[other][j], axis=1) <= radii[own][i] + radii[other][j]
        near &= radii[own][i] >= radii[other][j]
        found.append((i[near], j[near])[::1 - 2 * own])
    return np.concatenate(found, axis=1)


def piercings(mesh, other):
    """How many edges of `mesh` meet a triangle of `other`, apart from those at a shared point."""
    edges = np.unique(np.sort(mesh.edges()) @ [len(mesh.points), 1])
    edges = np.stack(np.divmod(edges, len(mesh.points)), 1)
    i, j = near_pairs(mesh.points[edges], other.corners())
    if other is mesh:
        apart = (edges[i][:, :, None] != mesh.triangles[j][:, None, :]).all((1, 2))
        i, j = i[apart], j[apart]
    (p, q), (a, b, c) = mesh.points[edges[i].T], other.points[other.triangles[j].T]
    start, end = np.sign(six_volumes(a, b, c, p)), np.sign(six_volumes(a, b, c, q))
    p, q, a, b, c = (x[start != end] for x in (p, q, a, b, c))
    sides = np.stack([six_volumes(p, q, a, b), six_volumes(p, q, b, c), six_volumes(p, q, c, a)])
    return int((((sides >= 0).all(0) | (sides <= 0).all(0)) & sides.any(0)).sum())


def assert_closed_manifold(wrap):
    edges, count = wrap.edges(), len(wrap.points)
    keys, reverse = edges @ [count, 1], edges @ [1, count]
    assert len(np.unique(keys)) == len(keys), "an edge has more than two triangles, or they disagree"
    order = np.argsort(keys)
    assert np.array_equal(keys[order], np.sort(reverse)), "the surface is open"
    twins = order[np.searchsorted(keys[order], reverse)]
    fans = components(len(keys), np.arange(len(keys)), twins - twins % 3 + (twins + 1) % 3)[0]
    assert fans == count, "a point joins several fans"
    a, b, c = wrap.corners().transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    assert dot(normals.repeat(3, 0), normals[twins // 3]).min() > -0.9999, "two triangles lie flat"


def assert_wound_outward(wrap):
    firsts = np.unique(wrap.parts()[1][wrap.triangles[:, 0]], return_index=True)[1]
    a, b, c = wrap.corners()[firsts].transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    steps = 1e-4 * normals / np.sqrt(np.linalg.norm(normals, axis=1, keepdims=True))
    assert (wrap.windings((a + b + c) / 3 + steps) == 0).all(), "a shell is wound inward"
    assert (wrap.windings((a + b + c) / 3 - steps) == 1).all(), "a shell is wound inward"


def assert_encloses(wrap, target):
    """No triangle crosses, so one point tells for each connected part."""
    assert piercings(wrap, target) == 0 and piercings(target, wrap) == 0, "the wrap cuts the object"
    witnesses = target.points[np.unique(target.parts()[1], return_index=True)[1]]
    assert (wrap.windings(witnesses) == 1).all(), "a part of the object is outside"


def assert_valid_wrap(wrap, target):
    wrap, target = (Mesh(mesh.points - wrap.points[0], mesh.triangles) for mesh in (wrap, target))
    assert_closed_manifold(wrap)
    assert piercings(wrap, wrap) == 0, "the wrap cuts itself"
    assert_wound_outward(wrap)
    assert_encloses(wrap, target)


def tetrahedra_of(grid, label=None):
    """Points and cells."""
    cells = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4).astype(np.int64)
    if label is not None:
        cells = cells[vtk_to_numpy(grid.GetCellData().GetArray("Label")) == label]
    return vtk_to_numpy(grid.GetPoints().GetData()), cells


def assert_fills(points, cells, wrap):
    """Positive cells whose oriented faces add up to the surface cover its inside exactly once."""
    assert six_volumes(*points[cells.T]).min() > 0
    ids = np.unique(np.concatenate([points, wrap.points]), axis=0, return_inverse=True)[1]
    outward = ids[cells[:, [0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2]].reshape(-1, 3)]
    faces = np.concatenate([outward, ids[len(points) + wrap.triangles[:, ::-1]]])
    turns = np.sign(faces - np.roll(faces, 1, 1)).sum(1)
    _, groups, counts = np.unique(np.sort(faces) @ [1 << 42, 1 << 21, 1], return_inverse=True,
                                  return_counts=True)
    assert (counts == 2).all() and not np.bincount(groups, turns).any(), "the cells do not fill the surface"


def smallest_dihedrals(points, cells):
    angles = []
    for order in ([0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 0, 2], [2, 3, 0, 1]):
        a, b, c, d = points[cells[:, order].T]
        first, second = np.cross(b - a, c - a), np.cross(b - a, d - a)
        angles.append(np.arctan2(np.linalg.norm(np.cross(first, second), axis=1), dot(first, second)))
    return np.degrees(np.min(angles, 0))
