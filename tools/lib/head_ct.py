"""The head CT from Debian's invesalius-examples, by the Centro de Tecnologia da Informação Renato Archer."""

import os
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from locations import BUILD
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

PACKAGE = "invesalius-examples"
ARCHIVE = "usr/share/doc/invesalius-examples/examples/Cranium.inv3"
DIMENSIONS = (256, 256, 108)
SPACING = (0.9570312, 0.9570312, 1.5)
BONE = 226.5


class Unavailable(RuntimeError):
    pass


def _download(folder: Path) -> Path:
    """Unpacks the package without installing it, which spares the rest of InVesalius."""
    if not shutil.which("apt-get"):
        raise Unavailable(f"The head CT comes from Debian's {PACKAGE}, and this system has no apt-get.")
    fetched = subprocess.run(["apt-get", "download", PACKAGE], cwd=folder, capture_output=True, text=True)
    if fetched.returncode != 0:
        raise Unavailable(f"Could not download {PACKAGE}; try 'apt-get update'. {fetched.stderr.strip()}")
    subprocess.run(["dpkg", "-x", next(folder.glob("*.deb")), folder], check=True)
    return folder / ARCHIVE


def _read(archive: Path) -> vtkImageData:
    with tarfile.open(archive) as tar:
        stream = tar.extractfile(next(member for member in tar if member.name.endswith("/matrix.dat")))
        values = np.frombuffer(stream.read() if stream else b"", "<i2")
    if values.size != np.prod(DIMENSIONS):
        raise Unavailable(f"{archive} holds {values.size} values, which is not the expected scan.")
    image = vtkImageData()
    image.SetDimensions(DIMENSIONS)
    image.SetSpacing(SPACING)
    array = numpy_to_vtk(values, deep=True)
    array.SetName("Hounsfield")
    image.GetPointData().SetScalars(array)
    return image


def head_ct_file() -> Path:
    """The scan as a .vti file, fetched on first use and kept in the build folder."""
    path = BUILD / "data" / "head.vti"
    if path.exists():
        return path
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as name:
        installed = Path("/") / ARCHIVE
        writer = vtkXMLImageDataWriter()
        writer.SetInputData(_read(installed if installed.exists() else _download(Path(name))))
        writer.SetCompressorTypeToLZ4()
        # Not appended, so that every ParaView reads it, even before the plugin is loaded.
        writer.SetDataModeToBinary()
        writer.SetFileName(os.path.join(name, path.name))
        if not writer.Write():
            raise Unavailable(f"Could not write {path}.")
        os.replace(writer.GetFileName(), path)
    return path
