"""Data on disk and in Dask, and the memory that large problems take."""

import os
import re
import tempfile
from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import frames, peak_bytes, span_gap

import psc
from psc._data import memory
from psc._data.arrays import dask_inside
from psc._data.reading import read
from psc._method import bound, spectrum
from psc.datasets import noisy_frames


@pytest.mark.parametrize("options", [{}, {"init": "ransac", "ransac_tau": 2, "random_state": 0}])
def test_stored_data_gives_the_same_fit_as_memory(Y, store, options):
    Y = Y.astype("f4")
    stored, expected = store(Y), psc.PSC(4, **options).fit(Y)
    model = psc.PSC(4, **options).fit(stored)
    assert_allclose(model.alpha_, expected.alpha_, atol=1e-9)
    assert_array_equal(model.support_, expected.support_)
    assert_allclose(model.transform(stored), expected.transform(Y), atol=1e-9)
    if not options:
        assert_allclose(model.certify(stored).lower_bound, expected.certify(Y).lower_bound)


def test_errors_count_samples_across_blocks(Y, store):
    Y[33] *= 2
    with pytest.raises(ValueError, match="Sample 33 "):
        psc.PSC(4).fit(store(Y))


@pytest.mark.parametrize("rank", [2, 9, 17, 80])
def test_iterative_pca_agrees_with_the_dense_one(rng, monkeypatch, rank):
    Y = frames(rng, 80, rank) @ frames(rng, 100, rank, 2)
    dense = psc.PSC(4, solver="none").fit(Y)
    monkeypatch.setattr(spectrum, "DENSE_LIMIT", 10)
    model = psc.PSC(4, solver="none").fit(Y)
    assert_allclose(model.singular_values_, dense.singular_values_[:4], atol=1e-6)
    assert span_gap(model.alpha_pca_, dense.alpha_pca_[:, :rank]) < 1e-5


def test_video_sized_data_fits_and_certifies_in_300_mb():
    Y, _ = noisy_frames(23, 25_920, 30, 4, 0.3, random_state=0)
    assert peak_bytes(lambda: psc.PSC(20).fit(Y).certify(Y)) < 100e6


def test_no_square_array_when_both_sides_are_large():
    Y, _ = noisy_frames(2500, 2500, 3, 1, 0.3, random_state=0)
    assert peak_bytes(lambda: psc.PSC(3).fit(Y)) < 8 * 2500**2 / 4


def test_a_mapped_file_is_read_in_blocks(tmp_path):
    Y, _ = noisy_frames(500, 100, 4, 2, 0.3, random_state=0)
    np.save(tmp_path / "Y.npy", np.tile(Y, (100, 1, 1)))
    mapped = np.load(tmp_path / "Y.npy", mmap_mode="r")
    assert peak_bytes(lambda: psc.PSC(4).fit(mapped).transform(mapped)) < mapped.nbytes / 4


@pytest.fixture()
def client():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def counting(Y, folder):
    """Y in Dask, leaving a file behind each time that a chunk is computed."""
    array = pytest.importorskip("dask.array")

    def compute(chunk):
        tempfile.NamedTemporaryFile(dir=folder, delete=False).close()  # noqa: SIM115
        return chunk

    return array.from_array(Y, (10, -1, -1)).map_blocks(compute, meta=Y[:0])


def test_a_small_dask_array_is_computed_once(Y, model, tmp_path):
    assert_allclose(psc.PSC(4).fit(counting(Y, tmp_path)).alpha_, model.alpha_, atol=1e-9)
    assert len(list(tmp_path.iterdir())) == 4


def test_a_cluster_keeps_a_larger_one(Y, tmp_path, client, monkeypatch):
    monkeypatch.setattr("psc._data.dask._PERSIST_BYTES", 0)
    weights, options = np.arange(40) % 3, {"trim": 0.2, "random_state": 0}
    found = psc.PSC(4, **options).fit(counting(Y, tmp_path), sample_weight=weights)
    expected = psc.PSC(4, **options).fit(Y, sample_weight=weights)
    assert_allclose(found.alpha_, expected.alpha_, atol=1e-6)
    assert len(list(tmp_path.iterdir())) == 4


def test_a_dask_array_too_large_to_keep_stays_lazy(Y, model, tmp_path, monkeypatch):
    pytest.importorskip("dask")
    monkeypatch.setattr("psc._data.dask._PERSIST_BYTES", 0)
    assert_allclose(psc.PSC(4).fit(counting(Y, tmp_path)).alpha_, model.alpha_, atol=1e-9)
    assert len(list(tmp_path.iterdir())) > 4


def test_an_hdf5_dataset_is_read_in_blocks(Y, tmp_path):
    with pytest.importorskip("h5py").File(tmp_path / "Y.h5", "w") as file:
        file["Y"] = np.tile(Y, (10_000, 1, 1))
        assert peak_bytes(lambda: psc.PSC(2).fit(file["Y"])) < file["Y"].nbytes / 2


@pytest.mark.parametrize("N", [60, 2500])
def test_wide_stored_data_keeps_every_singular_value(store, N, monkeypatch):
    Y, _ = noisy_frames(8, N, 4, 2, 0.5, random_state=0)
    stored, expected = store(Y), psc.PSC(4).fit(Y)
    if dask_inside(stored) is not None:
        stored = pytest.importorskip("dask.array").from_array(Y, (4, -1, -1))
    monkeypatch.setattr(spectrum, "_BATCH_BYTES", (3 * Y[0].nbytes,) * 2)
    model = psc.PSC(4).fit(stored)
    assert_allclose(model.alpha_, expected.alpha_, atol=1e-6)
    assert_allclose(model.singular_values_, expected.singular_values_)


