"""ShrinkWrapTetra and its child process."""

import os
import shutil
import time

import pytest
from support import assert_refused, output_of, pv


@pytest.fixture
def temporary_folder(tmp_path, monkeypatch):
    """Has a name that would break a shell command or a Gmsh script, and must be empty afterwards."""
    folder = tmp_path / "a \"b\"; $(c) 'd'"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    yield folder
    assert not list(folder.iterdir())


@pytest.fixture
def stand_in(tmp_path, monkeypatch, temporary_folder):
    def install(script):
        program = tmp_path / "stand-in gmsh"
        program.write_text("#!/bin/sh\n" + script + "\n")
        program.chmod(0o700)
        monkeypatch.setenv("ISOLITH_GMSH", str(program))
    return install


def small_wrap(**properties):
    return pv.ShrinkWrapTetra(Input=pv.Sphere(), TargetTriangles=100, **properties)


def test_odd_folder_names_and_saved_options_do_no_harm(temporary_folder, tmp_path, monkeypatch):
    (tmp_path / ".gmsh-options").write_text("Mesh.ElementOrder = 2;\n")
    monkeypatch.setenv("HOME", str(tmp_path))
    assert output_of(small_wrap()).GetNumberOfCells() > 100


def test_missing_gmsh_is_needed_only_for_tetrahedra(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("ISOLITH_GMSH", raising=False)
    assert_refused(small_wrap(), "Gmsh", "not found", "Tetrahedralize")
    assert output_of(small_wrap(Tetrahedralize=0), 1).GetNumberOfCells() > 0


@pytest.mark.parametrize("script, words", [
    ("echo 'Error   : no licence'; exit 3", ["status 3", "no licence"]),
    ("kill -KILL $$", ["signal 9"]),
    ("exit 0", ["no tetrahedra"]),
    ("printf '$Nodes\\n2000000000\\nabc' > volume.msh", ["no tetrahedra"]),
])
def test_failing_gmsh(stand_in, script, words):
    stand_in(script)
    wrap = small_wrap()
    assert_refused(wrap, "Gmsh", *words)
    assert output_of(wrap, 1).GetNumberOfPoints() == 0


def test_other_methods_are_tried_after_a_failure(stand_in, tmp_path):
    gmsh, calls = shutil.which("gmsh"), tmp_path / "calls"
    for failures in (1, 2):
        calls.write_text("")
        stand_in(f'echo >> "{calls}"; [ $(wc -l < "{calls}") -gt {failures} ] && exec "{gmsh}" "$@"; exit 1')
        assert output_of(small_wrap()).GetNumberOfCells() > 100


def test_abort_ends_gmsh(stand_in, tmp_path):
    note = tmp_path / "id"
    stand_in(f'echo $$ > "{note}.new"; mv "{note}.new" "{note}"; exec sleep 100')
    wrap = small_wrap()
    algorithm = wrap.GetClientSideObject()
    algorithm.AddObserver("ProgressEvent", lambda *_: algorithm.SetAbortExecute(note.exists()))
    start = time.monotonic()
    algorithm.Update()
    assert time.monotonic() - start < 50 and algorithm.GetOutputDataObject(0).GetNumberOfCells() == 0
    assert not os.path.exists(f"/proc/{int(note.read_text())}")
