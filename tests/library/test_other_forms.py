"""MATLAB's cells, the forms that connectivity comes in, and advice that must work as given."""

import re
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import loadmat, savemat

import psc
from psc.frames import from_projectors, from_samples, from_shapes, from_symmetric


def cell(arrays, shape):
    holder, file = np.empty(len(arrays), object), BytesIO()
    holder[:] = list(arrays)
    savemat(file, {"cell": holder.reshape(shape)})
    return loadmat(BytesIO(file.getvalue()))["cell"]


def refusal(call, *args):
    with pytest.raises((TypeError, ValueError)) as caught:
        call(*args)
    return str(caught.value)


@pytest.mark.parametrize("shape", [(1, -1), (-1, 1)])
def test_a_cell_array_is_a_list_of_samples_everywhere(Y, model, shape):
    for call, data in [
        (psc.PSC(4).fit_transform, Y),
        (model.inverse_transform, model.transform(Y)),
        (psc.orthonormalize, 2 * Y),
        (psc.pairwise_distances, Y),
        (psc.frechet_mean, Y),
        (psc.grassmann_mean, Y),
        (psc.balanced_weights, Y),
        (lambda A: psc.grassmann_distance(A, Y[0]), Y),
        (lambda A: psc.error_curve(A, [3], held_out=A), Y),
        (lambda A: from_symmetric(A, 1), Y * [2, 1] @ Y.mT),
        (from_projectors, Y @ Y.mT),
        (from_shapes, Y),
        (lambda A: from_samples(A, 2), [Y[:5, :, 0], Y[5:12, :, 0], Y[12:, :, 0]]),
    ]:
        assert_allclose(call(cell(data, shape)), call(data), atol=1e-9)


def test_cells_that_cannot_be_read_say_why(Y):
    assert "ravel()" in refusal(from_samples, cell(Y, (4, 10)), 1)
    assert "Sample 1 has (5, 2)" in refusal(psc.PSC(2).fit, cell([Y[0], Y[1, :5]], (1, 2)))
    sparse = cell([scipy.sparse.csc_array(y @ y.T) for y in Y[:3]], (1, 3))
    assert "toarray()" in refusal(from_symmetric, sparse, 2)
    assert "['Y']" in refusal(psc.PSC(2).fit, {"__header__": b"", "Y": Y})


