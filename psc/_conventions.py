"""What scikit-learn expects of a transformer: fitted attributes, tags, names, and `set_output`."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.exceptions import NotFittedError
from sklearn.utils.metaestimators import available_if

from psc._kernels.products import Array

_Method = TypeVar("_Method")

_NOT_FLAT = (
    "This model's output has a matrix for each sample, and a table needs a row. "
    "Use GrassmannPSC(output='vector'), or pass data with k = 1 as (m, N)."
)


def _only_for_flat_output(method: _Method) -> _Method:
    """scikit-learn's `available_if`, which by itself would hide the method from type checkers."""

    def may_be_flat(model: Conventions) -> bool:
        if not model._output_is_flat():
            raise AttributeError(_NOT_FLAT)
        return True

    return available_if(may_be_flat)(method)


class Conventions(TransformerMixin, BaseEstimator):
    alpha_: Array
    alpha_pca_: Array
    singular_values_: Array
    support_: Array
    mse_: float
    mse_history_: Array
    n_iter_: int
    converged_: bool
    _version: str | None  # of psc, when the model was fitted; None before 1.0.0
    _k: int
    _flat: bool
    _columns: list[str]  # the labels of the fitted data's N coordinates, if it had any
    _index: str  # whether their index had a name
    _table: bool  # whether they were a table's column names
    _named: bool  # and all strings

    @property
    def n_features_in_(self) -> int:
        """The dimension N of the space that the fitted samples lie in: the rows of ``alpha_``."""
        self._check_fitted()
        return len(self.alpha_)

    @property
    def feature_names_in_(self) -> Array:
        """The column names, if the model was fitted to a table whose names are all strings."""
        self._check_fitted()
        if not self._named:
            raise AttributeError("This model was not fitted to a table with named columns.")
        return np.array(self._columns, object)

    @_only_for_flat_output
    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> Array:
        """``psc0``, ``psc1`` and so on. It exists only where the output has one row a sample."""
        N = self.n_features_in_
        if input_features is not None:
            given = np.asarray(input_features, object)
            if self._named and given.tolist() != self._columns:
                raise ValueError("input_features is not equal to feature_names_in_.")
            if len(given) != N:
                raise ValueError(
                    f"input_features should have length equal to {N}, not {len(given)}."
                )
        prefix = type(self).__name__.lower()
        return np.array([f"{prefix}{i}" for i in range(self._output_width())], object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        return tags

    def _check_fitted(self) -> None:
        if not hasattr(self, "alpha_"):
            raise NotFittedError(f"This {type(self).__name__} is not fitted yet: call fit first.")

    def _check_table_output(self) -> None:
        """Refuse a `set_output` that cannot be met. A global setting just passes arrays through."""
        wanted = getattr(self, "_sklearn_output_config", {}).get("transform", "default")
        if wanted != "default" and not self._output_is_flat():
            raise ValueError(f"set_output(transform={wanted!r}) cannot be met. {_NOT_FLAT}")

    def _output_is_flat(self) -> bool:
        """Whether `transform` gives two axes; before a fit, whether it might."""
        return getattr(self, "_flat", True)

    def _output_width(self) -> int:
        return self.alpha_.shape[1]
