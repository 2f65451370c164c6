"""One rule at every entry point: the same labels are matched, and a doubtful case is refused."""

import pickle
from datetime import timedelta, timezone

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from oracles import frames, peak_bytes

import psc
from psc.frames import from_projectors, from_samples, from_shapes, from_symmetric, from_video

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NAMES = list("abcdefghi")
ORDER = [3, 0, 8, 1, 5, 2, 7, 6, 4]
RNG = np.random.default_rng(0)
FRAMES, ALPHA = frames(RNG, 12, 9, 2), frames(RNG, 9, 3)
LINES, WEIGHTS = FRAMES[:, :, 0], np.arange(1.0, 10)
MATRICES = FRAMES @ FRAMES.mT


def in_pandas(values, names, *axes):
    if values.ndim == 1:
        return pd.Series(values, names)
    return pd.DataFrame(values, *(names if axis in axes else None for axis in (0, 1)))


def in_xarray(values, names, *axes):
    dims = ["first", "second"][: values.ndim]
    return xr.DataArray(values, dims=dims, coords={dims[axis]: names for axis in axes})


def listed(samples, a, b, *axes):
    return [(b if i % 2 else a)(sample, *axes) for i, sample in enumerate(samples)]


# `a` and `b` each label some axes of an array. `b` also puts them in another order.
ENTRY_POINTS = {
    "vectors": lambda a, b: psc.PSC(3).fit_transform(listed(LINES, a, b, 0)),
    "frames": lambda a, b: psc.PSC(3).fit_transform(listed(FRAMES, a, b, 0)),
    "orthonormalize": lambda a, b: psc.orthonormalize(listed(FRAMES, a, b, 0)),
    "mean": lambda a, b: psc.frechet_mean(listed(FRAMES, a, b, 0)),
    "project": lambda a, b: psc.project(b(ALPHA, 0), a(LINES, 1)),
    "error": lambda a, b: psc.projection_error(b(ALPHA, 0), listed(FRAMES, a, a, 0)),
    "init": lambda a, b: psc.PSC(3, init=b(ALPHA, 0), solver="none").fit(a(LINES, 1)).alpha_,
    "held out": lambda a, b: psc.error_curve(a(LINES, 1), [3], held_out=listed(LINES, b, b, 0)),
    "pairwise": lambda a, b: psc.pairwise_distances(a(LINES, 1), listed(LINES, b, b, 0)),
    "distance": lambda a, b: psc.frame_distance(a(FRAMES[0], 0), b(FRAMES[1], 0)),
    "angles": lambda a, b: psc.principal_angles(a(LINES[0], 0), b(FRAMES[1], 0)),
    "stack": lambda a, b: psc.grassmann_distance(listed(FRAMES, a, a, 0), b(FRAMES[1], 0)),
    "fit's weights": lambda a, b: psc.PSC(3).fit(a(LINES[:9], 0), None, b(WEIGHTS, 0)).alpha_,
    "score's": lambda a, b: psc.PSC(3).fit(LINES).score(a(LINES[:9], 0), None, b(WEIGHTS, 0)),
    "proof's": lambda a, b: psc.PSC(3).fit(LINES).certify(a(LINES[:9], 0), b(WEIGHTS, 0)).mse,
    "curve's": lambda a, b: psc.error_curve(a(LINES[:9], 0), [3], sample_weight=b(WEIGHTS, 0)),
    "mean's": lambda a, b: psc.grassmann_mean(a(LINES[:9], 0), b(WEIGHTS, 0)),
    "shapes": lambda a, b: from_shapes(listed(FRAMES, a, b, 0)),
    "video": lambda a, b: from_video(listed(FRAMES, a, b, 0), 2),
}
BY_COLUMN = {  # between tables, these want the same names
    "sets": lambda a, b: from_samples(listed(FRAMES.mT * [[2], [1]], a, b, 1), 1),
    "sets of Series": lambda a, b: from_samples([listed(LINES, x, x, 0) for x in (a, b)], 2),
    "matrices": lambda a, b: from_symmetric(listed(FRAMES * [2, 1] @ FRAMES.mT, a, b, 0, 1), 1),
    "projectors": lambda a, b: psc.grassmann_mean(from_projectors(listed(MATRICES, a, b, 0, 1))),
}
each_library = pytest.mark.parametrize("wrap", [in_pandas, in_xarray])


