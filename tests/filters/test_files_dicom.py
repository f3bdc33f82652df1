"""DICOMSeriesReader, on series that pydicom writes and reads."""

import contextlib
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pydicom
import pytest
from files_support import (affine_of, assert_parts_equal_whole, assert_unreadable, bytes_read, positions_of,
                           read, values_of)
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset
from support import CHECKOUT, assert_refused, captured_messages, output_of, public_file, pv

ROW, COLUMN = np.array([0.6, 0.8, 0]), np.array([0, 0, -1.0])
NORMAL = np.cross(ROW, COLUMN)
TILTED = NORMAL + 0.25 * COLUMN
PIXELS = np.random.default_rng(7).integers(0, 4096, (8, 6, 7)).astype("<u2")
COMPRESSED = sorted((CHECKOUT / "testing-data/dicom").glob("*.dcm"))


def dataset(**elements):
    data = Dataset()
    data.update(elements)
    return data


def origins(heights, direction=NORMAL):
    return np.round(np.outer(heights, direction) + (-100, 20, 300), 6)


def true_positions(places, shape=PIXELS.shape[1:]):
    j, i = np.indices(shape)[..., None]
    return places[:, None, None] + 0.5 * i * ROW + 2 * j * COLUMN


def write_file(path, pixels, syntax=uid.ExplicitVRLittleEndian, series=1, **elements):
    data = dataset(**{
        "SOPClassUID": uid.CTImageStorage, "SOPInstanceUID": uid.generate_uid(), "Modality": "CT",
        "SeriesInstanceUID": f"1.2.{series}", "SeriesNumber": series, "Rows": pixels.shape[-2],
        "Columns": pixels.shape[-1], "SamplesPerPixel": 1, "PhotometricInterpretation": "MONOCHROME2",
        "BitsAllocated": 16, "BitsStored": 12, "HighBit": 11, "PixelRepresentation": 0,
        "PixelSpacing": [2, 0.5], "ImageOrientationPatient": [*ROW, *COLUMN], **elements})
    data.file_meta = FileMetaDataset()
    data.is_implicit_VR, data.is_little_endian = syntax.is_implicit_VR, syntax.is_little_endian
    data.PixelData = (pixels if syntax.is_little_endian else pixels.byteswap()).tobytes()
    data.file_meta.TransferSyntaxUID = syntax
    if syntax.is_compressed:
        data.compress(syntax, pixels)
    data.save_as(path, write_like_original=False)
    return path


def write_series(folder, places, pixels=PIXELS, prefix="s", each=lambda k: {}, **elements):
    """The names have no extension, and their order is not that of the slices."""
    folder.mkdir(parents=True, exist_ok=True)
    own = [{"ImagePositionPatient": list(place), "InstanceNumber": 20 - k, **elements, **each(k)}
           for k, place in enumerate(places)]
    return [write_file(folder / f"{prefix}{'qdzamxbk'[k]}", pixels[k], **own[k]) for k in range(len(own))]


def assert_stack(data, kind, values, places):
    assert data.GetClassName() == kind
    assert np.array_equal(values_of(data), values)
    assert np.allclose(positions_of(data), true_positions(places), rtol=0, atol=1e-5)


@pytest.mark.parametrize("syntax", [uid.ExplicitVRLittleEndian, uid.ImplicitVRLittleEndian,
                                    uid.ExplicitVRBigEndian, uid.DeflatedExplicitVRLittleEndian,
                                    uid.RLELossless])
def test_a_folder_with_stray_files_gives_its_series(tmp_path, syntax):
    places = origins(np.arange(8) * 1.5)
    paths = write_series(tmp_path, places, syntax=syntax, RescaleSlope=1, RescaleIntercept=-1024)
    (tmp_path / "notes.txt").write_text("no image\n" * 50)
    (tmp_path / "._copy.dcm").write_bytes(bytes(4096))
    os.mkfifo(tmp_path / "pipe")
    shutil.copy(paths[2], tmp_path / "copy.dcm")
    assert_stack(read(tmp_path), "vtkImageData", PIXELS.astype(int) - 1024, places)


