"""tools/demo, as a user starts it."""

import re
import subprocess

import meshio
import numpy as np
import pytest
from locations import CHECKOUT
from support import head_ct_file, image_of, pv, run_python, source_of
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader

REOPEN = """
import sys
from support import output_of, pv
pv.LoadState(sys.argv[1])
print(output_of(pv.FindSource("Tetrahedra")).GetNumberOfCells(), len(pv.GetRenderViews()))
"""


def demo(*arguments, folder):
    command = [CHECKOUT / "tools" / "demo", *arguments, "--output", "results"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)


def assert_complete(done, stem):
    """Returns the number of tetrahedra, on which the report and both mesh files agree."""
    assert done.returncode == 0 and not done.stderr, done.stdout + done.stderr
    count = int(re.search(r"([\d,]+) tetrahedra", done.stdout)[1].replace(",", ""))
    for ending in (".vtu", ".msh"):
        assert len(meshio.read(stem.with_suffix(ending)).cells_dict["tetra"]) == count

    reader = vtkPNGReader()
    reader.SetFileName(str(stem.with_suffix(".png")))
    reader.Update()
    width, height, _ = reader.GetOutput().GetDimensions()
    pixels = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars()).reshape(height, width, -1)
    for panel in np.array_split(pixels, 3, axis=1):
        assert 0.08 < np.mean(panel.min(axis=2) < 240) < 0.8
    return count


def test_the_head_ct_goes_through_all_four_filters(tmp_path):
    head_ct_file()
    done = demo(folder=tmp_path)
    assert_complete(done, tmp_path / "results" / "head")
    for name in ("ContourTree", "SeededIsosurface", "ShrinkWrapTetra", "CurvatureEstimate"):
        assert re.search(name + r" +[\d.]+ s", done.stdout)


def test_a_users_file_gets_its_own_level_and_a_state_that_opens(tmp_path):
    z, y, x = np.indices((30, 30, 50))
    from_axis = np.hypot(y - 15, z - 15)
    balls = (np.hypot(x - 14, from_axis) < 10) | (np.hypot(x - 38, from_axis) < 7)
    name = "it's $(my) scan"
    pv.SaveData(str(tmp_path / f"{name}.vti"), source_of(image_of((900 + 100 * balls).astype(np.int16))))
    done = demo(f"{name}.vti", folder=tmp_path)
    count = assert_complete(done, tmp_path / "results" / name)
    assert "2 contours at 950.5" in done.stdout
    state = tmp_path / "results" / f"{name}.pvsm"
    assert state.read_text().count('type="ViewLayout"') == 3, "a tab for each view, and no empty one"
    assert run_python("-c", REOPEN, state, display=True).split() == [str(count), "3"]


@pytest.mark.parametrize("name, complaint", [("absent.vti", "no file"), ("notes.unknown", "cannot open")])
def test_a_file_that_cannot_be_used_is_named(tmp_path, name, complaint):
    (tmp_path / "notes.unknown").write_text("no scan")
    done = demo(name, folder=tmp_path)
    assert done.returncode != 0
    assert complaint in done.stderr and name in done.stderr and "Traceback" not in done.stderr
