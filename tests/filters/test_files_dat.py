"""DatVolumeReader."""

import os
import unicodedata

import numpy as np
import pytest
from files_support import (affine_of, assert_parts_equal_whole, assert_unreadable, bytes_read, positions_of,
                           read, values_of)
from support import assert_refused, public_file, pv

VALUES = np.random.default_rng(1).integers(0, 60000, (5, 6, 7)).astype("<u2")
HEADER = "ObjectFileName: Schädel (à 1€).raw\nResolution: 7 6 5\nSliceThickness: 0.5 1.25 2\nFormat: USHORT\n"


def write(folder, header=HEADER, raw=VALUES.tobytes(), raw_name="Schädel (à 1€).raw"):
    (folder / raw_name).parent.mkdir(exist_ok=True)
    (folder / raw_name).write_bytes(raw)
    (folder / "scan é.dat").write_bytes(header if isinstance(header, bytes) else header.encode())
    return folder / "scan é.dat"


SAME_HEADERS = {
    **{name: HEADER.encode(name)
       for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "crlf": HEADER.replace("\n", "\r\n"),
    "cr": HEADER.replace("\n", "\r"),
    "no final newline": HEADER.strip(),
    "blank lines": "\n" + HEADER.replace("\n", "\n \n"),
    "title": "Scan of Monday: resolution is fine\n" + HEADER,
    "comments": "# Format: FLOAT\n" + HEADER.replace("\n", " # see: notes\n") + "Modality: CT\n",
    "upper case": HEADER.upper(),
    "lower case": HEADER.lower(),
    "spaces": HEADER.replace(": ", " \t: \u00a0"),
    "no spaces": HEADER.replace(": ", ":"),
    "decimal commas": HEADER.replace("0.5 1.25", "0,5 1,25"),
    "separating commas": HEADER.replace("0.5 1.25 2", "0.5,1.25,2").replace("7 6 5", "7, 6, 5"),
    "semicolons": HEADER.replace("0.5 1.25 2", "0,5;1,25;2"),
    "times": HEADER.replace("7 6 5", "7x6 × 5"),
    "exponents": HEADER.replace("0.5 1.25 2", "5E-1 +125e-2 2."),
    "quotes": HEADER.replace("Sch", '"Sch').replace(".raw", '.raw"'),
    "backslash": HEADER.replace("Sch", ".\\Sch"),
    "decomposed accents": unicodedata.normalize("NFD", HEADER),
    "wrong model": HEADER + "ObjectModel: RGBA\n",
    "own name": "FileName: scan.dat\n" + HEADER,
    "identity": HEADER + "WorldVector1: 1 0 0\nWorldVector4: 0 0 0 1\nTransformMatrix: row1 0 1 0 0\n",
    **{key: HEADER.replace("ObjectFileName", key) for key in ("ObjectName", "RawFile", "FileName")},
}


@pytest.mark.parametrize("variant", SAME_HEADERS)
def test_every_spelling_gives_the_same_volume(tmp_path, variant):
    image = read(write(tmp_path, SAME_HEADERS[variant]))
    assert np.array_equal(values_of(image), VALUES)
    assert np.array_equal(affine_of(image), np.diag([0.5, 1.25, 2, 1]))


def test_raw_files_in_other_folders(tmp_path):
    (tmp_path / "headers").mkdir()
    header = HEADER.replace("Schädel (à 1€)", "..\\RAW data\\ж #1")
    path = write(tmp_path / "headers", header, raw_name="../raw Data/Ж #1.RAW")
    assert np.array_equal(values_of(read(path)), VALUES)
    moved = write(tmp_path, HEADER.replace("Sch", "C:\\scans\\Sch"))
    assert np.array_equal(values_of(read(moved, "C:/scans")), VALUES)


@pytest.mark.parametrize("name, dtype", [
    ("UCHAR", "u1"), ("UBYTE", "u1"), ("INT8", "i1"), ("USHORT_12", "u2"), ("INT16", "i2"), ("UINT32", "u4"),
    ("INT", "i4"), ("INT64", "i8"), ("UINT64", "u8"), ("FLOAT16", "f2"), ("FLOAT32", "f4"), ("DOUBLE", "f8")])
def test_types_in_both_byte_orders(tmp_path, name, dtype):
    values = np.frombuffer(np.random.default_rng(2).bytes(210 * int(dtype[1])), dtype).reshape(5, 6, 7)
    for line, order in (("Endianess: LITTLE", "<"), ("ByteOrder: BigEndian", ">")):
        path = write(tmp_path, HEADER.replace("USHORT", name) + line, values.astype(order + dtype).tobytes())
        found = values_of(read(path))
        assert found.dtype == ("f4" if dtype == "f2" else dtype)
        assert np.array_equal(found, values, equal_nan=True)


def test_components_time_steps_and_skipped_bytes(tmp_path):
    colours = np.stack([VALUES, VALUES // 2, VALUES // 3, VALUES // 4], axis=-1)
    for header in (HEADER + "ObjectModel: RGBA", HEADER.replace("USHORT", "Vec4UINT16")):
        assert np.array_equal(values_of(read(write(tmp_path, header, colours.tobytes()))), colours)
    raw = b"abc" + VALUES.tobytes() + (VALUES // 2).tobytes()
    reader = pv.OpenDataFile(str(write(tmp_path, HEADER + "ByteOffset: 3\nSequences: 2", raw)))
    assert list(reader.TimestepValues) == [0, 1]
    reader.UpdatePipeline(1)
    assert np.array_equal(values_of(reader.GetClientSideObject().GetOutputDataObject(0)), VALUES // 2)


def test_basis_vectors_span_the_whole_block(tmp_path):
    basis = "BasisVector1: 0 7 7\nBasisVector2: 12 0 12\nBasisVector3: 5. 5. 0.\n"
    positions = positions_of(read(write(tmp_path, HEADER + basis + "Offset: 10 20 30")))
    assert np.allclose(positions[0, 0, 0], [11.5, 21, 31.5])
    assert np.allclose(positions[-1, -1, -1], [25.5, 31, 47.5])
    assert np.allclose(positions_of(read(write(tmp_path, HEADER + basis))).mean(axis=(0, 1, 2)), 0)
    assert read(write(tmp_path, HEADER + "Offset: 10 20 30")).GetOrigin() == (10, 20, 30)
    read(write(tmp_path, HEADER + "WorldVector1: 2 0 0 0"), "not applied")


@pytest.mark.parametrize("old, new, words", [
    ("7 6 5", "7 6 6", ["Expected 504 bytes", "found 420", "Schädel"]),
    ("USHORT", "UCHAR", ["Expected 210 bytes", "found 420"]),
    ("7 6 5", "100000 100000 100000", ["Expected 2000000000000000 bytes"]),
    ("7 6 5", "2000000000 2000000000 2000000000", ["more than"]),
    ("7 6 5", "7 6 -5", ["Line 2", "7 6 -5"]),
    ("7 6 5", "7 6.5 5", ["Line 2"]),
    ("7 6 5", "7 6 5 1", ["Line 2"]),
    ("Resolution: 7 6 5", "", ["Resolution"]),
    ("0.5 1.25 2", "0,5,1,25,2", ["Line 3"]),
    ("0.5 1.25 2", "0.5 0 2", ["Line 3"]),
    ("0.5 1.25 2", "0.5 nan 2", ["Line 3"]),
    ("USHORT", "WORDS", ["Line 4", "WORDS"]),
    ("USHORT", "USHORT\nFormat: SHORT", ["Line 5", "earlier"]),
    ("USHORT", "USHORT\nByteOrder: middle", ["Line 5"]),
    ("USHORT", "USHORT\nBasisVector1: 1 0 0", ["BasisVector2"]),
    ("USHORT", "USHORT\nOffset: 128", ["ByteOffset"]),
    ("Schädel", "Absent", ["Absent", "is not in"]),
])
def test_a_wrong_header_gets_one_clear_error(tmp_path, old, new, words):
    assert_unreadable(write(tmp_path, HEADER.replace(old, new)), *words)


def test_files_that_cannot_be_used(tmp_path):
    assert_refused(pv.DatVolumeReader(FileName=str(tmp_path / "absent.dat")), "absent.dat", "No such file")
    assert_unreadable(write(tmp_path), "SliceRange", SliceRange=[5, 9])
    os.mkfifo(tmp_path / "pipe.raw")
    assert_unreadable(write(tmp_path, HEADER.replace("Schädel (à 1€)", "pipe")), "no ordinary file")
    write(tmp_path, raw_name="Twin.raw")
    assert_unreadable(write(tmp_path, HEADER.replace("Schädel (à 1€)", "twin"), raw_name="TWIN.raw"), "Both")


def test_tecplot_files_stay_with_tecplot(tmp_path):
    (tmp_path / "flow.dat").write_text('TITLE = "Format: plain"\nVARIABLES = "X", "Y", "P"\n'
                                       "ZONE I=2, J=2, F=POINT\n0 0 1\n1 0 2\n0 1 3\n1 1 4\n")
    assert pv.OpenDataFile(str(tmp_path / "flow.dat")).GetXMLName() == "TecplotReader"


def test_parts_equal_the_whole(tmp_path):
    assert_parts_equal_whole(write(tmp_path))


def test_only_the_requested_part_of_a_huge_file_is_read(tmp_path):
    path = write(tmp_path, HEADER.replace("7 6 5", "2048 2048 2048"), b"")
    with open(tmp_path / "Schädel (à 1€).raw", "r+b") as raw:
        raw.seek(2 * 2048**3 - 2)
        raw.write(b"\x07\x00")
    reader = pv.OpenDataFile(str(path)).GetClientSideObject()
    before = bytes_read()
    reader.UpdatePiece(4095, 4096, 0)
    piece = values_of(reader.GetOutputDataObject(0))
    assert piece.size <= 129**3 and piece[-1, -1, -1] == piece.sum() == 7
    assert bytes_read() - before < 1.05 * piece.nbytes


@pytest.mark.parametrize("name, dtype, shape, spacing", [
    ("imagevis3d_c60/c60", "u1", (64, 64, 64), (1, 1, 1)),
    ("inviwo_endian/testdata.INT16.BigEndian", ">i2", (3, 7, 13), (1, 1, 1)),
    ("inviwo_endian/testdata.INT16.LittleEndian", "<i2", (3, 7, 13), (1, 1, 1)),
    ("inviwo_hydrogen_crlf/hydrogenatom", "u1", (128, 128, 128), (1, 1, 1)),
    ("inviwo_skew/shading-test-skew", "<f4", (100, 100, 100), (0.06 * 2**0.5,) * 3),
    ("openqvis_teddy/Teddybear", "u1", (62, 128, 128), (2.8, 2.8, 5)),
    ("voreen_nucleon/nucleon", "u1", (41, 41, 41), (1, 1, 1)),
    ("voreen_walnut/walnut", "<u2", (114, 96, 128), (1, 1, 1))])
def test_public_files(name, dtype, shape, spacing):
    image = read(public_file(f"dat/{name}.dat"))
    assert np.array_equal(values_of(image), np.fromfile(public_file(f"dat/{name}.raw"), dtype).reshape(shape))
    assert image.GetSpacing() == pytest.approx(spacing)
