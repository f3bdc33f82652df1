"""NIfTIVolumeReader, against nibabel."""

import gzip
import struct

import nibabel
import numpy as np
import pytest
from files_support import affine_of, assert_parts_equal_whole, assert_unreadable, bytes_read, read, values_of
from scipy.spatial.transform import Rotation
from support import public_file, pv

STORED = np.random.default_rng(4).integers(0, 120, (7, 6, 5))


def random_affine(seed, mirrored, shear=0):
    affine = np.eye(4)
    affine[:3, :3] = Rotation.random(random_state=seed).as_matrix() * [0.5, 2, -3 if mirrored else 3]
    affine[:3, 3] = (-90, 12.5, 300)
    affine[0, 1] += shear
    return affine


def write(path, stored=STORED.astype("i2"), sform=None, qform=None, scaling=(1, 0), kind=nibabel.Nifti1Image,
          order="<"):
    image = kind(stored, None, kind.header_class(endianness=order), dtype=stored.dtype)
    image.header.set_qform(qform, 0 if qform is None else 1)
    image.header.set_sform(sform, 0 if sform is None else 2)
    image.header.set_slope_inter(*scaling)
    nibabel.save(image, path)
    return path


def patched(path, offset, layout, *numbers):
    content = bytearray(write(path).read_bytes())
    struct.pack_into(layout, content, offset, *numbers)
    path.write_bytes(content)
    return path


def assert_equals_nibabel(path):
    image, peer = read(path), nibabel.load(path)
    assert np.allclose(values_of(image), peer.get_fdata().T, rtol=1e-6, atol=0)
    assert np.allclose(affine_of(image), peer.affine, rtol=0, atol=1e-5)
    return image


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("forms", ["s", "q", "sq"])
def test_the_sform_or_else_the_qform_places_the_image(tmp_path, forms, mirrored):
    sform = random_affine(1, mirrored, shear=0.3) if "s" in forms else None
    qform = random_affine(2, not mirrored) if "q" in forms else None
    path = write(tmp_path / "a.nii.gz", sform=sform, qform=qform)
    assert np.allclose(affine_of(assert_equals_nibabel(path)), qform if sform is None else sform, atol=1e-5)
    assert_parts_equal_whole(path)


def test_half_turns_and_no_form_at_all(tmp_path):
    assert_equals_nibabel(write(tmp_path / "a.nii", qform=np.diag([-2, 2, 2, 1])))
    assert read(patched(tmp_path / "a.nii", 80, "<3f", 2, 3, 4)).GetSpacing() == (2, 3, 4)


@pytest.mark.parametrize("dtype", "u1 i1 i2 u2 i4 u4 i8 u8 f4 f8".split())
def test_types_versions_byte_orders_and_scaling(tmp_path, dtype):
    path, stored = tmp_path / "a.nii", STORED.astype(dtype)
    assert values_of(assert_equals_nibabel(write(path, stored, np.eye(4), order=">"))).dtype == dtype
    for scaling, kind in (((0.37, -11.5), nibabel.Nifti2Image), ((-300, 1000), nibabel.Nifti1Image)):
        image = assert_equals_nibabel(write(path, stored, np.eye(4), scaling=scaling, kind=kind))
        assert np.allclose(values_of(image), STORED.T * scaling[0] + scaling[1])


def test_time_steps_and_components(tmp_path):
    stored = np.random.default_rng(5).random((7, 6, 5, 3, 2), "f4")
    reader = pv.OpenDataFile(str(write(tmp_path / "a.nii.gz", stored, qform=random_affine(3, True))))
    assert list(reader.TimestepValues) == [0, 1, 2]
    for step in (2, 0, 1):
        reader.UpdatePipeline(step)
        found = values_of(reader.GetClientSideObject().GetOutputDataObject(0))
        assert np.array_equal(found, stored[:, :, :, step].transpose(2, 1, 0, 3))


def test_a_slab_is_read_alone(tmp_path):
    path = write(tmp_path / "a.nii", np.zeros((128, 128, 100), "f4"))
    reader = pv.OpenDataFile(str(path), SliceRange=[50, 51])
    before = bytes_read()
    reader.UpdatePipeline()
    assert 2 * 65536 <= bytes_read() - before < 4 * 65536


@pytest.mark.parametrize("offset, layout, numbers, words", [
    (42, "<3h", (32767,) * 3, ["Expected 70362301923678 bytes", "found 772"]),
    (42, "<h", (0,), ["dimension 1"]),
    (42, "<h", (-7,), ["negative"]),
    (40, "<h", (9,), ["ndim"]),
    (40, "<h", (2,), ["Expected 436 bytes"]),
    (70, "<h", (1536,), ["type", "1536"]),
    (108, "<f", (1e9,), ["Expected 1000000420 bytes"]),
    (108, "<f", (-4,), ["vox_offset"]),
    (112, "<2f", (2, np.nan), ["scl_inter"]),
    (254, "<h", (1,), ["no volume"]),
    (344, "4s", (b"ni1",), ["single"]),
])
def test_a_wrong_header_gets_one_clear_error(tmp_path, offset, layout, numbers, words):
    assert_unreadable(patched(tmp_path / "a.nii", offset, layout, *numbers), *words)


def test_cut_and_damaged_files(tmp_path):
    content = write(tmp_path / "a.nii", np.random.default_rng(6).random((40, 40, 40), "f4")).read_bytes()
    packed = gzip.compress(content, compresslevel=0)
    for name, damaged, words in (("a.nii", content[:-1], ["Expected 256352 bytes", "found 256351"]),
                                 ("b.nii", content[:200], ["348", "200"]),
                                 ("c.nii.gz", packed[:9000], ["Expected 256352 bytes"]),
                                 ("d.nii.gz", packed[:9000] + b"x" + packed[9001:], ["damaged"])):
        (tmp_path / name).write_bytes(damaged)
        assert_unreadable(tmp_path / name, *words)


def test_public_file():
    path = public_file("volumes/fuel.nii.gz")
    assert np.array_equal(values_of(read(path)), nibabel.load(path).get_fdata().T)
