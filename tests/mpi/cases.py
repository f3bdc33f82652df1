"""The pipelines that pvbatch runs on any number of ranks. A record's name starts with its case's."""

import json

from session import INPUTS, RESULTS, clear, on_every_rank, opened, pv, record, record_messages


def changed(name, proxy, **properties):
    for key, value in properties.items():
        setattr(proxy, key, value)
    return record(name, proxy)


def rewritten(source, script):
    """A filter that copies its input, and then runs the script on `data`."""
    start = ("import probe\ndata = self.GetOutputDataObject(0)\n"
             "data.ShallowCopy(self.GetInputDataObject(0, 0))\n")
    return pv.ProgrammableFilter(Input=source, Script=start + script)


def case_tree():
    tree = record("tree-default", pv.ContourTree(Input=opened("blobs.dat")))
    changed("tree-full", tree, MaximumBranches=0)
    changed("tree-threshold", tree, SimplifyBy="Persistence", Threshold=40)
    changed("tree-closed-five", tree, Boundary="Closed", Interpolant="Five Tetrahedra", MaximumBranches=9)
    changed("tree-join-six", tree, TreeType="Join", Interpolant="Six Tetrahedra", SimplifyBy="Volume")
    changed("tree-split", tree, TreeType="Split", Interpolant="Marching Cubes")
    changed("tree-face-centered", tree, TreeType="Contour", Interpolant="Face Centered")
    changed("tree-body-centered", tree, Interpolant="Body Centered")
    turned = opened("turned.vti")
    record("tree-turned", pv.ContourTree(Input=turned, Scalars=["POINTS", "values"]))
    record("tree-cells", pv.ContourTree(Input=turned, Scalars=["CELLS", "cells"]))
    record("tree-layout", pv.ContourTreeLayout(Input=pv.OutputPort(tree, 1)))
    pv.SaveData(str(RESULTS / "tree.cts"), pv.OutputPort(tree, 1))
    record_messages("tree-saved")


def case_shapes():
    """Fewer slices or cells than ranks, one rank with everything, and ghost cells."""
    sources = {name: opened(name + ".dat") for name in ("plane", "two-slices", "tiny", "row")}
    sources["first-rank"] = opened("blobs.vtk")
    sources["subset"] = pv.ExtractSubset(Input=opened("blobs.dat"), VOI=[17, 29, 2, 25, 13, 21])
    for name, source in sources.items():
        tree = record(f"shapes-{name}-tree", pv.ContourTree(Input=source, MaximumBranches=6))
        record(f"shapes-{name}-surface", pv.SeededIsosurface(Input=tree))
    record("shapes-tiny-curvature", pv.CurvatureEstimate(Input=sources["tiny"]))
    tree = pv.ContourTree(Input=opened("blobs.dat"))
    gradient = record("shapes-ghosts", pv.Gradient(Input=tree, ScalarArray=["POINTS", "ArcId"]))
    record("shapes-ghosts-surface", pv.SeededIsosurface(Input=gradient))


def case_surface():
    blobs = opened("blobs.dat")
    bare = record("surface-bare", pv.SeededIsosurface(Input=blobs))
    changed("surface-shells", bare, Isovalues=[150, 420.5, 1e6], Boundary="Closed")
    changed("surface-stride", bare, Stride=3, Interpolant="Five Tetrahedra")
    changed("surface-body-centered", bare, Stride=1, Interpolant="Body Centered", Isovalues=[420.5])
    changed("surface-through-points", bare, Interpolant="Marching Cubes", SeedMode="Points", Isovalues=[],
            SeedPoints=[5, 8, 6, 12.5, 20, 30])
    tree = pv.ContourTree(Input=blobs, MaximumBranches=12)
    guided = record("surface-guided", pv.SeededIsosurface(Input=tree, Isovalues=[300]))
    changed("surface-nearest", guided, SeedMode="Points", SeedPoints=[1, 1, 1, 12.2, 20.1, 30.3])
    changed("surface-arcs", guided, SeedMode="Arcs", ArcIds=[20, 11, 15], Isovalues=[])
    changed("surface-leaves", guided, SeedMode="Leaves", LeafType="Both")
    tree.MaximumBranches = 0
    changed("surface-all-leaves", guided)
    turned = pv.SeededIsosurface(Input=opened("turned.vti"), Scalars=["POINTS", "values"],
                                 InterpolateArrays=1)
    record("surface-turned", turned)
    changed("surface-cells", turned, Scalars=["CELLS", "cells"], Stride=2)