def test_any_slice_or_a_list_of_them_gives_the_series(tmp_path):
    paths = write_series(tmp_path, origins(range(8)), RescaleSlope=1, RescaleIntercept=-1024)
    for name in (paths[3], shutil.copy(paths[2], tmp_path / "copy.dcm")):
        assert np.array_equal(values_of(read(name)), PIXELS.astype(int) - 1024)
    with contextlib.chdir(tmp_path):
        assert len(values_of(read(paths[0].name))) == 8
    assert values_of(output_of(pv.OpenDataFile([str(path) for path in paths]))).dtype == "i2"
    assert_parts_equal_whole(tmp_path)


def test_the_file_dialog_can_list_slices_without_extension():
    """It joins all patterns into one regular expression; a single bad one hides every file."""
    factory = pv.servermanager.vtkSMProxyManager.GetProxyManager().GetReaderFactory()
    factory.UpdateAvailableReaders()
    types = factory.GetSupportedFileTypes(pv.servermanager.ActiveConnection.Session)
    patterns = re.match(r"[^(]*\((.*?)\);;", types)[1].split()
    listed = re.compile("|".join(patterns).replace(".", r"\.").replace("*", ".*"))
    assert all(listed.fullmatch(name) for name in ("IM0001", "DICOMDIR", "a.dcm", "a.nii.gz", "a.vtk"))
    assert not listed.fullmatch("notes")


def test_each_slice_has_its_own_rescaling_and_only_its_stored_bits(tmp_path):
    write_series(tmp_path, origins(range(8)), PIXELS << 2 | 0x8003, PixelRepresentation=1, HighBit=13,
                 each=lambda k: {"RescaleSlope": 0.25 * (k + 1), "RescaleIntercept": -k})
    signed, k = (PIXELS.astype(int) + 2048) % 4096 - 2048, np.arange(8)[:, None, None]
    assert np.array_equal(values_of(read(tmp_path)), signed * 0.25 * (k + 1) - k)


def test_tilted_and_uneven_stacks_keep_their_places(tmp_path):
    even, uneven = origins(np.arange(8) * 2, TILTED), origins([0, 1, 2, 3, 5, 7, 9, 12.3], TILTED)
    for name, kind, places in (("even", "vtkImageData", even), ("uneven", "vtkStructuredGrid", uneven)):
        write_series(tmp_path / name, places)
        assert_stack(read(tmp_path / name), kind, PIXELS, places)
        assert_parts_equal_whole(tmp_path / name)
        assert_parts_equal_whole(tmp_path / name, Resample=1)


def test_a_fan_of_slices_is_one_grid(tmp_path):
    rows = np.c_[np.cos(np.arange(8) / 8), np.sin(np.arange(8) / 8), np.zeros(8)].round(8)
    write_series(tmp_path, np.zeros((8, 3)), each=lambda k: {"ImageOrientationPatient": [*rows[k], *COLUMN]})
    grid = read(tmp_path)
    assert np.array_equal(values_of(grid), PIXELS[::-1])
    assert np.allclose(positions_of(grid)[::-1, 1, 4], 2 * rows + 2 * COLUMN)
    assert_unreadable(tmp_path, "not parallel", Resample=1)


def test_rounded_positions_still_give_an_upright_image(tmp_path):
    write_series(tmp_path, np.round(origins(np.arange(8) * 0.625), 2))
    for image in (read(tmp_path), read(tmp_path, Resample=1)):
        axes = affine_of(image)[:3, :3] / image.GetSpacing()
        assert np.allclose(axes.T @ axes, np.eye(3)) and np.array_equal(values_of(image), PIXELS)


def test_resampling_reproduces_a_linear_field(tmp_path):
    places = origins([0, 1, 2, 3, 5, 7, 9, 12.5], TILTED)

    def field(positions):
        return 5000 + (positions - places[0]) @ (160 * ROW + 40 * COLUMN + 100 * NORMAL)

    pixels = np.round(field(true_positions(places))).astype("<u2")
    write_series(tmp_path, places, pixels, BitsStored=16, HighBit=15)
    reader = pv.OpenDataFile(str(tmp_path))
    assert output_of(reader).IsA("vtkStructuredGrid")
    reader.Resample = 1
    image = output_of(reader)
    assert np.allclose(affine_of(image)[:3, :3] / image.GetSpacing(), np.c_[ROW, COLUMN, NORMAL])
    offsets = positions_of(image) - places[0]
    row = offsets @ (COLUMN - 0.25 * NORMAL) / 2
    inside = (row > -1e-3) & (row < 5 + 1e-3)
    assert np.ptp(offsets @ NORMAL) == pytest.approx(12.5) and inside.sum(axis=1).min() >= 5
    assert np.allclose(values_of(image)[inside], field(positions_of(image))[inside], rtol=0, atol=0.01)
    assert (values_of(image)[~inside] == 5000).all()


