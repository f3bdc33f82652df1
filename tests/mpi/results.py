"""Puts together what the ranks have saved, and compares it with what one process has."""

import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np

# Sums over a contour are taken in another order.
ROUNDED = {"Area", "EnclosedVolume"}
IDS = {"point_data": "GlobalPointIds", "cell_data": "GlobalCellIds"}


@dataclass
class Run:
    folder: Path
    ranks: int

    def names(self, case):
        return sorted(path.name.split(".")[0] for path in self.folder.glob(case + "*.messages.0"))

    def of_each_rank(self, name):
        return [pickle.loads((self.folder / f"{name}.{rank}").read_bytes()) for rank in range(self.ranks)]

    def ports(self, name):
        return [self.of_each_rank(path.stem) for path in sorted(self.folder.glob(name + ".[0-9].0"))]

    def messages(self, name):
        """(is an error, text), from all ranks."""
        return [message for messages in self.of_each_rank(name + ".messages") for message in messages]


def assert_same_arrays(found, expected, where=slice(None)):
    assert set(found) - {"vtkGhostType", *IDS.values()} == set(expected)
    for name, values in expected.items():
        assert found[name].dtype == values.dtype, name
        if name in ROUNDED:
            np.testing.assert_allclose(found[name], values[where], rtol=1e-9, atol=1e-9, err_msg=name)
        else:
            np.testing.assert_array_equal(found[name], values[where], err_msg=name)


def ids_in_grid(extent, whole, of_cells):
    """The ids in the whole of a piece's points or cells."""
    lacks_last = [of_cells and whole[2 * axis] < whole[2 * axis + 1] for axis in range(3)]
    sizes = [whole[2 * axis + 1] - whole[2 * axis] + 1 - lacks_last[axis] for axis in range(3)]
    part = [slice(extent[2 * axis] - whole[2 * axis],
                  extent[2 * axis + 1] - whole[2 * axis] + 1 - lacks_last[axis])
            for axis in range(3)]
    return np.arange(np.prod(sizes)).reshape(sizes[::-1])[tuple(part[::-1])].ravel()


def assert_same_grid(pieces, whole):
    for kind in IDS:
        ids = [ids_in_grid(piece["extent"], whole["extent"], kind == "cell_data") for piece in pieces]
        assert len(np.unique(np.concatenate(ids))) == len(ids_in_grid(whole["extent"], whole["extent"],
                                                                      kind == "cell_data"))
        for piece, where in zip(pieces, ids):
            own = piece[kind].get("vtkGhostType", np.zeros(len(where))) == 0
            assert_same_arrays({name: values[own] for name, values in piece[kind].items()}, whole[kind],
                               where[own])


def assert_same_mesh(pieces, whole):
    """Global ids must order the points and cells as one process does, and no cell may be there twice."""
    assert sum(len(piece["cells"]) for piece in pieces) == len(whole["cells"])
    places = {"point_data": [np.arange(whole["size"])], "cell_data": [slice(None)]}
    for (kind, name), count in zip(IDS.items(), (whole["size"], len(whole["cells"]))):
        if len(pieces) > 1:
            every = np.unique(np.concatenate([piece[kind][name] for piece in pieces]))
            assert len(every) == count
            places[kind] = [np.searchsorted(every, piece[kind][name]) for piece in pieces]
    for piece, points, cells in zip(pieces, *places.values()):
        np.testing.assert_array_equal(piece["points"], whole["points"][points])
        np.testing.assert_array_equal(points[piece["cells"]], whole["cells"][cells])
        assert_same_arrays(piece["point_data"], whole["point_data"], points)
        assert_same_arrays(piece["cell_data"], whole["cell_data"], cells)


def assert_same_data(of_ranks, whole):
    pieces = [piece for piece in of_ranks if piece["size"]]
    if not whole["size"]:
        assert not pieces
    elif "blocks" in whole:
        for index, block in enumerate(whole["blocks"]):
            assert_same_data([piece["blocks"][index] for piece in pieces], block)
    elif "columns" in whole:
        assert len(pieces) == 1
        assert_same_arrays(of_ranks[0]["columns"], whole["columns"])
    else:
        (assert_same_grid if "extent" in whole else assert_same_mesh)(pieces, whole)


def assert_same_record(run, single, name):
    try:
        assert run.messages(name) == single.messages(name)
        for of_ranks, (whole,) in zip(run.ports(name), single.ports(name), strict=True):
            assert_same_data(of_ranks, whole)
    except AssertionError as error:
        raise AssertionError(f"{name} on {run.ranks} ranks: {error}") from error