def case_stored():
    """Behind a distributed tree, wherever its seeds are no longer at hand."""
    tree = pv.ContourTree(Input=opened("blobs.dat"), MaximumBranches=5)
    copy = rewritten(tree, "data.DeepCopy(self.GetInputDataObject(0, 0))")
    record("stored-copied", pv.SeededIsosurface(Input=copy, SeedMode="Leaves"))
    record("stored-spectrum", pv.ContourSpectrum(Input=tree, NumberOfSamples=6))
    record("stored-from-one-process", pv.SeededIsosurface(Input=opened("tree.vti"), SeedMode="Leaves"))
    pv.SaveData(str(RESULTS / "tree.pvti"), tree)
    record("stored-reopened", pv.SeededIsosurface(Input=pv.OpenDataFile(str(RESULTS / "tree.pvti"))))
    stale = pv.Calculator(Input=tree, Function="Values + 1", ResultArrayName="Values")
    record("stale", pv.SeededIsosurface(Input=stale))


def case_curvature():
    blobs = opened("blobs.dat")
    image = record("curvature-gaussian", pv.CurvatureEstimate(Input=blobs))
    changed("curvature-spline", image, VolumeMethod="Spline", GradientOf="Mean Curvature")
    changed("curvature-curve-fit", image, VolumeMethod="Curve Fit")
    record("curvature-mask", pv.CurvatureEstimate(Input=opened("labels.vti"), Scalars=["POINTS", "mask"]))
    record("curvature-cells", pv.CurvatureEstimate(Input=opened("turned.vti"), Scalars=["CELLS", "cells"]))
    surface = pv.SeededIsosurface(Input=pv.ContourTree(Input=blobs, MaximumBranches=4), Isovalues=[420.5])
    record("curvature-mesh", pv.CurvatureEstimate(Input=surface))
    record("curvature-probe", pv.ProbeCurvature(Input=surface, Volume=blobs))


def case_wrap():
    blobs = opened("blobs.dat")
    quick = {"TargetTriangles": 300, "Tetrahedralize": 0}
    record("wrap-grey", pv.ShrinkWrapTetra(Input=blobs, LargestPartOnly=1, **quick))
    labels = pv.ShrinkWrapTetra(Input=opened("labels.vti"), Scalars=["POINTS", "labels"], Object="Each Label",
                                TargetTriangles=300)
    record("wrap-labels", labels)
    pv.SaveData(str(RESULTS / "wrap.msh"), labels)
    surface = pv.SeededIsosurface(Input=pv.ContourTree(Input=blobs, MaximumBranches=2), Isovalues=[600.5])
    record("wrap-surface", pv.ShrinkWrapTetra(Input=surface, **quick))
    pv.SaveData(str(RESULTS / "surface.msh"), surface)
    record_messages("wrap-saved")


def case_gathered():
    blobs = opened("blobs.dat")
    record("gathered-exact", pv.ContourTree(Input=blobs, Interpolant="Body Centered", ExactVolumes=1))
    record("gathered-structured", pv.ContourTree(Input=pv.ImageDatatoPointSet(Input=blobs)))
    record("gathered-rectilinear", pv.ContourTree(Input=opened("uneven.vtr")))
    inverse = pv.Calculator(Input=blobs, Function="-Values", ResultArrayName="Values")
    record("gathered-blocks", pv.ContourTree(Input=pv.GroupDatasets(Input=[blobs, inverse])))
    skin = pv.Contour(Input=blobs, Isosurfaces=[420.5], ComputeNormals=0)
    distinct = pv.Calculator(Input=skin, Function="sin(coordsX) + 1.1 * cos(0.7 * coordsY) + 0.123 * coordsZ")
    tree = pv.ContourTree(Input=distinct, Scalars=["POINTS", "Result"], TreeType="Join")
    record("unordered-tree", tree)
    record("unordered-surface", pv.SeededIsosurface(Input=tree))
    bend = pv.CurvatureEstimate(Input=pv.SeededIsosurface(Input=blobs, Isovalues=[600.5]))
    record("gathered-lines", pv.CurvatureLines(Input=record("gathered-cross", pv.CrossField(Input=bend))))
    record("gathered-comparison", pv.CurvatureComparison(Input=bend, Reference=bend))
    everywhere = pv.ProgrammableSource(Script="from vtkmodules.vtkFiltersSources import vtkSphereSource "
                                              "as Ball\n"
                                              "ball = Ball()\nball.Update()\n"
                                              "self.GetOutputDataObject(0).ShallowCopy(ball.GetOutput())")
    record("gathered-copies", pv.CurvatureEstimate(Input=everywhere))