@pytest.mark.parametrize("removed, numbers, words", [
    ([3], lambda k: k, ["1 slice seems", "numbered 2 and 4", "3 mm"]),
    ([1, 3, 4], lambda k: 10 * k, ["3 slices"]),
    ([3], lambda k: 1, ["1 slice"]),
    ([6], lambda k: min(k, 6), ["1 slice"]),
])
def test_missing_slices_are_reported(tmp_path, removed, numbers, words):
    places = origins(np.arange(8) * 1.5)
    paths = write_series(tmp_path, places, each=lambda k: {"InstanceNumber": numbers(k)})
    for k in removed:
        paths[k].unlink()
    assert_stack(read(tmp_path, "missing", *words), "vtkStructuredGrid", np.delete(PIXELS, removed, 0),
                 np.delete(places, removed, 0))


def test_the_user_chooses_among_several_series(tmp_path):
    folder = tmp_path / "disc" / "study"
    small = write_series(folder, origins(range(3)), PIXELS + 1 & 4095, "a", series=4,
                         SeriesDescription="Schädel", SpecificCharacterSet="ISO_IR 100")
    write_series(folder, origins(range(8)), series=7)
    reader = pv.OpenDataFile(str(tmp_path))
    listed = reader.GetProperty("Series").Available
    assert listed == ["Automatic", "7: CT (7 x 6 x 8)", "4: Schädel (7 x 6 x 3)"]
    assert np.array_equal(values_of(output_of(reader)), PIXELS)
    assert len(values_of(read(small[1]))) == 3
    for choice in ("4: Schädel (7 x 6 x 3)", "4", "Schädel", "1.2.4"):
        assert np.array_equal(values_of(read(folder, Series=choice)), PIXELS[:3] + 1 & 4095)
    reader.Series = "9"
    assert_refused(reader, "no series '9'", "4: Schädel")