def labeller(wrap, names, order=range(9)):
    def label(values, *axes):
        for axis in axes:
            values = values.take(order, axis)
        return wrap(values, [names[i] for i in order], *axes)

    return label


def plain(values, *_):
    return values


@each_library
@pytest.mark.parametrize("name", ENTRY_POINTS | BY_COLUMN)
def test_the_same_labels_in_another_order_are_matched(name, wrap):
    call = (ENTRY_POINTS | BY_COLUMN)[name]
    found = call(labeller(wrap, NAMES), labeller(wrap, NAMES, ORDER))
    assert_allclose(found, call(plain, plain), atol=1e-9)


IDS, HOURS = range(100, 109), pd.date_range("2020-01-01", periods=9, freq="h", tz="UTC")
DAYS, JAPAN = pd.date_range("2030-01-01", periods=9), timezone(timedelta(hours=9))
DATES = {
    "timestamps": DAYS,
    "dates": DAYS.date,
    "periods": DAYS.to_period("D"),
    "text": DAYS.strftime("%Y-%m-%d"),
    "long text": DAYS.strftime("%Y-%m-%dT%H:%M:%S.000000000"),
    "local midnight": DAYS.tz_localize(JAPAN),
    "text in UTC": DAYS.strftime("%Y-%m-%dT%H:%M:%SZ"),
}
MONTHS = pd.period_range("2030-01", periods=9, freq="M")
WITH_A_GAP = pd.array([*NAMES[:8], pd.NA], "string")


@pytest.mark.parametrize(
    ("wrap", "first", "second"),
    [
        (in_pandas, IDS, np.array(IDS, float)),
        (in_xarray, np.array(IDS, "float32"), IDS),
        (in_pandas, list(map(str, IDS)), np.array(IDS, float)),
        (in_pandas, HOURS, HOURS.tz_convert(JAPAN)),
        (in_pandas, [(i, "a") for i in IDS], [(float(i), "a") for i in IDS]),
        (in_xarray, DAYS, DATES["text"]),
        (in_pandas, [(day, "a") for day in DAYS], [(day, "a") for day in DATES["text"]]),
        (in_pandas, WITH_A_GAP, WITH_A_GAP),
    ],
    ids=["floats", "in xarray", "texts", "time zones", "pairs", "dates", "dated pairs", "NA"],
)
@pytest.mark.parametrize("name", ENTRY_POINTS | BY_COLUMN)
def test_equal_labels_of_different_types_are_matched(name, wrap, first, second):
    call = (ENTRY_POINTS | BY_COLUMN)[name]
    found = call(labeller(wrap, first), labeller(wrap, second, ORDER))
    assert_allclose(found, call(plain, plain), atol=1e-9)


@pytest.mark.parametrize("first", DATES)
@pytest.mark.parametrize("second", DATES)
def test_a_date_is_the_same_label_however_it_is_held(first, second):
    a, b = labeller(in_pandas, DATES[first]), labeller(in_pandas, DATES[second], ORDER)
    weighted = ENTRY_POINTS["fit's weights"]
    assert_allclose(weighted(a, b), weighted(plain, plain), atol=1e-9)
    model = psc.PSC(3).fit(a(LINES, 1))
    in_order = labeller(in_pandas, DATES[second])(LINES, 1)
    assert_allclose(model.transform(in_order), model.transform(LINES))
    with pytest.raises(ValueError, match="in the same order"):
        model.transform(b(LINES, 1))


@pytest.mark.parametrize(
    "times",
    [
        pd.date_range("2030-01-01", periods=9, freq="ns"),
        pd.date_range("2030-01-01", periods=9, freq="h"),
        [f"2030-02-{day}" for day in range(22, 31)],
    ],
    ids=["nanoseconds", "hours", "a calendar of 360 days"],
)
def test_times_that_differ_stay_different_labels(times):
    weighted = ENTRY_POINTS["fit's weights"]
    texts = labeller(in_pandas, list(map(str, times)), ORDER)
    assert_allclose(weighted(labeller(in_pandas, times), texts), weighted(plain, plain))
    with pytest.raises(ValueError, match="lacks .*, and adds 'b'"):
        weighted(labeller(in_pandas, times), labeller(in_pandas, [times[0], *NAMES[1:]]))


