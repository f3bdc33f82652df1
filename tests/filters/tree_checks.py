"""What the tests of ContourTree share."""

import numpy as np
from support import cell_array, cells_of, output_of, point_array, pv, source_of


def noise(shape, seed=0):
    return np.random.default_rng(seed).random(shape)


def tree_of(data, **settings):
    """The Tree port for this VTK data, unsimplified unless the settings say otherwise."""
    return output_of(pv.ContourTree(Input=source_of(data), **{"MaximumBranches": 0, **settings}), 1)


def assert_same_tree(tree, expected):
    assert np.array_equal(point_array(tree, "VertexId"), point_array(expected, "VertexId"))
    assert np.array_equal(cells_of(tree.GetLines(), 2), cells_of(expected.GetLines(), 2))


def arcs_at(tree, level):
    return np.count_nonzero((cell_array(tree, "LowValue") < level) & (level <= cell_array(tree, "HighValue")))


def assert_arcs_are_contours(source, name="values", tree=None):
    """At several levels, the tree has an arc for each piece of ParaView's Contour."""
    tree = tree or output_of(pv.ContourTree(Input=source, Scalars=["POINTS", name], MaximumBranches=0), 1)
    contour = pv.Contour(Input=source, ContourBy=["POINTS", name], ComputeNormals=0)
    pieces = pv.Connectivity(Input=contour)
    values = np.unique(point_array(output_of(source), name).astype(float))
    for place in np.linspace(0.05, 0.95, 7) * (len(values) - 1):
        level = values[int(place):int(place) + 2].mean()
        contour.Isosurfaces = [level]
        assert arcs_at(tree, level) == len(set(cell_array(output_of(pieces), "RegionId"))), level