def test_echoes_and_a_scout_in_one_series_stay_apart(tmp_path):
    places = origins(range(8))
    first = write_series(tmp_path, places, EchoTime=10)
    write_series(tmp_path, places, PIXELS // 2, "t", EchoTime=20, each=lambda k: {"InstanceNumber": 40 - k})
    write_file(tmp_path / "scout", PIXELS[0], ImagePositionPatient=[0, 0, 0],
               ImageOrientationPatient=[1, 0, 0, 0, 1, 0])
    assert_stack(read(tmp_path, "3 stacks"), "vtkImageData", PIXELS, places)
    second = read(tmp_path, "3 stacks", Series="1: CT (7 x 6 x 8) #2")
    assert_stack(second, "vtkImageData", PIXELS // 2, places)
    first[4].unlink()
    assert np.array_equal(values_of(read(first[0], "missing")), np.delete(PIXELS, 4, 0))


@pytest.mark.parametrize("syntax", [uid.ImplicitVRLittleEndian, uid.RLELossless])
def test_enhanced_multi_frame_files(tmp_path, syntax):
    places, order = origins(np.arange(8) * 3), [5, 0, 7, 2, 1, 6, 3, 4]
    shared = dataset(PlaneOrientationSequence=[dataset(ImageOrientationPatient=[*ROW, *COLUMN])],
                     PixelMeasuresSequence=[dataset(PixelSpacing=[2, 0.5])])
    frames = [dataset(PlanePositionSequence=[dataset(ImagePositionPatient=list(places[k]))],
                      PixelValueTransformationSequence=[dataset(RescaleSlope=2, RescaleIntercept=k)])
              for k in order]
    elements = dict(SOPClassUID=uid.EnhancedCTImageStorage, NumberOfFrames=8, PixelSpacing=None,
                    ImageOrientationPatient=None, SharedFunctionalGroupsSequence=[shared])
    path = tmp_path / "a.dcm"
    write_file(path, PIXELS[order], syntax, PerFrameFunctionalGroupsSequence=frames, **elements)
    assert_stack(read(path), "vtkImageData", 2 * PIXELS + np.arange(8)[:, None, None], places)
    assert_parts_equal_whole(path)
    write_file(path, PIXELS, syntax, PerFrameFunctionalGroupsSequence=frames[:5], **elements)
    assert_unreadable(path, "no position for frame 6")


def test_dose_grids_and_slices_without_positions(tmp_path):
    heights = [0, 2, 4, 6, 7, 8, 9, 10]
    path = write_file(tmp_path / "dose.dcm", PIXELS, NumberOfFrames=8, GridFrameOffsetVector=heights,
                      DoseGridScaling=0.5, ImagePositionPatient=list(origins([0])[0]))
    assert_stack(read(path), "vtkStructuredGrid", PIXELS / 2, origins(heights))
    write_series(tmp_path / "bare", origins(range(8)), ImagePositionPatient=None, SliceThickness=3)
    assert_stack(read(tmp_path / "bare", "no positions"), "vtkImageData", PIXELS[::-1],
                 np.outer(np.arange(8) * 3, NORMAL))


@pytest.mark.parametrize("planar, syntax", [(0, uid.ImplicitVRLittleEndian), (1, uid.ImplicitVRLittleEndian),
                                            (0, uid.RLELossless), (1, uid.RLELossless)])
def test_colour_pixels(tmp_path, planar, syntax):
    colours = PIXELS[:3].astype("u1").transpose(1, 2, 0).copy()
    stored = colours.transpose(2, 0, 1) if planar and not syntax.is_compressed else colours
    path = write_file(tmp_path / "a.dcm", stored, syntax, Rows=6, Columns=7, SamplesPerPixel=3,
                      BitsAllocated=8, BitsStored=8, HighBit=7, PhotometricInterpretation="RGB",
                      PlanarConfiguration=planar)
    assert np.array_equal(values_of(read(path)), [colours])


def test_a_slab_of_a_multi_frame_file_is_read_alone(tmp_path):
    path = write_file(tmp_path / "a.dcm", np.zeros((100, 256, 128), "<u2"), NumberOfFrames=100,
                      SliceThickness=1, ImagePositionPatient=[0, 0, 0])
    reader = pv.OpenDataFile(str(path), SliceRange=[50, 51])
    before = bytes_read()
    reader.UpdatePipeline()
    assert 2 * 65536 <= bytes_read() - before < 4 * 65536


@pytest.mark.parametrize("path", COMPRESSED, ids=lambda path: path.stem)
def test_compressed_files(tmp_path, path):
    k, j, i = np.indices((3, 24, 32))
    assert np.array_equal(values_of(read(shutil.copy(path, tmp_path))), 37 * i - 11 * j * j + 500 * k)
    (tmp_path / path.name).write_bytes(path.read_bytes()[:-100])
    assert_unreadable(tmp_path, path.name, "Expected", f"found {path.stat().st_size - 100} bytes")


@pytest.mark.parametrize("elements, words", [
    ({"Rows": 60000, "Columns": 60000}, ["Expected 7200000000 bytes"]),
    ({"NumberOfFrames": 2000000000}, ["Expected 168000000000 bytes"]),
    ({"Rows": 3}, ["Expected 42 bytes", "found 84"]),
    ({"BitsAllocated": 7}, ["7 bits"]),
    ({"PixelSpacing": [0, 0]}, ["spans no plane"]),
    ({"ImageOrientationPatient": [1, 0, 0, 1, 0, 0]}, ["spans no plane"]),
    ({"ImagePositionPatient": [1, 2]}, ["(0020,0032)"]),
    ({"RescaleSlope": 0}, ["slope"]),
    ({"syntax": uid.ExplicitVRBigEndian, "BitsAllocated": 32, "Rows": 3}, ["too wide"]),
    ({"ImageType": ["ORIGINAL", "MOSAIC"]}, ["mosaic"]),
])
def test_an_inconsistent_slice_gets_one_clear_error(tmp_path, elements, words):
    paths = write_series(tmp_path, origins(range(4)), each=lambda k: elements if k == 2 else {})
    assert_unreadable(paths[0], paths[2].name, *words)


def test_cut_files(tmp_path):
    paths = write_series(tmp_path, origins(range(4)))
    content = paths[3].read_bytes()
    paths[3].write_bytes(content[:-10])
    assert_unreadable(tmp_path, str(paths[3]), "Expected 84 bytes", "found 74")
    paths[3].write_bytes(content[:200])
    assert_unreadable(paths[3], "damaged")
    assert len(values_of(read(tmp_path, str(paths[3]), "missing"))) == 3
    paths[3].rename(tmp_path / "last.dcm").write_bytes(b"")
    assert_unreadable(tmp_path / "last.dcm", "cut short at 0 bytes")
    assert len(values_of(read(paths[0], "last.dcm", "missing"))) == 3
    (tmp_path / "none").mkdir()
    assert_refused(pv.DICOMSeriesReader(FileName=str(tmp_path / "none")), "no DICOM images")


def test_no_damage_ends_the_host(tmp_path, capfd):
    """GDCM aborts the process on many of these."""
    rng, path = np.random.default_rng(8), tmp_path / "a.dcm"
    sound = [source.read_bytes() for source in COMPRESSED]
    reader, errors = pv.DICOMSeriesReader(FileName=str(write_file(path, PIXELS[0]))).GetClientSideObject(), []
    for trial in range(30):
        content = np.frombuffer(sound[trial % len(sound)], "u1").copy()
        content[rng.integers(132, len(content), 6)] = rng.integers(0, 256, 6)
        path.write_bytes(content[:rng.integers(132, 800)] if trial % 5 == 0 else content)
        with captured_messages() as messages:
            reader.Modified()
            reader.Update()
        assert len(messages.errors) == (reader.GetOutputDataObject(0).GetNumberOfPoints() == 0)
        errors += messages.errors
    assert any("broke off" in error for error in errors)
    assert "Assertion" not in capfd.readouterr().err


def test_public_tilted_and_uneven_ct():
    folder = Path(public_file("dicom/ct_head_tilted_uneven"))
    grid, slices = read(folder / "05.dcm"), [pydicom.dcmread(path) for path in sorted(folder.iterdir())]
    assert np.array_equal(values_of(grid), [each.pixel_array for each in slices])
    assert values_of(grid).sum(dtype=int) == -4857112922
    assert np.allclose(positions_of(grid)[:, 0, 0], [each.ImagePositionPatient for each in slices])


def test_public_lossless_jpeg_mr():
    image = read(public_file("dicom/mr_t1_jpeg_lossless"))
    values = values_of(image)
    assert (values.shape, values.max(), values.sum(dtype=int)) == ((96, 128, 128), 2712, 244512957)
    assert positions_of(image)[[0, -1], 0, 0, 0] == pytest.approx([89.576, -100.424], abs=1e-3)


def test_an_abort_leaves_no_process_and_no_message():
    reader = pv.OpenDataFile(str(COMPRESSED[0])).GetClientSideObject()
    observer = reader.AddObserver("ProgressEvent", lambda *_: reader.AbortExecuteOn())
    reader.Update()
    assert reader.GetOutputDataObject(0).GetNumberOfPoints() == 0
    children = Path(f"/proc/self/task/{os.getpid()}/children")
    assert not [child for child in children.read_text().split()
                if "python" in Path(f"/proc/{child}/comm").read_text()]
    reader.RemoveObserver(observer)
    reader.Modified()
    reader.Update()
    assert reader.GetOutputDataObject(0).GetDimensions() == (32, 24, 3)


def test_a_saved_state_keeps_the_choices(tmp_path):
    write_series(tmp_path, origins([0, 1, 2.5]), prefix="a", series=4)
    write_series(tmp_path, origins(range(8)))
    reader = pv.OpenDataFile(str(tmp_path), Series="4: CT (7 x 6 x 3)", Resample=1)
    expected = values_of(output_of(reader))
    pv.SaveState(str(tmp_path / "state.pvsm"))
    pv.Delete(reader)
    pv.servermanager.LoadState(str(tmp_path / "state.pvsm"))
    (loaded,) = pv.GetSources().values()
    assert len(expected) == 4 and np.array_equal(values_of(output_of(loaded)), expected)
