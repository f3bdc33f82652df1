"""Runs the four filters on a scan, says what they found, and saves the results."""

import argparse
import contextlib
import os
import shlex
import sys
import time
from pathlib import Path
from typing import Any, Iterator, Optional

import head_ct
import numpy as np
import numpy.typing as npt
import paraview.simple as pv
from demo_picture import show_results, spread_over_tabs
from locations import CHECKOUT, plugin_file
from vtkmodules.util.numpy_support import vtk_to_numpy


class Failure(Exception):
    pass


@contextlib.contextmanager
def step(name: str) -> Iterator[list[str]]:
    """Prints a line with the step's time and the findings that the block adds to the list."""
    findings: list[str] = []
    start = time.perf_counter()
    yield findings
    print(f"{name:<18}{time.perf_counter() - start:6.2f} s   {'; '.join(findings)}", flush=True)


def output(proxy: Any, port: int = 0) -> Any:
    """Runs the filter. An empty output ends the demo; the filter has then said why."""
    proxy.UpdatePipeline()
    data = proxy.GetClientSideObject().GetOutputDataObject(port)
    if proxy.GetDataInformation().GetNumberOfPoints() == 0:
        raise Failure(f"{proxy.GetXMLLabel()} gave nothing to go on with.")
    return data


def values(attributes: Any, name: str) -> npt.NDArray[Any]:
    return vtk_to_numpy(attributes.GetArray(name))


def separating_level(samples: npt.NDArray[Any]) -> float:
    """The level that best splits the histogram in two (Otsu 1979)."""
    counts, edges = np.histogram(samples[np.isfinite(samples)].astype(float), bins=256)
    below, mass = np.cumsum(counts, dtype=float), np.cumsum(counts * np.arange(256.0))
    spread = (mass[-1] * below - mass * below[-1]) ** 2 / np.maximum(below * (below[-1] - below), 1)
    # A mask leaves a wide gap, where every split is equally good.
    level = float(np.mean(edges[1:][spread == spread.max()]))
    return float(np.floor(level)) + 0.5 if samples.dtype.kind in "iu" else level


def read(path: Path) -> Any:
    with step("Read") as findings:
        try:
            scan = pv.OpenDataFile(str(path))
        except RuntimeError as reason:
            raise Failure(f"ParaView cannot open {path}: {reason}")
        data = output(scan)
        size = " x ".join(map(str, data.GetDimensions())) if data.IsA("vtkImageData") else None
        findings.append(f"{path.name}, {size or scan.GetDataInformation().GetNumberOfPoints()} samples")
    return scan


def find_contours(scan: Any, isovalue: Optional[float]) -> Any:
    with step("ContourTree") as findings:
        tree = pv.ContourTree(Input=scan, registrationName="Tree")
        arcs = output(tree, 1)
        branches = np.unique(values(arcs.GetCellData(), "BranchId")).size
        findings.append(f"the {branches} largest features, on {arcs.GetNumberOfCells()} arcs")
    if isovalue is None:
        data = output(scan)
        if not data.IsA("vtkDataSet"):
            raise Failure("The file has several blocks. Choose their level with --isovalue.")
        place, name = tree.Scalars
        attributes = data.GetCellData() if place == "CELLS" else data.GetPointData()
        isovalue = separating_level(values(attributes, name))
    with step("SeededIsosurface") as findings:
        contours = pv.SeededIsosurface(Input=tree, Isovalues=[isovalue], registrationName="Contours")
        triangles = values(output(contours, 1).GetRowData(), "Triangles")
        findings.append(f"{triangles.size} contours at {isovalue:g}, {triangles.sum():,} triangles")
    return contours


def fill(surface: Any) -> Any:
    with step("ShrinkWrapTetra") as findings:
        mesh = pv.ShrinkWrapTetra(Input=surface, TargetTriangles=8000, registrationName="Tetrahedra")
        angles = values(output(mesh).GetCellData(), "MinimumDihedralAngle")
        findings.append(f"{angles.size:,} tetrahedra inside {output(mesh, 1).GetNumberOfCells():,} triangles")
        findings.append(f"smallest dihedral angle {angles.min():.1f} degrees")
    return mesh


def measure(surface: Any) -> Any:
    with step("CurvatureEstimate") as findings:
        bend = pv.CurvatureEstimate(Input=surface, registrationName="Curvature")
        mean = values(output(bend).GetPointData(), "MeanCurvature")
        low, high = np.nanpercentile(mean, [5, 95])
        findings.append(f"{mean.size:,} points; 90% have a mean curvature of {low:.3g} to {high:.3g}")
    return bend


def shown(path: Path) -> str:
    """As the user would type it from where they are."""
    return shlex.quote(min(str(path), os.path.relpath(path), key=len))


def run(file: Optional[Path], isovalue: Optional[float], folder: Path) -> None:
    pv.LoadPlugin(str(plugin_file()), ns=vars(pv))
    path = file.resolve() if file else head_ct.head_ct_file()
    scan = read(path)
    if not file and isovalue is None:
        isovalue = head_ct.BONE
    is_surface = output(scan).IsA("vtkPolyData")
    surface = scan if is_surface else find_contours(scan, isovalue)
    mesh, bend = fill(surface), measure(surface)

    folder.mkdir(parents=True, exist_ok=True)
    stem = path.name.split(".")[0] or "scan"
    saved = {ending: folder / f"{stem}.{ending}" for ending in ("png", "vtu", "msh", "pvsm")}
    if path in saved.values():
        raise Failure(f"The results would overwrite {path}. Choose another folder with --output.")
    with step("Draw and save"):
        for old in saved.values():
            old.unlink(missing_ok=True)
        # Not appended, so that a ParaView without the plugin reads it too; see docs/installing.md.
        pv.SaveData(str(saved["vtu"]), mesh, DataMode="Binary")
        pv.SaveData(str(saved["msh"]), mesh)
        layout = show_results(surface, mesh, bend)
        pv.SaveScreenshot(str(saved["png"]), layout)
        spread_over_tabs(layout)
        pv.SaveState(str(saved["pvsm"]))
    for result in saved.values():
        if not result.exists():
            raise Failure(f"Could not write {result}.")
    print(f"\nPicture   {shown(saved['png'])}")
    print(f"Mesh      {shown(saved['vtu'])}, {shown(saved['msh'])}")
    print(f"Explore   {shown(CHECKOUT / 'tools' / 'paraview')} {shown(saved['pvsm'])}")


def main() -> None:
    parser = argparse.ArgumentParser("tools/demo", description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="a volume or a surface; default: a head CT")
    parser.add_argument("--isovalue", type=float, help="default: bone, or a level from the file's histogram")
    parser.add_argument("--output", type=Path, default=CHECKOUT / "demo-output", help="the results' folder")
    options = parser.parse_args()
    try:
        run(options.file, options.isovalue, options.output.resolve())
    except (Failure, head_ct.Unavailable, OSError) as reason:
        sys.exit(str(reason))


if __name__ == "__main__":
    main()
