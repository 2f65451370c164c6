"""Tables from pandas, polars and Arrow."""

from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import psc
from psc.frames import from_samples, from_symmetric


@pytest.fixture(params=["pandas", "nullable", "polars", "arrow"])
def table(request):
    """A function from a dict of columns to a table."""
    return {
        "pandas": lambda: pd.DataFrame,
        "nullable": lambda: lambda columns: pd.DataFrame(columns).convert_dtypes(),
        "polars": lambda: pytest.importorskip("polars").DataFrame,
        "arrow": lambda: pytest.importorskip("pyarrow").table,
    }[request.param]()


@pytest.fixture
def columns(Y):
    return {f"probe {i}": Y[:, i, 0].tolist() for i in range(9)}


def backwards(columns):
    return dict(reversed(columns.items()))


def grouped(table, key):
    return (table.groupby if isinstance(table, pd.DataFrame) else table.group_by)(key)


def test_only_names_reach_the_model_file(Y, table, columns, tmp_path):
    model = psc.PSC(3).fit(table(columns))
    assert_allclose(model.alpha_, psc.PSC(3).fit(Y[:, :, 0]).alpha_)
    model.save(tmp_path / "m")
    with np.load(tmp_path / "m") as archive:
        assert f"{Y[0, 0, 0]:.4f}"[:-1] not in str(archive["psc_header"])
    loaded = psc.load(tmp_path / "m")
    assert loaded.feature_names_in_.tolist() == list(columns)
    assert loaded.transform(table({k: v[:5] for k, v in columns.items()})).shape == (5, 3)
    with pytest.raises(ValueError, match="column 'probe 8' where"):
        loaded.transform(table(backwards(columns)))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["101"] * 40, "'gamma' .* row 0 holds text, '101'"),
        (["0.5"] * 17 + ["n.a."] * 23, "'gamma' .* row 17 holds text, 'n.a.'"),
        ([0.5] * 17 + [None] * 23, "row 17 of column 'gamma' is empty"),
        ([1] * 17 + [None] * 23, "row 17 of column 'gamma' is empty"),
        ([0.5] * 17 + [np.inf] * 23, "row 17 of column 'gamma' is inf"),
        ([date(2020, 1, 1)] * 40, "'gamma' .* row 0 holds a date"),
    ],
)
def test_a_bad_cell_is_located(table, columns, cells, message):
    bad = table(columns | {"gamma": cells})
    for call in (psc.GrassmannPSC(2).fit, psc.orthonormalize, lambda t: from_samples([t], 2)):
        with pytest.raises((TypeError, ValueError), match=message):
            call(bad)


def test_tables_in_one_call_are_matched_by_name(table, columns):
    first, second = table(columns), table(backwards(columns))
    assert_allclose(*from_samples([first, second], 2))
    assert_allclose(psc.pairwise_distances(first, second).diagonal(), 0, atol=1e-12)
    assert_allclose(psc.error_curve(first, [3], held_out=second), psc.error_curve(first, [3]))
    renamed = table({name.replace("8", "9"): cells for name, cells in columns.items()})
    with pytest.raises(ValueError, match=r"Set 1 .* lacks 'probe 8', and adds 'probe 9'"):
        from_samples([first, renamed], 2)


def test_labelled_matrices_are_matched_by_name(table, columns):
    matrices = [pd.DataFrame(c).corr().to_dict("list") for c in (columns, backwards(columns))]
    assert_allclose(*from_symmetric(list(map(table, matrices)), 2), atol=1e-10)


@pytest.mark.parametrize("keys", [[7, 3, 5, 1], ["107", "103", "105", "101"]])
def test_a_groupby_loses_its_key_column_and_is_in_key_order(Y, table, columns, keys):
    found = from_samples(grouped(table(columns | {"who": keys * 10}), "who"), 2)
    assert_allclose(found, from_samples([Y[i::4, :, 0] for i in (3, 1, 2, 0)], 2))


def test_the_group_at_fault_is_named(Y, table, columns):
    whole = table(columns | {"who": ["ann"] * 39 + ["bob"]})
    for sets in (grouped(whole, "who"), {"ann": Y[:39, :, 0], "bob": Y[39:, :, 0]}):
        with pytest.raises(ValueError, match="Group 'bob' spans only 1"):
            from_samples(sets, 2)
    with pytest.raises(TypeError, match="one table. Group its rows"):
        from_samples(whole, 2)


def test_what_only_pandas_can_hold(Y, columns):
    table, expected = pd.DataFrame(columns), psc.PSC(3).fit(Y[:, :, 0]).alpha_
    for odd in (table.astype(object), table.set_axis([0] * 9, axis=1), table.map(Decimal)):
        assert_allclose(psc.PSC(3).fit(odd).alpha_, expected)
    with pytest.raises(TypeError, match="'site' .* categories"):
        psc.GrassmannPSC(3).fit(table.assign(site=pd.Categorical([1, 2] * 20)))
    table.iloc[25, 2] = np.nan
    with pytest.raises(ValueError, match=r"row 5 \(labelled 25\) of column 'probe 2'"):
        psc.PSC(3).fit(table[20:])


def test_arrow_batches_stored_indexes_and_lazy_frames(Y, columns):
    arrow, polars = pytest.importorskip("pyarrow"), pytest.importorskip("polars")
    indexed = arrow.Table.from_pandas(pd.DataFrame(columns, index=np.arange(40) ** 2))
    for odd in (indexed, arrow.record_batch(columns), polars.LazyFrame(columns)):
        model = psc.GrassmannPSC(3).fit(odd)
        assert model.feature_names_in_.tolist() == list(columns)
        assert_allclose(model.alpha_, psc.PSC(3).fit(Y[:, :, 0]).alpha_)


def test_a_stray_word_is_traced_to_its_own_group(table):
    def with_cells(cells):
        return grouped(table({"key": list("AABB"), "x": [1.0, 2, 3, 4], "y": cells}), "key")

    with pytest.raises(TypeError, match=r"'y' of Group 'B' .* row 1.* text, '\(4\)'"):
        from_samples(with_cells(["1.5", "2", "3", "(4)"]), 1)
    with pytest.raises(TypeError, match=r"'y' of Group 'A' .* text, '101'"):
        from_samples(with_cells(["101", "102", "103", "104"]), 1)
