"""SeededIsosurface without a tree, against ParaView's Contour and Connectivity, and analytic shapes."""

import numpy as np
import pytest
from scipy.spatial import cKDTree
from support import (add_array, assert_refused, captured_messages, cell_array, cells_of, column, head_ct_file,
                     image_of, output_of, point_array, points_of, public_file, pv, source_of)
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkMultiBlockDataSet


def ball_image(**placement):
    """The field 25 - r^2 around the image's middle, in world units; and that middle."""
    shape = (24, 22, 26)
    image = image_of(np.zeros(shape), **placement)
    points = np.array([image.GetPoint(i) for i in range(image.GetNumberOfPoints())])
    middle = points.mean(axis=0) + 0.01
    return image_of((25 - ((points - middle) ** 2).sum(axis=1)).reshape(shape), **placement), middle


def noise(shape, seed=0):
    return np.random.default_rng(seed).integers(0, 6, shape).astype(np.uint8)


def assert_pieces_of_the_host(source, level):
    """The same points, cut into the same pieces, each with the same number of cells."""
    surface = output_of(pv.SeededIsosurface(Input=source, Isovalues=[level]))
    host = pv.Contour(Input=source, Isosurfaces=[level], ComputeNormals=0)
    expected = output_of(pv.Connectivity(Input=host))
    assert surface.GetNumberOfCells() == expected.GetNumberOfCells() > 0
    assert surface.GetNumberOfPoints() == expected.GetNumberOfPoints()
    distance, match = cKDTree(points_of(expected)).query(points_of(surface))
    assert distance.max() < 1e-6 * np.abs(points_of(surface)).max()
    cells = cells_of(surface.GetPolys(), 3) if surface.GetNumberOfPolys() else cells_of(surface.GetLines(), 2)
    ids, regions = cell_array(surface, "ContourId"), point_array(expected, "RegionId")[match[cells[:, 0]]]
    assert len(np.unique(ids.astype(np.int64) << 32 | regions)) == ids.max() + 1
    assert np.array_equal(np.bincount(regions), np.bincount(cell_array(expected, "RegionId")))
    assert len(np.unique(regions)) == ids.max() + 1


@pytest.mark.parametrize("shape", [(9, 10, 11), (1, 20, 21), (20, 1, 21), (20, 21, 1)])
def test_noise_gives_the_pieces_of_contour_with_connectivity(shape):
    assert_pieces_of_the_host(source_of(image_of(noise(shape), spacing=(1, 2, 0.5), origin=(3, 4, 5))), 3.5)


@pytest.mark.parametrize("name, level", [
    ("engine.vti", 80.5), ("bonsai.vti", 50.5), ("fuel.nii.gz", 20.5), ("tooth.nrrd", 100.5),
    ("ironProt.vtk", 100.5), ("isabel_30.vti", None), ("EMD-3001.map", 0.25), ("head", 226.5)])
def test_public_volumes_give_the_pieces_of_contour_with_connectivity(name, level):
    volume = pv.OpenDataFile(head_ct_file() if name == "head" else public_file(f"volumes/{name}"))
    # The host's Contour ignores an image's direction.
    upright = vtkImageData()
    upright.ShallowCopy(output_of(volume))
    upright.SetDirectionMatrix(np.eye(3).ravel())
    level = level or np.mean(upright.GetPointData().GetArray(0).GetRange())
    assert_pieces_of_the_host(source_of(upright), level)


def test_the_default_is_the_middle_of_the_range_coloured_by_contour():
    values = noise((6, 7, 8))
    contours = pv.SeededIsosurface(Input=source_of(image_of(values)))
    surface, table = output_of(contours), output_of(contours, 1)
    assert set(point_array(surface, "values")) == set(column(table, "Isovalue")) == {2.5}
    assert set(cell_array(surface, "ArcId")) == set(column(table, "ArcId")) == {-1}
    assert np.array_equal(np.bincount(cell_array(surface, "ContourId")), column(table, "Triangles"))
    assert surface.GetCellData().GetScalars().GetName() == "ContourId"
    assert surface.GetPointData().GetScalars() is None
    colors = pv.GetColorTransferFunction("ContourId")
    assert colors.InterpretValuesAsCategories
    assert len(np.unique(np.reshape(colors.IndexedColors[:], (-1, 3)), axis=0)) == 256


