"""Usage: mpiexec -n RANKS pvbatch cluster.py SCAN FOLDER

Saves a scan's simplified tree, and the contours on it at the middle of the range. No rank holds the volume.
"""

import sys
from pathlib import Path

import paraview.simple as pv


def main(scan_file: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tree = pv.ContourTree(Input=pv.OpenDataFile(scan_file))
    contours = pv.SeededIsosurface(Input=tree)
    pv.SaveData(str(folder / "tree.cts"), pv.OutputPort(tree, 1))
    pv.SaveData(str(folder / "contours.pvtp"), contours)
    print(pv.OutputPort(contours, 1).GetDataInformation().GetNumberOfRows(), "contours")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
