"""The seeded files that the cases open."""

import json

import head_ct
import numpy as np
from locations import PUBLIC_DATA
from support import add_array, image_of, pv, source_of
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkRectilinearGrid

SIZE = (23, 27, 31)
LARGE = (200, 256, 256)


def blobs(random, shape, noise):
    places = np.stack(np.meshgrid(*map(np.arange, shape), indexing="ij"), axis=-1)
    centres = random.random((7, 3)) * shape
    hills = sum(random.uniform(500, 900) * np.exp(-((places - centre) ** 2).sum(-1) / 30)
                for centre in centres)
    return hills + noise * random.random(shape)


def write_dat(path, values):
    values.tofile(path.with_suffix(".raw"))
    name = {"uint8": "UCHAR", "int16": "INT16", "float32": "FLOAT"}[values.dtype.name]
    path.write_text(f"ObjectFileName: {path.stem}.raw\nFormat: {name}\n"
                    f"Resolution: {' '.join(map(str, values.shape[::-1]))}\nSliceThickness: 0.5 1 1.5\n")


def references():
    """The trees of the public volumes that are at hand, by their files."""
    listing = PUBLIC_DATA / "reference-trees.json"
    found = {}
    for name, trees in json.loads(listing.read_text()).items() if listing.exists() else []:
        try:
            found[str(head_ct.head_ct_file() if name.startswith("Cranium") else PUBLIC_DATA / name)] = trees
        except head_ct.Unavailable:
            continue
    return found


def write(folder):
    (folder / "references.json").write_text(json.dumps(references()))
    random = np.random.default_rng(9)
    values = blobs(random, SIZE, 60).astype("i2")
    write_dat(folder / "blobs.dat", values)
    shapes = {"plane": (19, 1, 23), "two-slices": (2, 9, 11), "tiny": (2, 2, 4), "row": (1, 1, 40)}
    for name, shape in shapes.items():
        write_dat(folder / f"{name}.dat", random.integers(0, 9, shape).astype("u1"))
    write_dat(folder / "holes.dat", np.where(random.random(SIZE) < 0.01, np.nan, values).astype("f4"))
    write_dat(folder / "zeros.dat", np.zeros(LARGE, "u1"))
    whole = source_of(image_of(values))
    pv.SaveData(str(folder / "blobs.vtk"), whole)
    pv.SaveData(str(folder / "tree.vti"), pv.ContourTree(Input=whole, MaximumBranches=5))

    turned = image_of(blobs(random, (14, 17, 19), 30), (0.3, 0.4, 0.7), (5, -2, 1),
                      [[0, 0.6, 0.8], [1, 0, 0], [0, -0.8, 0.6]])
    turned.SetExtent(3, 21, -4, 12, 0, 13)
    add_array(turned.GetPointData(), "vectors", random.random((turned.GetNumberOfPoints(), 3)))
    add_array(turned.GetCellData(), "cells", blobs(random, (13, 16, 18), 30).astype("i4").ravel())
    pv.SaveData(str(folder / "turned.vti"), source_of(turned))

    numbers = np.zeros(SIZE, "u1")
    numbers[3:19, 4:12, 5:26] = 3
    numbers[8:21, 15:24, 9:20] = 7
    labels = image_of(numbers, name="labels")
    add_array(labels.GetPointData(), "mask", (numbers > 0).astype("u1").ravel())
    pv.SaveData(str(folder / "labels.vti"), source_of(labels))

    uneven = vtkRectilinearGrid()
    uneven.SetDimensions(SIZE[::-1])
    for put, size in zip((uneven.SetZCoordinates, uneven.SetYCoordinates, uneven.SetXCoordinates), SIZE):
        put(numpy_to_vtk(np.cumsum(0.5 + random.random(size)), deep=True))
    add_array(uneven.GetPointData(), "values", values.ravel())
    pv.SaveData(str(folder / "uneven.vtr"), source_of(uneven))