@pytest.mark.parametrize("direction", [np.eye(3), [[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, -1]]])
def test_nested_shells_of_a_ball_in_world_units(direction):
    image, middle = ball_image(spacing=(0.5, 0.7, 0.6), origin=(7, -3, 2), direction=direction)
    image.SetExtent(5, 30, -4, 17, 0, 23)
    middle += np.array(direction) @ [2.5, -2.8, 0]
    shells = pv.SeededIsosurface(Input=source_of(image), Isovalues=[0, 9])
    surface, table = output_of(shells), output_of(shells, 1)
    radii = np.array([5, 4])
    assert column(table, "Area") == pytest.approx(4 * np.pi * radii ** 2, rel=0.02)
    assert column(table, "EnclosedVolume") == pytest.approx(4 / 3 * np.pi * radii ** 3, rel=0.03)
    assert column(table, "Closed").all() and not column(table, "Genus").any()
    outward = points_of(surface) - middle
    assert point_array(surface, "Normals") == pytest.approx(
        outward / np.linalg.norm(outward, axis=1)[:, None], abs=1e-5)
    a, b, c = outward[cells_of(surface.GetPolys(), 3).T]
    assert ((np.cross(b - a, c - a) * a).sum(axis=1) > 0).all()


@pytest.mark.parametrize("extension", ["stl", "obj", "ply"])
@pytest.mark.parametrize("interpolant", ["Marching Cubes", "Face Centered"])
def test_closed_surfaces_stay_watertight_in_a_file_at_a_sample_value(tmp_path, extension, interpolant):
    closed = pv.SeededIsosurface(Input=source_of(image_of(noise((5, 6, 7)), origin=(100, 0, -3))),
                                 Isovalues=[3], Boundary="Closed", Interpolant=interpolant)
    path = str(tmp_path / f"solid.{extension}")
    pv.SaveData(path, closed)
    read = output_of(pv.OpenDataFile(path))
    merged = np.unique(points_of(read), axis=0, return_inverse=True)[1].ravel()
    triangles = merged[cells_of(read.GetPolys(), 3)]
    assert len(triangles) == output_of(closed).GetNumberOfCells()
    sides = set(zip(triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()))
    assert len(sides) == triangles.size and sides == {(b, a) for a, b in sides}


@pytest.mark.parametrize("stride", [1, 3])
def test_other_arrays_are_interpolated_on_request(stride):
    image, _ = ball_image()
    add_array(image.GetPointData(), "place", [image.GetPoint(i) for i in range(image.GetNumberOfPoints())])
    contours = pv.SeededIsosurface(Input=source_of(image), Isovalues=[0], Stride=stride, ComputeNormals=0)
    assert output_of(contours).GetPointData().GetNumberOfArrays() == 1
    contours.InterpolateArrays = 1
    assert point_array(output_of(contours), "place") == pytest.approx(points_of(output_of(contours)))


def test_a_stride_previews_the_subsample():
    values = noise((13, 12, 11))
    preview = output_of(pv.SeededIsosurface(Input=source_of(image_of(values)), Stride=2))
    subsample = image_of(values[::2, ::2, ::2], spacing=(2, 2, 2))
    coarse = output_of(pv.SeededIsosurface(Input=source_of(subsample)))
    assert np.array_equal(points_of(preview), points_of(coarse))


def test_a_surface_gives_lines():
    globe = pv.Sphere(Radius=1, ThetaResolution=64, PhiResolution=64)
    sphere = pv.Calculator(Input=globe, Function="coordsZ")
    circles = pv.SeededIsosurface(Input=sphere, Isovalues=[0.6])
    assert output_of(circles).GetNumberOfLines() == output_of(circles).GetNumberOfCells()
    assert column(output_of(circles, 1), "Area") == pytest.approx([2 * np.pi * 0.8], rel=0.01)
    spectrum = output_of(pv.ContourSpectrum(Input=sphere, Isovalues=[0.6]))
    assert column(spectrum, "EnclosedVolume") == pytest.approx([2 * np.pi * 0.4], rel=0.01)


@pytest.mark.parametrize("boundary", ["Open", "Closed"])
def test_a_cell_listed_twice_counts_once(boundary):
    once = pv.Tetrahedralize(Input=source_of(image_of(noise((4, 4, 4)))))
    twice = pv.MergeBlocks(Input=pv.GroupDatasets(Input=[once, once]), MergePoints=1)
    assert output_of(twice).GetNumberOfCells() == 2 * output_of(once).GetNumberOfCells()
    expected, table = (output_of(pv.SeededIsosurface(Input=x, Boundary=boundary), 1) for x in (once, twice))
    assert sorted(column(table, "Triangles")) == sorted(column(expected, "Triangles"))
    assert column(table, "Closed").sum() == column(expected, "Closed").sum()