@each_library
@pytest.mark.parametrize("kinds", [(int, float), (float, int)])
def test_a_model_knows_its_labels_as_another_type(wrap, kinds):
    fitted, later = (np.array(IDS, kind) for kind in kinds)
    model = psc.PSC(3).fit(labeller(wrap, fitted)(LINES, 1))
    assert_allclose(model.transform(labeller(wrap, later)(LINES, 1)), model.transform(LINES))
    with pytest.raises(ValueError, match="in the same order"):
        model.transform(labeller(wrap, later, ORDER)(LINES, 1))


@pytest.mark.parametrize("name", ENTRY_POINTS | BY_COLUMN)
def test_the_default_index_is_no_labels(name):
    call, default = (ENTRY_POINTS | BY_COLUMN)[name], labeller(in_pandas, range(9))
    assert_allclose(call(labeller(in_pandas, NAMES), default), call(plain, plain), atol=1e-9)
    assert_allclose(call(default, labeller(in_pandas, NAMES)), call(plain, plain), atol=1e-9)


@each_library
@pytest.mark.parametrize(
    ("first", "second", "fault"),
    [
        (NAMES, "bcdefghij", "lacks 'a', and adds 'j'"),
        (NAMES, "IHGFEDCBA", "lacks 'a', and adds 'I'"),
        (NAMES, [f"sub-{name}" for name in NAMES], "lacks 'a', and adds 'sub-a'"),
        (range(1, 10), [f"{i:03}" for i in range(1, 10)], "lacks 1, and adds '001'"),
        (MONTHS, MONTHS.to_timestamp(), "lacks Period"),
        ("aabcdefgh", "hgfedcbaa", "'a' repeats"),
    ],
    ids=["overlap", "case", "prefix", "zeros", "months", "repeats"],
)
@pytest.mark.parametrize("name", ENTRY_POINTS | BY_COLUMN)
def test_labels_that_disagree_are_refused_by_the_first_difference(name, first, second, fault, wrap):
    with pytest.raises(ValueError, match=f"{fault}.*by position, pass plain arrays"):
        (ENTRY_POINTS | BY_COLUMN)[name](labeller(wrap, first), labeller(wrap, second))


@pytest.mark.parametrize("name", ENTRY_POINTS | BY_COLUMN)
def test_one_mistyped_id_among_the_first_numbers_is_refused(name):
    a, b = labeller(in_named_pandas, range(9)), labeller(in_named_pandas, [*range(8), 80], ORDER)
    with pytest.raises(ValueError, match="lacks 8, and adds 80"):
        (ENTRY_POINTS | BY_COLUMN)[name](a, b)


def in_named_pandas(values, names, *axes):
    return in_pandas(values, pd.Index(names, name="id"), *axes)


def in_unnamed_xarray(values, names, *axes):
    """What xarray makes of a table whose index has no name."""
    return xr.DataArray(in_pandas(values, names, *axes))


@pytest.mark.parametrize("wrap", [in_pandas, in_unnamed_xarray])
@pytest.mark.parametrize("second", [range(9), ORDER[::-1]], ids=["in order", "shuffled"])
@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_row_numbers_are_refused_with_both_cures(name, start, second, wrap):
    a, b = (labeller(wrap, [i + start for i in numbers]) for numbers in (ORDER, second))
    for pair in [(a, b), (b, a)]:
        with pytest.raises(ValueError, match="row numbers.*name both indexes.*plain arrays"):
            ENTRY_POINTS[name](*pair)


@pytest.mark.parametrize("wrap", [in_named_pandas, in_xarray])
@pytest.mark.parametrize("numbers", [range(9), ORDER[::-1]], ids=["in order", "shuffled"])
@pytest.mark.parametrize("name", ENTRY_POINTS | BY_COLUMN)
def test_named_indexes_are_matched_whatever_numbers_they_hold(name, numbers, wrap):
    call = (ENTRY_POINTS | BY_COLUMN)[name]
    found = call(labeller(wrap, numbers), labeller(wrap, numbers, ORDER))
    assert_allclose(found, call(plain, plain), atol=1e-9)


