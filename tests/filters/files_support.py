"""What the tests of the readers share."""

import numpy as np
from support import assert_refused, captured_messages, output_of, point_array, points_of, pv


def values_of(data):
    """Indexed [z, y, x], and by component if there are several."""
    extent, values = np.reshape(data.GetExtent(), (3, 2)), point_array(data, "Values")
    return values.reshape(*(extent[::-1, 1] - extent[::-1, 0] + 1), *values.shape[1:])


def affine_of(image):
    return np.array([[image.GetIndexToPhysicalMatrix().GetElement(i, j) for j in range(4)] for i in range(4)])


def positions_of(data):
    """Indexed [z, y, x, axis]."""
    shape = values_of(data).shape[:3]
    if data.IsA("vtkStructuredGrid"):
        return points_of(data).reshape(*shape, 3)
    indices = np.stack(np.indices(shape)[::-1], axis=-1) + data.GetExtent()[::2]
    return indices @ affine_of(data)[:3, :3].T + affine_of(data)[:3, 3]


def read(path, *warned, **properties):
    """Opens a file as users do. There is no error, and a warning only with the words in `warned`."""
    with captured_messages() as messages:
        data = output_of(pv.OpenDataFile(str(path), **properties))
    assert not messages.errors and len(messages.warnings) == bool(warned), messages
    assert all(word in messages.warnings[0] for word in warned), messages
    return data


def assert_unreadable(path, *words, **properties):
    assert_refused(pv.OpenDataFile(str(path), **properties), str(path), *words)


def bytes_read():
    with open("/proc/self/io") as counters:
        return int(counters.readline().split()[1])


def assert_parts_equal_whole(path, **properties):
    """A slab, a box, and each of five pieces have the values and the places that they have in the whole."""
    whole = read(path, **properties)
    values, positions = values_of(whole), positions_of(whole)

    def check(part):
        x0, x1, y0, y1, z0, z1 = part.GetExtent()
        box = np.s_[z0:z1 + 1, y0:y1 + 1, x0:x1 + 1]
        assert np.array_equal(values_of(part), values[box])
        assert np.allclose(positions_of(part), positions[box], rtol=0, atol=1e-9)
        return part.GetNumberOfCells()

    slab = read(path, SliceRange=[1, -2], **properties)
    assert slab.GetExtent()[4:] == (1, len(values) - 2) and check(slab)
    reader = pv.OpenDataFile(str(path), **properties).GetClientSideObject()
    cells = 0
    for piece in range(5):
        reader.Modified()
        reader.UpdatePiece(piece, 5, 0)
        cells += check(reader.GetOutputDataObject(0))
    assert cells == whole.GetNumberOfCells()
    reader.Modified()
    reader.UpdatePiece(0, 1, 0, (1, 2, 2, 3, 1, 2))
    assert check(reader.GetOutputDataObject(0)) == 1
