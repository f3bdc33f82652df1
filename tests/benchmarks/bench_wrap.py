"""ShrinkWrapTetra beside CGAL's alpha wrap, tuned to the same number of triangles."""

import functools
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import Row, Skip, added_memory, case, scan, update_time
from locations import BUILD, CHECKOUT
from scipy import ndimage

sys.path.append(str(CHECKOUT / "tests" / "filters"))

TRIANGLES = 8000


@functools.cache
def peer_program():
    source, program = Path(__file__).with_name("alpha_wrap_peer.cxx"), BUILD / "alpha_wrap_peer"
    if not program.exists() or program.stat().st_mtime < source.stat().st_mtime:
        print("  compiling CGAL's alpha wrap, once", flush=True)
        command = ["c++", "-O3", "-DNDEBUG", "-std=c++17", source, "-o", program, "-lgmp", "-lmpfr"]
        if subprocess.run(command, capture_output=True).returncode != 0:
            raise Skip("CGAL's alpha wrap does not compile; install libcgal-dev 5.5 or later")
    return program


def alpha_wrap(surface, triangles, alpha, offset):
    """Seconds, triangles, volume and smallest angle of the run that came nearest to `triangles`."""
    runs = []
    with tempfile.NamedTemporaryFile() as file:
        file.write(np.array([len(surface.points), len(surface.triangles)], "i4").tobytes())
        file.write(surface.points.tobytes() + surface.triangles.astype("i4").tobytes())
        file.flush()
        while len(runs) < 5 and not (runs and abs(runs[-1][1] / triangles - 1) < 0.02):
            printed = subprocess.check_output([peer_program(), file.name, str(alpha), str(offset)])
            runs.append([float(word) for word in printed.split()])
            alpha *= (runs[-1][1] / triangles) ** 0.5
    return min(runs, key=lambda run: abs(run[1] - triangles))


def largest_part(mask):
    parts = ndimage.label(mask)[0]
    return parts == 1 + np.argmax(np.bincount(parts.ravel())[1:])


def scanned(name, least):
    from support import point_array
    image = scan(name)
    values = point_array(image, image.GetPointData().GetScalars().GetName())
    return largest_part(values.reshape(image.GetDimensions()[::-1]) >= least), image.GetSpacing()


def kidney():
    z, y, x = np.ogrid[-1:1:160j, -1:1:160j, -1:1:160j]
    return (x / 0.85) ** 2 + ((y + 0.5 * x * x) / 0.45) ** 2 + (z / 0.35) ** 2 < 1, (1, 1, 1)


def lobes():
    z, y, x = np.ogrid[-1:1:128j, -1:1:128j, -1:1:128j]
    bumps = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(128,) * 3), 9)
    return largest_part(0.22 * bumps / bumps.std() + 0.55 > x * x + y * y + z * z), (1, 1, 1)


MASKS = {"Cranium": lambda: scanned("Cranium", 227), "engine": lambda: scanned("engine", 81),
         "kidney": kidney, "lobes": lobes}


def wrap_of(mask, spacing, **properties):
    from support import image_of, pv, source_of
    return pv.ShrinkWrapTetra(Input=source_of(image_of(mask.astype("u1"), spacing)), **properties)


def timed(wrap, repeats, **properties):
    for name, value in properties.items():
        setattr(wrap, name, value)
    return update_time(wrap.GetClientSideObject(), repeats)


def beside_cgal(name):
    from wrap_checks import Mesh, smallest_dihedrals, tetrahedra_of
    peer_program()
    mask, spacing = MASKS[name]()
    wrap = wrap_of(mask, spacing, TargetTriangles=TRIANGLES)
    result = wrap.GetClientSideObject()
    memory = added_memory(result.Update)
    whole_time = timed(wrap, 2)
    surface, target = Mesh.of(result.GetOutputDataObject(1)), Mesh.around(mask, spacing)
    dihedrals = smallest_dihedrals(*tetrahedra_of(result.GetOutputDataObject(0)))
    surface_time = timed(wrap, 3, Tetrahedralize=0)
    count = len(surface.triangles)
    time, peer_count, volume, angle = alpha_wrap(target, count, 1.25 * (surface.area() / count) ** 0.5,
                                                 min(spacing) / 2)

    yield Row("triangles", str(count), f"CGAL {peer_count:.0f}")
    yield Row("looseness", f"{surface.volume() / target.volume():.3f}",
              f"CGAL {volume / target.volume():.3f}", surface.volume() / volume, at_most=1)
    yield Row("surface time", f"{surface_time:.2f} s", f"CGAL {time:.2f} s", surface_time / time, at_most=0.5)
    yield Row("smallest triangle angle", "", f"CGAL {angle:.1f} deg", surface.smallest_angle(), "deg",
              at_least=20)
    yield Row("smallest dihedral angle", "", "", dihedrals.min(), "deg", at_least=10)
    yield Row("first percentile of dihedral angles", "", "", np.percentile(dihedrals, 1), "deg", at_least=18)
    yield Row(f"time for {len(dihedrals)} tetrahedra, with Gmsh", f"{whole_time - surface_time:.2f} s")
    yield Row("added peak memory, without Gmsh", f"{memory:.0f} MiB")


for mask_name in MASKS:
    case(f"wrap/{mask_name}", quick=mask_name == "Cranium")(functools.partial(beside_cgal, mask_name))


@case("wrap/tenfold")
def tenfold():
    from wrap_checks import Mesh, smallest_dihedrals, tetrahedra_of
    wrap = wrap_of(*MASKS["Cranium"]())
    result = wrap.GetClientSideObject()
    for what, filled in (("surface", 0), ("surface and tetrahedra", 1)):
        few, many = (timed(wrap, 1, TargetTriangles=count, Tetrahedralize=filled) for count in (8000, 80000))
        yield Row(f"Cranium, {what}: 80,000 against 8,000", f"{many:.2f} s", f"at 8,000: {few:.2f} s",
                  many / few)
    dihedrals = smallest_dihedrals(*tetrahedra_of(result.GetOutputDataObject(0)))
    yield Row("smallest triangle angle", "", "", Mesh.of(result.GetOutputDataObject(1)).smallest_angle(),
              "deg")
    yield Row(f"smallest dihedral angle of {len(dihedrals)} tetrahedra", "", "", dihedrals.min(), "deg")
    result.Modified()
    yield Row("added peak memory, without Gmsh", f"{added_memory(result.Update):.0f} MiB")