@pytest.mark.parametrize(
    ("name", "wrap", "numbers"),
    [
        ("shapes", in_pandas, range(2, 11)),
        ("shapes", in_named_pandas, ORDER),
        ("sets", in_pandas, range(9)),
        ("matrices", in_pandas, ORDER),
    ],
    ids=["from two", "one index is named", "columns", "shuffled columns"],
)
def test_numbers_that_are_not_row_numbers_are_matched(name, wrap, numbers):
    call = (ENTRY_POINTS | BY_COLUMN)[name]
    found = call(labeller(wrap, numbers), labeller(in_pandas, numbers, ORDER))
    assert_allclose(found, call(plain, plain), atol=1e-9)


def test_tables_that_were_each_sorted_by_a_key_are_not_reordered(rng):
    table = pd.DataFrame(LINES[:9]).assign(key=NAMES, weight=WEIGHTS * (WEIGHTS > 3))
    files = [table.iloc[rng.permutation(9)].reset_index(drop=True) for _ in range(2)]
    data, weights = (file.sort_values("key") for file in files)
    with pytest.raises(ValueError, match="row numbers"):
        psc.PSC(3).fit(data[list(range(9))], sample_weight=weights.weight)
    model = psc.PSC(3).fit(data[list(range(9))], sample_weight=weights.weight.to_numpy())
    assert model.support_.tolist() == [False] * 3 + [True] * 6


@pytest.mark.parametrize("age", ["today's", "older"])
def test_a_model_knows_row_numbers_from_a_named_index(age, tmp_path):
    def data(wrap, numbers):
        return [wrap(line, numbers) for line in LINES]

    def fitted(wrap):
        psc.PSC(3).fit(data(wrap, ORDER)).save(tmp_path / "model")
        model = psc.load(tmp_path / "model")
        if age == "older":
            del model._index
        return pickle.loads(pickle.dumps(model))

    model = fitted(in_pandas)
    assert_allclose(model.transform(data(in_pandas, ORDER)), model.transform(LINES))
    with pytest.raises(ValueError, match="row numbers"):
        model.transform(data(in_pandas, ORDER[::-1]))
    with pytest.raises(ValueError, match="same labels in the same order"):
        fitted(in_named_pandas).transform(data(in_named_pandas, ORDER[::-1]))


@each_library
@pytest.mark.parametrize("as_list", [False, True])
def test_a_model_remembers_its_labels_in_its_file_too(wrap, as_list, tmp_path):
    def data(*labels):
        label = labeller(wrap, *labels)
        return listed(LINES, label, label, 0) if as_list else label(LINES, 1)

    psc.PSC(3).fit(data(NAMES)).save(tmp_path / "model")
    model = psc.load(tmp_path / "model")
    assert model.score(data(NAMES)) == model.score(LINES)
    assert hasattr(model, "feature_names_in_") == (wrap is in_pandas and not as_list)
    with pytest.raises(ValueError, match="column 'd' where .* 'a'"):
        model.transform(data(NAMES, ORDER))


@each_library
@pytest.mark.parametrize("later", [in_pandas, in_xarray])
def test_a_model_refuses_other_labels_than_its_own(wrap, later):
    model = psc.PSC(3).fit(wrap(LINES, np.arange(400.0, 409), 1))
    with pytest.raises(ValueError, match="fitted to: it lacks '400.0', and adds 500.0"):
        model.score(later(LINES, np.arange(500.0, 509), 1))


def test_reduced_columns_are_matched_on_the_way_back():
    model = psc.PSC(3).set_output(transform="pandas").fit(LINES)
    assert_allclose(
        model.inverse_transform(model.transform(LINES).iloc[:, ::-1]), model.project(LINES)
    )


@pytest.mark.parametrize("labelled", [[], [1]])
def test_named_dimensions_in_another_order_are_matched(labelled):
    square = in_xarray(MATRICES[0] + MATRICES[1][::-1], NAMES, *labelled)
    assert_allclose(*from_samples([square, square.T], 1))
    assert_allclose(*psc.orthonormalize([square + np.eye(9), (square + np.eye(9)).T]))
    turned, unturned = (from_video([square, -x], 1, window=2) for x in (square.T, square))
    assert_allclose(turned, unturned)


