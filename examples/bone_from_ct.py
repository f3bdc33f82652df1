"""Takes the largest bone out of a CT scan, as a watertight surface to print.

    pvpython bone_from_ct.py SCAN [--level 226.5] [--output bone.stl]
"""

import argparse

import paraview.simple as pv

parser = argparse.ArgumentParser(description="Saves the largest bone of a CT scan.")
parser.add_argument("scan", help="any volume that ParaView opens")
parser.add_argument("--level", type=float, default=226.5, help="where bone begins, in the scan's units")
parser.add_argument("--output", default="bone.stl", help="an .stl, .obj or .ply file")
options = parser.parse_args()

scan = pv.OpenDataFile(options.scan)
tree = pv.ContourTree(Input=scan, Boundary="Closed")
bone = pv.SeededIsosurface(Input=tree, Isovalues=[options.level])

table = pv.servermanager.Fetch(bone, idx=1)
rows = [{name: table.GetValueByName(row, name) for name in ("ArcId", "EnclosedVolume", "Genus", "Cavity")}
        for row in range(table.GetNumberOfRows())]
solids = [row for row in rows if not row["Cavity"].ToInt()]
if not solids:
    raise SystemExit(f"Nothing in the scan crosses the level {options.level}. Choose another with --level.")
largest = max(solids, key=lambda row: row["EnclosedVolume"].ToDouble())
print(f"The largest of {len(rows)} contours encloses {largest['EnclosedVolume'].ToDouble():.6g} "
      f"and has {largest['Genus'].ToInt()} tunnels.")

bone.SeedMode = "Arcs"
bone.ArcIds = [largest["ArcId"].ToInt()]
pv.SaveData(options.output, bone)
