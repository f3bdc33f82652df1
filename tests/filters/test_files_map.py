"""DensityMapReader."""

import gzip
import itertools
import struct

import numpy as np
import pytest
from files_support import (affine_of, assert_parts_equal_whole, assert_unreadable, positions_of, read,
                           values_of)
from support import public_file

VALUES = np.random.default_rng(3).integers(-100, 100, (5, 6, 7))
MODES = {0: "i1", 1: "i2", 2: "f4", 6: "u2", 12: "f2"}


def map_bytes(axes=(0, 1, 2), mode=2, order="<", angles=(90, 90, 90), origin=(0, 0, 0)):
    """VALUES, indexed [c, b, a], starting at index (-2, 3, 10) of a cell with steps of 0.5, 1 and 2."""
    header = bytearray(1024)
    struct.pack_into(order + "10i6f3i", header, 0, *np.take(VALUES.shape[::-1], axes), mode,
                     *np.take((-2, 3, 10), axes), 20, 30, 40, 10, 30, 80, *angles, *np.add(axes, 1))
    struct.pack_into(order + "i", header, 92, 80)
    struct.pack_into(order + "3f4s", header, 196, *origin, b"MAP ")
    stored = VALUES.transpose([2 - axis for axis in axes[::-1]]).astype(order + MODES.get(mode, "f4"))
    return bytes(header) + b" " * 80 + stored.tobytes()


def write(folder, content, name="density.map"):
    (folder / name).write_bytes(content)
    return folder / name


@pytest.mark.parametrize("axes", itertools.permutations(range(3)))
def test_every_axis_order_gives_the_same_image(tmp_path, axes):
    image = read(write(tmp_path, map_bytes(axes), "density.ccp4"))
    assert np.array_equal(values_of(image), VALUES)
    assert np.array_equal(affine_of(image)[:3], [[0.5, 0, 0, -1], [0, 1, 0, 3], [0, 0, 2, 20]])
    assert_parts_equal_whole(tmp_path / "density.ccp4")


@pytest.mark.parametrize("mode, order", itertools.product(MODES, "<>"))
def test_modes_and_byte_orders(tmp_path, mode, order):
    image = read(write(tmp_path, map_bytes((2, 0, 1), mode, order)))
    assert np.array_equal(values_of(image), VALUES.astype(MODES[mode]))


def test_a_triclinic_cell_has_its_lengths_and_angles(tmp_path):
    image = read(write(tmp_path, map_bytes((1, 2, 0), angles=(70, 100, 115))))
    a, b, c = edges = affine_of(image)[:3, :3].T / np.c_[[0.5, 1, 2]]
    assert np.allclose(np.linalg.norm(edges, axis=1), 1) and np.linalg.det(edges) > 0
    assert np.allclose(np.degrees(np.arccos([b @ c, a @ c, a @ b])), (70, 100, 115))
    assert np.allclose(a, (1, 0, 0)) and b[2] == 0
    assert np.allclose(positions_of(image)[0, 0, 0], -1 * a + 3 * b + 20 * c)


def test_an_origin_replaces_the_start_indices(tmp_path):
    assert read(write(tmp_path, map_bytes(origin=(5, 0, -7)))).GetOrigin() == (5, 0, -7)


def test_gzipped_maps(tmp_path):
    packed = gzip.compress(map_bytes((1, 0, 2)))
    assert np.array_equal(values_of(read(write(tmp_path, packed, "emd_1.map.gz"))), VALUES)
    assert_parts_equal_whole(tmp_path / "emd_1.map.gz")
    assert_unreadable(write(tmp_path, packed[:-100], "cut.map.gz"), "Expected 1944 bytes")


def test_wrong_sizes_and_headers(tmp_path):
    sound = map_bytes()
    assert_unreadable(write(tmp_path, sound[:-1]), "Expected 1944 bytes", "found 1943")
    assert_unreadable(write(tmp_path, sound[:500]), "1024", "500")
    assert_unreadable(write(tmp_path, sound + bytes(840)), "Expected 1944 bytes", "found 2784")
    assert_unreadable(write(tmp_path, struct.pack("<3i", *[2**20] * 3) + sound[12:]), "4611686018427389008")
    assert_unreadable(write(tmp_path, struct.pack("<i", -7) + sound[4:]), "-7 x 6 x 5")
    assert_unreadable(write(tmp_path, map_bytes(mode=101)), "mode 101")
    assert_unreadable(write(tmp_path, map_bytes(angles=(10, 10, 170))), "angles")
    assert_unreadable(write(tmp_path, sound[:64] + bytes(4) + sound[68:]), "axis order 0, 2, 3")
    assert np.array_equal(values_of(read(write(tmp_path, sound + bytes(8)), "1952")), VALUES)


def test_public_map():
    path = public_file("volumes/EMD-3001.map")
    image, words = read(path), np.fromfile(path, "<i4", 256)
    sections = np.fromfile(path, "<f4", offset=1024 + words[23]).reshape(words[2::-1])
    assert np.array_equal(values_of(image), sections.transpose(2, 0, 1))
    a, _, c = affine_of(image)[:3, :3].T / np.c_[list(image.GetSpacing())]
    assert np.degrees(np.arccos(a @ c)) == pytest.approx(94.326, abs=1e-4)