@each_library
@pytest.mark.parametrize("odd", ["no coordinates", "the default index"])
@pytest.mark.parametrize(
    ("call", "samples", "axes"),
    [
        (lambda sets: from_samples(sets, 1), FRAMES.mT * [[2], [1]], [1]),
        (lambda matrices: from_symmetric(matrices, 1), FRAMES * [2, 1] @ FRAMES.mT, [0, 1]),
        (psc.orthonormalize, FRAMES, [0]),
        (lambda images: from_video(images, 2), FRAMES, [0]),
    ],
    ids=["sets", "matrices", "frames", "video"],
)
def test_a_first_sample_with_no_labels_leaves_the_rest_matched(call, samples, axes, odd, wrap):
    first = in_pandas(samples[0], range(9), *axes)
    if odd == "no coordinates":
        first = xr.DataArray(samples[0], dims=["first", "second"])
    rest = listed(samples[1:], labeller(wrap, NAMES), labeller(wrap, NAMES, ORDER), *axes)
    assert_allclose(call([first, *rest]), call(samples), atol=1e-9)


def test_stacks_are_matched_on_every_axis_that_is_paired():
    coordinates = {"who": NAMES, "site": NAMES, "column": ["x", "y"]}
    stack = xr.DataArray(FRAMES[:9], coordinates)
    for other in (stack[::-1, ORDER, ::-1], stack.transpose("site", "who", "column")):
        assert_allclose(psc.frame_distance(stack, other), 0, atol=1e-12)
    assert_allclose(psc.pairwise_distances(stack, stack[:, :, ::-1]).diagonal(), 0, atol=1e-12)
    with pytest.raises(ValueError, match="lacks 'i', and adds 'a'"):
        psc.frame_distance(stack[1:], stack[:-1])
    wanted = psc.frame_distance(FRAMES[:9], FRAMES[:1])
    assert_allclose(psc.frame_distance(stack, stack[:1]), wanted)


def test_the_columns_of_bases_are_not_paired_and_those_of_frames_are():
    tables = [pd.DataFrame(y, NAMES, [f"{i}a", f"{i}b"]) for i, y in enumerate(FRAMES)]
    assert_allclose(psc.grassmann_mean(tables), psc.grassmann_mean(FRAMES))
    assert_allclose(psc.grassmann_distance(*tables[:2]), psc.grassmann_distance(*FRAMES[:2]))
    for call in (lambda: psc.frechet_mean(tables), lambda: psc.frame_distance(*tables[:2])):
        with pytest.raises(ValueError, match="lacks '0a', and adds '1a'"):
            call()


def test_axes_with_other_names_are_refused():
    one = xr.DataArray(LINES[:9], dims=("time", "site"))
    with pytest.raises(ValueError, match="axes of Set 1.* lacks 'time', and adds 'trial'"):
        from_samples([one, one.T.rename(time="trial")], 1)


def test_a_matrix_has_its_rows_matched_to_its_columns():
    wanted = from_projectors(MATRICES)
    tables = [pd.DataFrame(matrix, NAMES, NAMES).iloc[ORDER] for matrix in MATRICES]
    stack = xr.DataArray(MATRICES, dims=("who", "i", "j"), coords={"i": NAMES, "j": NAMES})
    for given in (tables, stack[:, ORDER]):
        assert_allclose(psc.grassmann_distance(from_projectors(given), wanted), 0, atol=1e-9)
    with pytest.raises(ValueError, match="rows of projectors.0. cannot be matched"):
        from_projectors([table.add_prefix("X") for table in tables])


def test_an_arrow_table_keeps_the_index_that_pandas_gave_it():
    arrow = pytest.importorskip("pyarrow")
    table = arrow.Table.from_pandas(in_pandas(LINES[:9], NAMES, 0))
    found = psc.grassmann_mean(table, pd.Series(WEIGHTS, NAMES).iloc[ORDER])
    assert_allclose(found, psc.grassmann_mean(LINES[:9], WEIGHTS))


