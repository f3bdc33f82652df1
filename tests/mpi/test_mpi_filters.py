"""The filters under real pvbatch. It starts slowly, so each number of ranks runs all cases at once."""

import hashlib
from pathlib import Path

import inputs
import numpy as np
import pytest
from ranks import run_pvbatch
from results import Run, assert_same_data, assert_same_record
from support import column, output_of, public_file, pv


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("inputs")
    inputs.write(made)
    return made


def launched(folder, ranks):
    results = folder / f"results-{ranks}"
    results.mkdir()
    run_pvbatch(ranks, Path(__file__).with_name("main.py"), [folder, results], seconds=300)
    return Run(results, ranks)


@pytest.fixture(scope="module")
def single(folder):
    return launched(folder, 1)


@pytest.fixture(scope="module", params=[2, 3, 8])
def run(request, folder):
    return launched(folder, request.param)


@pytest.mark.parametrize("case", ["tree", "shapes", "surface", "stored", "curvature", "wrap", "gathered",
                                  "ungathered", "reader"])
def test_ranks_give_the_result_of_one_process(single, run, case):
    assert single.names(case)
    for name in single.names(case):
        assert not any(is_error for is_error, _ in single.messages(name)), single.messages(name)
        assert all(ports[0]["size"] for ports in single.ports(name)[:1]) or name.startswith("wrap"), name
        assert_same_record(run, single, name)


def test_images_and_surfaces_stay_spread_and_the_rest_is_on_the_first_rank(run):
    for name in ("tree-default", "surface-bare", "curvature-gaussian", "curvature-mesh"):
        first, second = run.ports(name)
        assert sum(piece["size"] > 0 for piece in first) > run.ranks / 2, name
        assert not any(piece["size"] for piece in second[1:]), name
    assert run.ports("wrap-surface")[1][0]["size"] and run.ports("wrap-labels")[0][0]["size"]


def test_writers_write_the_whole(single, run):
    for name in ("tree.cts", "wrap.msh", "surface.msh"):
        assert (run.folder / name).read_bytes() == (single.folder / name).read_bytes(), name


def test_one_process_opens_a_tree_that_ranks_have_saved(single, run):
    surface = pv.SeededIsosurface(Input=pv.OpenDataFile(str(run.folder / "tree.pvti")))
    expected = single.ports("stored-reopened")[1][0]["columns"]
    assert min(expected["ArcId"]) >= 0
    for name in ("ArcId", "Triangles"):
        assert list(column(output_of(surface, 1), name)) == list(expected[name])


def test_a_stale_tree_is_noticed(single, run):
    [(is_error, text)] = run.messages("stale")
    assert not is_error and "not used" in text
    for of_ranks, (whole,) in zip(run.ports("stale"), single.ports("stale")):
        assert_same_data(of_ranks, whole)


def test_a_mesh_without_global_ids_is_joined_where_its_pieces_meet(single, run):
    assert not run.messages("unordered-tree") and not run.messages("unordered-surface")
    tree, whole = (source.ports("unordered-tree")[1][0] for source in (run, single))
    np.testing.assert_array_equal(tree["points"], whole["points"])
    np.testing.assert_array_equal(tree["cell_data"]["RegularVertices"], whole["cell_data"]["RegularVertices"])
    table, whole = (source.ports("unordered-surface")[1][0]["columns"] for source in (run, single))
    assert sorted(zip(table["ArcId"], table["Triangles"])) == sorted(zip(whole["ArcId"], whole["Triangles"]))


def test_refusals_and_warnings_come_once(single, run):
    assert len(single.names("refusal")) == 6
    for name in single.names("refusal"):
        assert len(single.messages(name)) == 1, name
        assert_same_record(run, single, name)


@pytest.mark.parametrize("name, words", [
    ("array-ContourTree", "array"), ("array-SeededIsosurface", "array"), ("array-CurvatureEstimate", "array"),
    ("array-ShrinkWrapTetra", "array"), ("gap", "gap"), ("memory", "On rank"),
    ("limit", "ISOLITH_GATHER_LIMIT"), ("exact", "Switch ExactVolumes off")])
def test_a_fault_on_one_rank_ends_all_with_one_error(run, name, words):
    [(is_error, text)] = run.messages("fault-" + name)
    assert is_error and words in text
    assert not any(piece["size"] for port in run.ports("fault-" + name) for piece in port)


@pytest.mark.parametrize("name, same", [("tree", "tree-full"), ("surface", "surface-bare"),
                                        ("curvature", "curvature-gaussian")])
def test_an_abort_on_one_rank_ends_all_in_silence_and_the_next_run_works(single, run, name, same):
    assert (run.folder / f"points-after-abort-{name}").read_text() == "0"
    assert not run.messages("fault-after-abort-" + name)
    for of_ranks, (whole,) in zip(run.ports("fault-after-abort-" + name), single.ports(same)):
        assert_same_data(of_ranks, whole)


def test_the_run_after_a_failed_allocation_works(run):
    assert not run.messages("fault-after-memory")
    assert run.ports("fault-after-memory")[1][0]["size"] >= 2


def test_a_rank_reads_only_its_part_of_a_dat_file(run):
    read = np.subtract(run.of_each_rank("read-after"), run.of_each_rank("read-before"))
    assert max(read) < 1.2 * np.prod(inputs.LARGE) / run.ranks * (1.5 if run.ranks == 3 else 1)
    assert all(piece["size"] < 0.7 * np.prod(inputs.SIZE) for piece in run.ports("reader")[0])


def test_full_trees_match_the_references(run):
    public_file("reference-trees.json")
    references = list(inputs.references().values())
    assert run.names("reference")
    for name in run.names("reference"):
        _, number, interpolant = name.split("-")
        tree = run.ports(name)[0][0]
        rows = np.column_stack([tree["point_data"]["VertexId"][tree["cells"]],
                                tree["cell_data"]["RegularVertices"]])
        rows = rows[np.lexsort(rows.T[::-1])].astype("<i8")
        digest = hashlib.sha256(rows.tobytes()).hexdigest()[:16]
        assert digest == references[int(number)][interpolant]["digest"], name