def case_refusal():
    """One message each, as in one process."""
    blobs = opened("blobs.dat")
    record("refusal-vector", pv.ContourTree(Input=opened("turned.vti"), Scalars=["POINTS", "vectors"]))
    tree = pv.ContourTree(Input=blobs)
    record("refusal-arc", pv.SeededIsosurface(Input=tree, SeedMode="Arcs", ArcIds=[999]))
    record("refusal-seed", pv.SeededIsosurface(Input=blobs, SeedMode="Points", SeedPoints=[-9, 0, 0]))
    record("refusal-radius", pv.CurvatureEstimate(Input=blobs, Radius=1e5))
    record("refusal-range", pv.ShrinkWrapTetra(Input=blobs, Object="Range", ObjectRange=[1e5, 1e6]))
    record("refusal-nan", pv.ContourTree(Input=opened("holes.dat")))


def aborted_once(name, proxy, **properties):
    watcher = pv.ProgrammableFilter(Input=proxy,
                                    RequestInformationScript="import probe\nprobe.abort_while_asked(self)")
    watcher.UpdatePipelineInformation()
    proxy.UpdatePipeline()
    (RESULTS / f"points-after-abort-{name}").write_text(str(proxy.GetDataInformation().GetNumberOfPoints()))
    on_every_rank("probe.end_abort()")
    return changed("fault-after-abort-" + name, proxy, **properties)


def case_fault():
    """What goes wrong on the last rank alone."""
    blobs = opened("blobs.dat")
    lacking = rewritten(blobs, "if probe.is_last(): data.GetPointData().Initialize()")
    for name in ("ContourTree", "SeededIsosurface", "CurvatureEstimate", "ShrinkWrapTetra"):
        record("fault-array-" + name, getattr(pv, name)(Input=lacking))
    record("fault-gap", pv.ContourTree(Input=rewritten(blobs, "if probe.is_last(): data.Initialize()")))

    tree = aborted_once("tree", pv.ContourTree(Input=blobs), MaximumBranches=0)
    aborted_once("surface", pv.SeededIsosurface(Input=blobs, Stride=2), Stride=1)
    aborted_once("curvature", pv.CurvatureEstimate(Input=blobs, Radius=3), Radius=0)

    large = opened("zeros.dat")
    large.UpdatePipeline()
    starved = pv.ContourTree(Input=large)
    on_every_rank("probe.limit_memory(6 << 20)")
    starved.UpdatePipeline()
    on_every_rank("probe.limit_memory(None)")
    record("fault-memory", starved)
    changed("fault-after-memory", starved, MaximumBranches=5)

    on_every_rank("import os\nos.environ['ISOLITH_GATHER_LIMIT'] = '0.001'")
    record("fault-limit", pv.ContourSpectrum(Input=blobs))
    record("fault-exact", pv.ContourTree(Input=blobs, Interpolant="Six Tetrahedra", ExactVolumes=1))
    tree.MaximumBranches = 30
    record("ungathered-surface", pv.SeededIsosurface(Input=tree))
    centred = pv.ContourTree(Input=blobs, Interpolant="Body Centered")
    record("ungathered-body-centered", pv.SeededIsosurface(Input=centred, SeedMode="Leaves"))
    record("ungathered-curvature", pv.CurvatureEstimate(Input=blobs))
    on_every_rank("import os\ndel os.environ['ISOLITH_GATHER_LIMIT']")


def case_reader():
    reader = opened("zeros.dat")
    on_every_rank(f"probe.save({str(RESULTS / 'read-before')!r}, probe.bytes_read())")
    reader.UpdatePipeline()
    on_every_rank(f"probe.save({str(RESULTS / 'read-after')!r}, probe.bytes_read())")
    record("reader", opened("blobs.dat"))


def case_reference():
    """The large volumes take seconds, so 2 ranks do them with one interpolant, and 3 with the other."""
    ranks = pv.servermanager.ActiveConnection.GetNumberOfDataPartitions()
    for number, (path, trees) in enumerate(json.loads((INPUTS / "references.json").read_text()).items()):
        source = pv.OpenDataFile(path)
        for interpolant, tree in trees.items():
            if tree["arcs"] < 10000 or ranks == (2 if interpolant == "Marching Cubes" else 3):
                record(f"reference-{number}-{interpolant}",
                       pv.ContourTree(Input=source, Interpolant=interpolant, MaximumBranches=0), ports=[1])
        clear()


def measure():
    """For the benchmark."""
    volume = opened("measured.dat")
    tree = pv.ContourTree(Input=volume)
    volume.UpdatePipeline()
    on_every_rank("probe.start_measuring()")
    tree.SMProxy.UpdatePipeline()
    on_every_rank(f"probe.save_figures({str(RESULTS / 'figures')!r})")