def test_index_levels_in_another_order_are_refused():
    index = pd.MultiIndex.from_product([range(3)] * 2, names=["who", "trial"])
    weights = pd.Series(WEIGHTS, index).swaplevel().sort_index()
    with pytest.raises(ValueError, match="index levels of Y in another order"):
        psc.grassmann_mean(pd.DataFrame(LINES[:9], index), weights)


def long_table():
    """A row for each sample and site, shuffled, so that no two groups have one order."""
    index = pd.MultiIndex.from_product([range(100, 112), NAMES], names=["who", "site"])
    table = pd.DataFrame(FRAMES.reshape(-1, 2), index, ["x", "y"])
    return pd.concat([table[:9], table[9:].sample(frac=1, random_state=0)])


@pytest.mark.parametrize(
    "group",
    [
        lambda table: table.groupby("who"),
        lambda table: table.groupby(["who"]),
        lambda table: table.reset_index("who").groupby("who"),
        lambda table: table.sort_index().reset_index("site", drop=True).groupby(level=0),
        lambda table: table.sort_index().reset_index().groupby("who")[["x", "y"]],
    ],
    ids=["a level", "a list of keys", "a column", "the index", "row numbers"],
)
def test_a_groupby_has_its_keys_and_its_rows_for_labels(group):
    grouped, weights = group(long_table()), pd.Series(np.arange(12.0), range(100, 112))
    wanted = psc.PSC(3).fit(FRAMES, sample_weight=weights.to_numpy())
    assert_allclose(psc.PSC(3).fit(grouped, sample_weight=weights[::-1]).alpha_, wanted.alpha_)
    with pytest.raises(ValueError, match="lacks 100, and adds 112"):
        psc.PSC(3).fit(grouped, sample_weight=weights.rename({100: 112}))


def test_a_groupbys_rows_are_held_to_the_models_coordinates():
    table = long_table().sort_index()
    model = psc.PSC(3).fit(table["x"].groupby("who"))
    assert_allclose(model.alpha_, psc.PSC(3).fit(LINES).alpha_)
    with pytest.raises(ValueError, match="column 'i' where .* 'a'"):
        model.score(table["x"][::-1].groupby("who"))
    curve = psc.error_curve(table.groupby("who"), [3], held_out=table[::-1].groupby("who"))
    assert_allclose(curve, psc.error_curve(FRAMES, [3]))


@pytest.mark.parametrize("wrap", [in_pandas, in_xarray, in_named_pandas])
def test_a_labelled_start_keeps_its_labels_in_the_file(wrap, tmp_path):
    table = in_pandas(LINES, NAMES, 1)
    model = psc.PSC(3, init=labeller(wrap, NAMES, ORDER)(ALPHA, 0), solver="none").fit(table)
    model.save(tmp_path / "model")
    assert_allclose(psc.load(tmp_path / "model").fit(table).alpha_, model.alpha_)


def test_landmarks_come_in_groups_or_with_x_and_y_exchanged():
    shapes = [pd.DataFrame(points, columns=["x", "y"]) for points in FRAMES[:2]]
    long = pd.concat([shape.assign(who=i) for i, shape in enumerate(shapes)], ignore_index=True)
    for given in (long.groupby("who"), [shapes[0], shapes[1][["y", "x"]]]):
        assert_allclose(from_shapes(given), from_shapes(FRAMES[:2]))


@pytest.mark.parametrize("other", ["Zo\u00eb", " zo\u00eb\u00a0", "zoe\u0308"])
def test_one_group_spelled_in_two_ways_is_refused(other):
    table = pd.DataFrame(FRAMES[0][:6]).assign(who=["zo\u00eb"] * 3 + [other] * 3, day=1)
    for call in (
        lambda: from_samples(table.groupby(["who", "day"]), 1),
        lambda: from_samples({"zo\u00eb": LINES, other: LINES}, 1),
        lambda: from_shapes(table.drop(columns="day").groupby("who")),
    ):
        with pytest.raises(ValueError, match="make two samples"):
            call()


def test_the_sets_of_a_mapping_on_disk_are_read_one_at_a_time(rng, tmp_path):
    sets = rng.normal(size=(40, 2000, 10))
    np.savez(tmp_path / "sets.npz", *sets)
    with np.load(tmp_path / "sets.npz") as archive:
        assert peak_bytes(lambda: from_samples(archive, 2)) < sets.nbytes / 3