@pytest.mark.parametrize("faults", list(permutations(["masked", "NaN", "orthonormal"], 2)))
@pytest.mark.parametrize("places", [(17, 18), (5, 38)])
def test_the_first_bad_sample_is_named_on_every_route(Y, store, faults, places, request):
    Y = np.ma.array(Y, mask=False)
    for fault, place in zip(faults, places, strict=True):
        Y[place, 0, 0] = {"masked": np.ma.masked, "NaN": np.nan, "orthonormal": 2}[fault]
    has_masks = request.node.callspec.params["store"] in ("disk", "sliceable", "dask")
    for data in [Y, list(Y), *([store(Y)] if has_masks or "masked" not in faults else [])]:
        with pytest.raises(ValueError, match=f"Sample {places[0]} .*{faults[0]}"):
            psc.PSC(4).fit(data)


def test_advice_works_on_the_object_that_was_passed(Y, model, store):
    scope = {"np": np, "psc": psc, "Y": store(Y.transpose(1, 2, 0).copy())}
    assert_allclose(psc.orthonormalize(store(2 * Y)), Y, atol=1e-12)
    with pytest.raises(ValueError, match="would fit") as caught:
        psc.PSC(4).fit(scope["Y"])
    cured = eval(re.search(r"order: (.*) would fit", str(caught.value))[1], scope)
    assert_allclose(psc.PSC(4).fit(cured).alpha_, model.alpha_, atol=1e-9)


def test_frames_are_made_from_stored_arrays(Y, store):
    for found in (
        psc.frames.from_symmetric(store(Y @ Y.mT), 2),
        psc.frames.from_projectors(store(Y @ Y.mT)),
        psc.frames.from_samples(store(Y.mT * [[2], [1]]), 2),
    ):
        assert psc.grassmann_distance(found, Y).max() < 1e-9


@pytest.mark.skipif(os.name == "nt", reason="Windows has no control groups")
@pytest.mark.parametrize(
    ("membership", "file"),
    [
        ("0::/", "memory.max"),
        ("0::/slurm/job/step", "slurm/job/memory.max"),
        ("4:memory:/docker/abc\n3:cpu:/", "memory/memory.limit_in_bytes"),
        ("4:memory:/slurm/job", "memory/slurm/job/memory.limit_in_bytes"),
    ],
)
def test_the_memory_guard_reads_control_groups(tmp_path, monkeypatch, membership, file):
    (tmp_path / "own").write_text(membership, encoding="utf-8")
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / file).write_text("500000000\n", encoding="utf-8")
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "own")
    with pytest.raises(MemoryError, match="there are 0.5 GB"):
        psc.pairwise_distances(np.ones((10_000, 1)))


@pytest.mark.parametrize("lazy", [False, True])
def test_wide_data_that_is_mostly_zero_is_proved_in_its_span(rng, lazy, monkeypatch):
    narrow = psc.orthonormalize(rng.random((20, 200)) < 0.2)
    wide = np.pad(narrow, [(0, 0), (0, 250_000)])
    wide = pytest.importorskip("dask.array").from_array(wide, (5, -1)) if lazy else wide
    monkeypatch.delattr(bound, "_without_the_matrix")
    found, wanted = (psc.PSC(3, search="global", random_state=0).fit(Y) for Y in (wide, narrow))
    assert_allclose(found.certify(wide).lower_bound, wanted.certify(narrow).lower_bound, rtol=1e-3)
    assert_allclose(found.mse_, wanted.mse_, rtol=1e-3)


def test_sparse_data_descends_as_it_is_and_is_bounded_in_its_span(rng, monkeypatch):
    Y = np.pad(psc.orthonormalize(rng.random((330, 40)) < 0.3), [(0, 0), (0, 3000)])
    monkeypatch.delattr(bound, "_without_the_matrix")
    model = psc.PSC(2, search="global", random_state=0).fit(Y)
    assert_allclose(model.mse_, -model.score(Y))
    assert model.certify(Y).lower_bound <= model.mse_ <= psc.PSC(2).fit(Y).mse_


def test_iterating_for_the_leading_vectors_changes_no_answer(rng, monkeypatch):
    Y, _ = noisy_frames(200, 60, 3, 1, 0.05, random_state=rng)
    Y = psc.orthonormalize(Y + 0.01 * rng.standard_cauchy((200, 1, 1)) * rng.normal(size=Y.shape))
    answers = []
    for pays in (False, True):
        monkeypatch.setattr(spectrum, "_iterating_pays", lambda *_, pays=pays, **__: pays)
        model = psc.PSC(3, init="ransac", solver="none", random_state=0).fit(Y)
        answers.append([*model.support_, *model.alpha_.flat, *psc.grassmann_mean(Y).flat])
    assert_allclose(*answers, atol=1e-6)


def test_a_warm_start_is_not_trusted_for_being_an_eigenvector(monkeypatch):
    monkeypatch.setattr(spectrum, "_iterating_pays", lambda *_, **__: True)
    data = read(np.eye(400)[[0] * 4 + [1] * 5])
    found = spectrum.Spectrum(data, 1, only_leading=True, near=np.eye(400, 1)).leading(1)
    assert abs(found[1, 0]) == pytest.approx(1)


def test_an_allocation_that_fails_is_explained(Y, model, monkeypatch):
    monkeypatch.setattr("psc._data.samples.to_rows", lambda _: np.empty(2**58))
    for call in (model.fit, model.transform, model.certify, psc.grassmann_mean, psc.orthonormalize):
        with pytest.raises(MemoryError, match="too little memory.*fewer samples"):
            call(Y)