def test_blocks_and_cell_arrays():
    image, _ = ball_image()
    blocks = vtkMultiBlockDataSet()
    for index in range(2):
        blocks.SetBlock(index, image)
    on_cells = pv.PointDatatoCellData(Input=source_of(blocks))
    contours = pv.SeededIsosurface(Input=on_cells, Scalars=["CELLS", "values"], Isovalues=[0])
    for index in range(2):
        assert column(output_of(contours, 1).GetBlock(index), "Area") == pytest.approx([100 * np.pi], rel=0.1)
        assert output_of(contours).GetBlock(index).GetNumberOfPolys() > 0


@pytest.mark.parametrize("boundary", ["Open", "Closed"])
def test_levels_outside_the_range_and_empty_input_give_nothing_in_silence(boundary):
    values = noise((5, 5, 5)).astype(float)
    values[2, 2, 2] = np.nan
    with captured_messages() as messages:
        volume = source_of(image_of(values))
        contours = pv.SeededIsosurface(Input=volume, Isovalues=[-1, 6], Boundary=boundary)
        assert output_of(contours).GetNumberOfPoints() == output_of(contours, 1).GetNumberOfRows() == 0
        assert output_of(pv.SeededIsosurface(Input=source_of(vtkImageData()))).GetNumberOfPoints() == 0
    assert not messages.errors and not messages.warnings


@pytest.mark.parametrize("properties, words", [
    (dict(SeedMode="Arcs", ArcIds=[0]), "Apply ContourTree"),
    (dict(SeedMode="Leaves"), "Apply ContourTree"),
    (dict(SeedMode="Points"), "SeedPoints"),
    (dict(SeedMode="Points", SeedPoints=[1, 1, 1, 1, 9, 1]), "(1, 9, 1) is outside"),
    (dict(Isovalues=[np.nan]), "finite"),
    (dict(Stride=0), "Stride")])
def test_unusable_settings_are_refused(properties, words):
    assert_refused(pv.SeededIsosurface(Input=source_of(image_of(noise((4, 4, 4)))), **properties), words)


def test_metaballs_are_repeatable_and_have_their_radii():
    first, again, other = (point_array(output_of(pv.Metaballs(RandomSeed=n)), "Density") for n in (5, 5, 6))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    balls = pv.Metaballs(Centers=[0.25, 0.25, 0.25, 0.75, 0.75, 0.75, 0.2, 0.8, 0.5], Radii=[0.2, 0.1, -0.1])
    table = output_of(pv.SeededIsosurface(Input=balls, Isovalues=[0.5, -0.5]), 1)
    assert column(table, "Area") == pytest.approx(4 * np.pi * np.array([0.2, 0.1, 0.1]) ** 2, rel=0.03)
    assert list(column(table, "Cavity")) == [0, 0, 1]
    assert_refused(pv.Metaballs(Centers=[0, 0, 0], Radii=[1, 2]), "radii")
    assert_refused(pv.Metaballs(Centers=[0, 0, 0], Radii=[0]), "radius")
    assert_refused(pv.Metaballs(Dimensions=[0, 4, 4]), "Dimensions")


def test_the_spectrum_of_a_ball():
    ball = pv.Metaballs(Dimensions=[65] * 3, Centers=[0.5] * 3, Radii=[0.2])
    spectrum = output_of(pv.ContourSpectrum(Input=ball, NumberOfSamples=4))
    levels = column(spectrum, "Isovalue")
    radii = 0.2 * np.sqrt(-np.log2(levels))
    assert levels == pytest.approx([0.125, 0.375, 0.625, 0.875], abs=1e-5)
    assert list(column(spectrum, "Contours")) == [1] * 4
    assert column(spectrum, "Area") == pytest.approx(4 * np.pi * radii ** 2, rel=0.02)
    assert column(spectrum, "EnclosedVolume") == pytest.approx(4 / 3 * np.pi * radii ** 3, rel=0.03)
    assert_refused(pv.ContourSpectrum(Input=ball, NumberOfSamples=0), "NumberOfSamples")
