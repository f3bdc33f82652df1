"""With the plugin loaded, ParaView reads the XML files that it writes, whichever expat it runs on."""

import numpy as np
import pytest
from support import image_of, output_of, point_array, pv, source_of
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLImageDataWriter

VALUES = np.random.default_rng(0).random((12, 12, 12))


@pytest.mark.parametrize("encoded", [0, 1])
def test_saved_images_and_grids_open_again(tmp_path, encoded):
    image = source_of(image_of(VALUES))
    for name, source in (("image.vti", image), ("grid.vtu", pv.AppendDatasets(Input=image))):
        pv.SaveData(str(tmp_path / name), source, DataMode="Appended", EncodeAppendedData=encoded)
        opened = output_of(pv.OpenDataFile(str(tmp_path / name)))
        assert np.array_equal(point_array(opened, "values"), VALUES.ravel())


def test_the_tag_may_straddle_two_buffers_of_the_parser(tmp_path):
    path = tmp_path / "image.vti"
    writer = vtkXMLImageDataWriter()
    writer.SetInputData(image_of(VALUES))
    writer.EncodeAppendedDataOff()
    writer.SetFileName(str(path))
    writer.Write()
    head, tag, rest = path.read_bytes().partition(b"<AppendedData")
    for start in range(4096 - 40, 4096 + 2):
        path.write_bytes(head.ljust(start) + tag + rest)
        reader = vtkXMLImageDataReader()
        reader.SetFileName(str(path))
        reader.Update()
        assert np.array_equal(point_array(reader.GetOutput(), "values"), VALUES.ravel())