def test_the_advice_for_a_version_7_3_file_works(Y, tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(tmp_path / "new.mat", "w") as file:
        references = [[file.create_dataset(f"#refs#/{i}", data=y.T).ref] for i, y in enumerate(Y)]
        cells = file.create_dataset("cell", data=references, dtype=h5py.ref_dtype)
        for call in (psc.PSC(2).fit, lambda sets: from_samples(sets, 2)):
            code = re.search(r"Pass (.*)\.$", refusal(call, cells))[1]
            assert_array_equal(eval(code, {"Y": cells, "sets": cells}), Y)
        file["Z"] = np.rec.fromarrays([0.6 * Y, 0.8 * Y], names="real,imag")
        code = re.search(r"Pass (.*)\.$", refusal(psc.PSC(2).fit, file["Z"]))[1]
        assert_allclose(eval(code, {"Y": file["Z"]}), (0.6 + 0.8j) * Y)


@pytest.mark.parametrize("wrap", [list, lambda a: cell(a, (1, -1)), lambda a: pd.Series(list(a))])
def test_the_advised_transpose_works_on_any_container(Y, wrap):
    code = re.search("order: (.*) would fit", refusal(psc.PSC(2).fit, wrap(Y.mT)))[1]
    assert_array_equal(eval(code, {"np": np, "Y": wrap(Y.mT)}), Y)


@pytest.mark.parametrize("wrap", [np.array, list])
@pytest.mark.parametrize(
    ("spoil", "cure"),
    [
        (lambda A: np.where(np.eye(8), np.inf, A), "diagonal.*: (np.*)"),
        (lambda A: np.where(np.eye(8), np.nan, A), "diagonal.*: (np.*)"),
        (lambda A: np.tril(A, -1), "one triangle.*: (np.*)"),
        (np.triu, "one triangle.*: (np.*)"),
        (lambda A: np.where(np.tri(8), A, np.nan), "one triangle.*: (np.*)"),
        (lambda A: A[:, *np.triu_indices(8, 1)], r"triangles of 8 x 8.* pass (\[.*\])\."),
        (lambda A: A[0][np.triu_indices(8, 1)], r"triangles of 8 x 8.* pass (\[.*\])\."),
        (lambda A: A.reshape(5, 64), r"flattened matrices, pass (.*)\."),
        (lambda A: A[0], r"single matrix, pass (.*)\."),
        (lambda A: A.transpose(1, 2, 0), r"\. (\S*transpose.*) would fit"),
    ],
)
def test_each_form_of_connectivity_is_told_a_cure_that_works(rng, spoil, cure, wrap):
    sound = np.array([np.corrcoef(series) for series in rng.normal(size=(5, 8, 50))])
    given = wrap(spoil(sound))
    code = re.search(cure, refusal(from_symmetric, given, 2))[1]
    found = from_symmetric(eval(code, {"np": np, "scipy": scipy, "matrices": given}), 2)
    assert_allclose(found, from_symmetric(sound, 2)[: len(found)], atol=1e-9)


@pytest.mark.parametrize(
    "path", ["frames.npy", Path("frames.npy"), ["a.npy", "b.npy"], [Path("a")]]
)
def test_a_path_is_told_to_be_loaded(path):
    for call in (psc.PSC(2).fit, psc.orthonormalize, from_projectors, lambda p: from_samples(p, 2)):
        assert "load" in refusal(call, path).lower()


def test_text_among_numbers_is_no_measurement():
    assert "index (1, 0): '1'" in refusal(psc.PSC(1).fit, np.array([[1, 0], ["1", 0]], object))


def test_two_leading_axes_are_told_to_be_joined(Y):
    for call, name, data in [
        (psc.PSC(4).fit_transform, "Y", Y),
        (from_projectors, "projectors", Y @ Y.mT),
        (from_shapes, "landmarks", Y),
    ]:
        given = data.reshape(4, 10, *data.shape[1:])
        code = re.search(r"\w+\.reshape\(.*?\)", refusal(call, given))[0]
        assert_array_equal(eval(code, {name: given}), data)


def test_landmarks_in_flat_rows_or_in_space(Y):
    table = pd.DataFrame(Y.reshape(40, 18))
    code = re.search(r"pass (.*)\.$", refusal(from_shapes, table))[1]
    assert_array_equal(eval(code, {"np": np, "landmarks": table}), Y)
    assert "planar" in refusal(from_shapes, np.ones((5, 7, 3)))


def test_a_refusal_that_low_precision_causes_says_so_and_its_cure_works():
    matrix = np.diag([1000, 2, 1]).astype("f2")
    for call, data in [
        (lambda A: from_symmetric(A, 2), matrix[None]),
        (lambda A: from_samples(A, 2), matrix[None]),
        (psc.orthonormalize, matrix[None]),
        (from_shapes, np.array([[[1000, 0], [1001, 0], [1000, 1]]], "f2")),
    ]:
        assert "precision: if its values are exact, pass it as float64" in refusal(call, data)
        assert call(data.astype("f8")).shape[:2] == (1, 3)
    assert "precision" not in refusal(psc.orthonormalize, np.ones((1, 3, 2)))


def test_a_type_that_numpy_lacks_is_told_to_be_converted():
    class Tensor:
        def __array__(self, *_, **__):
            raise TypeError("Got unsupported ScalarType BFloat16")

    for data in (Tensor(), np.zeros((3, 3), "V2")):
        assert "Convert it to float32" in refusal(psc.PSC(1).fit, data)


@pytest.mark.parametrize("kind", [scipy.sparse.dok_array, scipy.sparse.csr_array])
def test_the_advice_for_sparse_matrices_is_code(kind):
    assert refusal(psc.PSC(1).fit, kind(np.eye(3))).endswith("Pass Y.toarray().")
    for call in (psc.PSC(1).fit, lambda sets: from_samples(sets, 1)):
        assert refusal(call, [kind(np.eye(3))]).endswith("Replace each such x by x.toarray().")


def test_an_open_netcdf_file_is_told_to_pick_a_variable(Y):
    class Dataset:
        variables = {"modes": Y}
        __getitem__ = __getattr__ = variables.__getitem__

    for call in (psc.PSC(2).fit, from_projectors, from_shapes, lambda Y: from_samples(Y, 1)):
        assert re.search(r"\['modes'\]. Pass \w+\[key\].", refusal(call, Dataset()))


def test_complex_numbers_with_no_imaginary_part(Y, model):
    code = re.search(r"pass (.*)\.$", refusal(model.transform, Y + 0j))[1]
    assert_allclose(model.transform(eval(code, {"np": np, "Y": Y + 0j})), model.transform(Y))


def test_sizes_may_be_an_array_librarys_own_integers(Y):
    sizes = pytest.importorskip("xarray").DataArray([3, 4])
    assert_allclose(psc.error_curve(Y, sizes), psc.error_curve(Y, [3, 4]))
