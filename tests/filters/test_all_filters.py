"""What holds for every filter alike."""

import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from locations import CHECKOUT
from support import assert_refused, captured_messages, image_of, output_of, pv, source_of
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkHyperTreeGrid, vtkMolecule, vtkTable

PROXIES = [proxy for path in sorted((CHECKOUT / "xml").glob("*.xml"))
           for proxy in ElementTree.parse(path).iterfind("ProxyGroup[@name='filters']/*")]


@pytest.mark.parametrize("name", ["ContourTree", "SeededIsosurface", "CurvatureEstimate"])
def test_a_fault_in_every_block_is_told_once_per_run(name):
    blocks = pv.GroupDatasets(Input=[source_of(image_of(np.ones((3, 3, 3)))) for _ in range(3)])
    proxy = getattr(pv, name)(Input=blocks, Scalars=["POINTS", "absent"])
    for _ in range(2):
        with captured_messages() as messages:
            proxy.GetClientSideObject().Modified()
            proxy.GetClientSideObject().Update()
        assert len(messages.errors) == 1 and "absent" in messages.errors[0]


@pytest.mark.parametrize("proxy", PROXIES, ids=lambda proxy: proxy.get("name"))
def test_each_filter_is_in_the_menu_and_has_help(proxy):
    assert proxy.find("Hints/ShowInMenu").get("category") == "Isolith"
    assert proxy.findtext("Documentation").strip()
    for setting in proxy:
        if setting.tag.endswith("VectorProperty") and setting.get("panel_visibility") != "never":
            assert setting.get("information_only") or setting.findtext("Documentation", "").strip()


@pytest.mark.parametrize("kind", [vtkTable, vtkHyperTreeGrid, vtkMolecule])
@pytest.mark.parametrize("name", [proxy.get("name") for proxy in PROXIES])
def test_data_of_the_wrong_type_gives_one_error(name, kind):
    with captured_messages() as messages:
        proxy = getattr(pv, name)(Input=source_of(kind()))
    assert not messages.errors
    assert_refused(proxy, kind.__name__, "is needed")


@pytest.mark.parametrize("name", ["CrossField", "CurvatureLines"])
def test_an_image_in_place_of_a_mesh_gives_one_error(name):
    assert_refused(getattr(pv, name)(Input=source_of(image_of(np.ones((3, 3, 3))))), "Extract Surface")


def test_arrays_come_with_their_true_ranges():
    values = np.random.default_rng(0).normal(size=(31, 47, 53))
    values[:9] = 0  # so that some curvatures are NaN
    source = source_of(image_of(values))
    tree = pv.ContourTree(Input=source, MaximumBranches=500)
    for proxy in (tree, pv.SeededIsosurface(Input=tree), pv.CurvatureEstimate(Input=source)):
        proxy.GetClientSideObject().Update()
        attributes = proxy.GetClientSideObject().GetOutputDataObject(0).GetPointData()
        array = attributes.GetArray(attributes.GetNumberOfArrays() - 1)
        assert array.GetInformation().Has(array.PER_FINITE_COMPONENT()), "ParaView would have to scan it"
        for array in map(attributes.GetArray, range(attributes.GetNumberOfArrays())):
            columns = list(vtk_to_numpy(array).astype(float).reshape(array.GetNumberOfTuples(), -1).T)
            lengths = [(-1, np.linalg.norm(columns, axis=0))] * (len(columns) > 1)
            for component, column in [*enumerate(columns), *lengths]:
                expected = pytest.approx((np.nanmin(column), np.nanmax(column)), rel=1e-12)
                assert array.GetRange(component) == expected and array.GetFiniteRange(component) == expected
    arcs = output_of(tree).GetPointData().GetArray("ArcId")
    arcs.SetValue(0, -7)
    arcs.Modified()
    assert arcs.GetRange()[0] == -7
