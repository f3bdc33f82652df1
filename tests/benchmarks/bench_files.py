"""The readers beside the host's, on the head CT, with the files in the page cache."""

import tempfile
from pathlib import Path

import nibabel
import numpy as np
import paraview.simple as pv
import pydicom
from harness import Row, best_time, case, scan
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkDICOMImageReader, vtkNIFTIImageReader


def write_series(folder, values):
    folder.mkdir()
    for k, pixels in enumerate(values):
        data = pydicom.Dataset()
        data.update(dict(
            SOPClassUID=pydicom.uid.CTImageStorage, SOPInstanceUID=f"2.25.{k + 1}", InstanceNumber=k,
            ImagePositionPatient=[0, 0, k], ImageOrientationPatient=[1, 0, 0, 0, 1, 0], PixelSpacing=[1, 1],
            Rows=pixels.shape[0], Columns=pixels.shape[1], SamplesPerPixel=1, BitsAllocated=16, BitsStored=16,
            HighBit=15, PixelRepresentation=1, SeriesInstanceUID="2.25.1000", PixelData=pixels.tobytes()))
        data.file_meta = pydicom.dataset.FileMetaDataset()
        data.is_little_endian = data.is_implicit_VR = True
        data.save_as(folder / f"{k}.dcm", write_like_original=False)


def compare(what, path, peer, count):
    """Each run takes a new reader, so that neither side remembers a header."""
    name = pv.OpenDataFile(str(path)).GetXMLName()

    def update(reader):
        reader.Update()
        assert reader.GetOutputDataObject(0).GetNumberOfPoints() == count

    def read_ours():
        proxy = pv.servermanager.ProxyManager().NewProxy("sources", name)
        proxy.GetProperty("FileName").SetElement(0, str(path))
        proxy.UpdateVTKObjects()
        update(proxy.GetClientSideObject())

    def read_peer():
        reader = peer.NewInstance()
        (reader.SetDirectoryName if path.is_dir() else reader.SetFileName)(str(path))
        update(reader)

    our_time, peer_time = best_time(read_ours), best_time(read_peer)
    return Row(f"{what}, against {peer.GetClassName()}", f"{our_time:.3f} s", f"{peer_time:.3f} s",
               peer_time / our_time)


@case("files/read")
def reading():
    image = scan("Cranium")
    values = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(image.GetDimensions()[::-1])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_series(folder / "series", values)
        yield compare("DICOM", folder / "series", vtkDICOMImageReader(), values.size)
        for suffix in (".nii", ".nii.gz"):
            nibabel.save(nibabel.Nifti1Image(values.T, np.eye(4)), folder / f"head{suffix}")
            yield compare(suffix, folder / f"head{suffix}", vtkNIFTIImageReader(), values.size)
