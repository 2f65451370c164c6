"""scikit-learn's own checks, and its conventions for names and tables."""

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks, get_tags

import psc

pytestmark = pytest.mark.filterwarnings("ignore::psc.OutsideDomainWarning")


class AnyRowsPSC(psc.PSC):
    """The checks' data is not unit vectors, so let PSC scale each row as GrassmannPSC does."""

    _takes_any_basis = True


MODELS = [psc.GrassmannPSC(2, output="vector"), AnyRowsPSC(2)]
CANNOT_APPLY = {
    "check_complex_data": "it wants complex data refused, and psc fits it",
    "check_estimators_dtypes": "its integer data has a row of zeros, which spans no line",
}


@estimator_checks.parametrize_with_checks(MODELS, expected_failed_checks=lambda _: CANNOT_APPLY)
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_get_feature_names_out_error,
        estimator_checks.check_transformer_get_feature_names_out,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
        estimator_checks.check_set_output_transform,
        estimator_checks.check_set_output_transform_pandas,
        estimator_checks.check_global_output_transform_pandas,
        estimator_checks.check_set_output_transform_polars,
    ],
)
def test_checks_of_names_and_tables(model, check):
    check(type(model).__name__, model)


def test_frames_go_in_and_a_table_comes_out_and_back(Y):
    pipeline = make_pipeline(psc.GrassmannPSC(3, output="vector")).set_output(transform="pandas")
    table = pipeline.fit_transform(Y)
    assert list(table.columns) == [f"grassmannpsc{i}" for i in range(6)]
    assert pipeline.n_features_in_ == 9 and not hasattr(pipeline[0], "feature_names_in_")
    table.iloc[0] = np.nan  # as for a sample outside the domain
    back = pipeline.inverse_transform(table)
    assert np.isnan(back[0]).all()
    assert psc.grassmann_distance(back[1:], pipeline[0].project(Y[1:])).max() < 1e-8
    assert get_tags(pipeline[0]).input_tags.three_d_array


def test_output_that_is_not_flat_stays_an_array_or_is_refused(Y):
    with sklearn.config_context(transform_output="pandas"):
        assert psc.PSC(3).fit_transform(Y).shape == (40, 3, 2)
        assert psc.GrassmannPSC(3).fit_transform(Y).shape == (40, 3, 3)
    with pytest.raises(ValueError, match="output='vector'"):
        psc.PSC(3).set_output(transform="pandas").fit_transform(Y)


def test_a_refit_forgets_the_old_names(Y):
    model = psc.PSC(3).fit(pd.DataFrame(Y[:, :, 0], columns=list("abcdefghi")))
    assert not hasattr(model.fit(pd.DataFrame(Y[:, :, 0])), "feature_names_in_")
