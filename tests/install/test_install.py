"""Each way to install, from outside the checkout, ending with the four filters at work."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from locations import BUILD, CHECKOUT

HERE = Path(__file__).parent
PYTHON_PACKAGES = "lib/python3/dist-packages"


def run(*command, **variables):
    hidden = ("PV_PLUGIN_PATH", "PYTHONPATH", "LD_LIBRARY_PATH")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    environment.update({name: str(value) for name, value in variables.items()})
    done = subprocess.run(list(map(str, command)), env=environment, cwd="/", capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout


def build(source, folder, *options, **variables):
    run("cmake", "-G", "Ninja", "-S", source, "-B", folder, *options, **variables)
    run("cmake", "--build", folder, **variables)


def assert_finds_the_ball(printed):
    found = dict(line.split() for line in printed.splitlines())
    # One maximum, a minimum in each of the eight corners, and at most seven saddles between those.
    assert 9 <= int(found["arcs"]) <= 15
    assert int(found["contours"]) == 1
    assert int(found.get("tetrahedra") or found["wrapped"]) > 200
    assert float(found["curvature"]) == pytest.approx(1 / 8, rel=0.05)


def assert_works_in_paraview(prefix):
    plugins = next(prefix.glob("lib*/paraview*/plugins"))
    assert_finds_the_ball(run("pvpython", HERE / "four_filters.py", "paraview", PV_PLUGIN_PATH=plugins))


def assert_works_in_python(prefix):
    script = HERE / "four_filters.py"
    assert_finds_the_ball(run(sys.executable, script, "vtk", PYTHONPATH=prefix / PYTHON_PACKAGES))


def cached_setting(name):
    lines = (BUILD / "CMakeCache.txt").read_text().splitlines()
    return next(line.split("=", 1)[1] for line in lines if line.startswith(name + ":"))


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that has been moved since, into a folder with a space in its name."""
    folder = tmp_path_factory.mktemp("installed")
    assert "PV_PLUGIN_PATH" in run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "my tools")


@pytest.fixture(scope="module")
def git_url(tmp_path_factory):
    """A repository of the checkout's files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("origin")
    git = ("git", f"--git-dir={folder}", f"--work-tree={CHECKOUT}", "-C", CHECKOUT)
    run("git", "init", "--bare", "--initial-branch=main", folder)
    run(*git, "add", "--all")
    run(*git, "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Snapshot")
    return folder.as_uri()


def test_cmake_install_serves_paraview_and_python(prefix):
    assert_works_in_paraview(prefix)
    assert_works_in_python(prefix)


def test_an_installation_does_not_lean_on_the_checkout(prefix):
    for library in prefix.rglob("*.so"):
        assert str(CHECKOUT) not in run("readelf", "--dynamic", library)
    for setting in [*prefix.rglob("*.cmake"), *prefix.rglob("*.pc")]:
        assert str(CHECKOUT) not in setting.read_text()


def test_find_package_gives_the_filters(prefix, tmp_path):
    build(HERE / "vtk_program", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert_finds_the_ball(run(tmp_path / "four_filters"))


def test_find_package_gives_the_core_without_vtk(prefix, tmp_path):
    build(HERE / "c_program", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "VTK_DIR" not in (tmp_path / "CMakeCache.txt").read_text()
    assert_finds_the_ball(run(tmp_path / "four_parts"))


def test_the_core_alone_serves_c_through_pkg_config(tmp_path):
    options = ("-DISOLITH_HOST=None", "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_INSTALL_LIBDIR=lib")
    build(CHECKOUT, tmp_path / "build", *options)
    run("cmake", "--install", tmp_path / "build", "--prefix", tmp_path)
    flags = run("pkg-config", "--cflags", "--libs", "isolith", PKG_CONFIG_PATH=tmp_path / "lib" / "pkgconfig")
    source, program = HERE / "c_program" / "four_parts.c", tmp_path / "four_parts"
    run("cc", "-std=c11", "-Wall", "-Wpedantic", "-Werror", source, "-o", program, *shlex.split(flags))
    assert_finds_the_ball(run(program))


def test_each_public_c_header_stands_alone(prefix):
    headers = sorted((prefix / "include" / "isolith").glob("*.h"))
    assert headers
    for compiler, language in (("cc", "c"), ("c++", "c++")):
        run(compiler, "-fsyntax-only", "-Wall", "-Werror", "-I", prefix / "include", "-x", language, *headers)


def package(kind, folder):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-G", kind, "-B", folder)
    return next(folder.glob("isolith*"))


def test_the_archive_works_where_it_is_unpacked(tmp_path):
    run("tar", "-xf", package("TGZ", tmp_path / "package"), "--strip-components=1", "-C", tmp_path)
    assert_works_in_paraview(tmp_path)
    assert_works_in_python(tmp_path)


def test_paraview_finds_the_debian_package_by_itself(tmp_path):
    deb = package("DEB", tmp_path / "package")
    assert "gmsh" in run("dpkg-deb", "--field", deb, "Depends")
    assert "Inst isolith" in run("apt-get", "install", "--simulate", "--reinstall", deb, LC_ALL="C")
    # ParaView looks beside its own program, so a copy of that stands in for the system.
    run("dpkg", "-x", deb, tmp_path)
    pvpython = shutil.copy(shutil.which("pvpython"), tmp_path / "usr" / "bin")
    assert_finds_the_ball(run(pvpython, HERE / "four_filters.py", "paraview", PYTHONHOME=sys.base_prefix))
    assert_works_in_python(tmp_path / "usr")


def test_a_clone_builds_and_installs(git_url, tmp_path):
    clone = tmp_path / "isolith"
    run("git", "clone", git_url, clone)
    # With the flags of the checkout's own build, a compiler cache spares most of the work.
    strict = f"-DISOLITH_STRICT={cached_setting('ISOLITH_STRICT')}"
    build(clone, clone / "build", "--preset", "release", strict, CCACHE_BASEDIR=clone)
    run("cmake", "--install", clone / "build", "--prefix", tmp_path / "installed")
    shutil.rmtree(clone)
    assert_works_in_paraview(tmp_path / "installed")


def test_fetch_content_builds_against_plain_vtk(git_url, tmp_path):
    vtk = os.environ.get("VTK_DIR") or cached_setting("VTK_DIR")
    options = (f"-DISOLITH_URL={git_url}", f"-DVTK_DIR={vtk}", "-DISOLITH_PYTHON=OFF")
    build(HERE / "vtk_program", tmp_path, *options)
    assert_finds_the_ball(run(tmp_path / "four_filters"))
    libraries = run("ldd", tmp_path / "four_filters")
    assert "libIsolithFilters" in libraries
    assert not any(name in libraries for name in ("libQt", "libpq", "libvtkRemoting", "libvtkPV"))
