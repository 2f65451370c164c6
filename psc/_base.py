"""What the two estimators share: their arguments, `fit`, and what follows from alpha alone."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.exceptions import ConvergenceWarning

from psc import _persistence, _projection
from psc._certificate import Certificate, certify
from psc._conventions import Conventions
from psc._data.arguments import Seed
from psc._data.arrays import as_numbers, check_not_complex, rank_tolerance
from psc._data.blocks import Blocks
from psc._data.feedback import progress, warn
from psc._data.labels import Labels, labels, reordered, require_fitted_order
from psc._data.lookalikes import refuse_one_sample
from psc._data.memory import explaining_memory
from psc._data.reading import read
from psc._data.samples import checked_rows
from psc._data.weights import with_weights
from psc._kernels.products import Array, adjoint
from psc._method.fit import fit
from psc._method.objective import Ending
from psc._method.projection import embed, errors_and_domain, mean_error
from psc._method.settings import Settings
from psc._options import checked_settings
from psc._summary import Summary
from psc._version import __version__


def warn_unless_converged(fits: Iterable[tuple[Ending, Settings]]) -> None:
    """One warning, which names the first fit that fell short, and counts the rest."""
    short = [(ending, settings) for ending, settings in fits if ending is not Ending.CONVERGED]
    if not short:
        return
    ending, settings = short[0]
    fault, cure = {
        Ending.OUT_OF_STEPS: (f" in max_iter = {settings.max_iter} steps", "max_iter or tol"),
        Ending.STALLED: (f": it stalled short of tol = {settings.tol}", "tol"),
    }[ending]
    others = f" The same goes for {len(short) - 1} more." if short[1:] else ""
    message = f"The solver did not converge{fault}, for n = {settings.n}.{others} Raise {cure}."
    warn(message, ConvergenceWarning)


class Estimator(Summary, Conventions):
    _takes_any_basis = False

    # Not a dataclass: Dask knows one by its fields alone, and would take two fits for one.
    def __init__(
        self,
        n_components: int,
        *,
        init: str | ArrayLike = "pca",
        solver: str = "auto",
        search: str = "local",
        trim: float = 0.0,
        tol: float = 1e-6,
        max_iter: int = 1000,
        ransac_p: float = 0.99,
        ransac_tau: float = 3.0,
        random_state: Seed = None,
        verbose: bool | int = False,
    ) -> None:
        self.n_components = n_components
        self.init = init
        self.solver = solver
        self.search = search
        self.trim = trim
        self.tol = tol
        self.max_iter = max_iter
        self.ransac_p = ransac_p
        self.ransac_tau = ransac_tau
        self.random_state = random_state
        self.verbose = verbose

    def fit(self, Y: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Self:
        """Find alpha for the data set Y, ``(m, N, k)`` or ``(m, N)``. Labels `y` are ignored.

        A sample of weight 2 counts as two samples, and one of weight 0 as none.
        """
        _, outside = self._run(Y, sample_weight)
        _projection.warn_outside(outside, len(self.support_), "transform gives NaN for them")
        return self

    def fit_transform(
        self, Y: ArrayLike, /, y: object = None, sample_weight: ArrayLike | None = None
    ) -> Array:
        """`fit`, then `transform`, with at most one warning about the domain."""
        return self._reduce(self._run(Y, sample_weight)[0])

    @explaining_memory()
    def _reduce(self, data: Blocks) -> Array:
        self._check_table_output()
        X = _projection.coordinates(self.alpha_, data)
        return X[:, :, 0] if data.flat else X

    @explaining_memory()
    def _run(self, Y: ArrayLike, sample_weight: ArrayLike | None) -> tuple[Blocks, int]:
        """Fit. Return Y as it was read, and how many fitted samples are outside the domain."""
        with progress(self.verbose, "Fitting alpha", "passes") as bar:
            data = read(Y, bases=self._takes_any_basis)
            data.on_pass = bar.update
            weighted, present, mean_weight = with_weights(data, sample_weight)
            settings = replace(
                checked_settings(self, weighted),
                report=lambda mse: bar.set_postfix_str(f"mse={mse:.6f}", refresh=False),
            )
            result = fit(weighted, settings)
        warn_unless_converged([(result.ending, settings)])
        support = present.copy()
        support[present] = result.support
        names = labels(data.source, 1)
        self.__dict__.update(  # all at once and last, so that an interrupt changes nothing
            alpha_=result.alpha,
            alpha_pca_=result.alpha_pca,
            singular_values_=result.singular_values * np.sqrt(mean_weight),
            support_=support,
            mse_=result.mse,
            mse_history_=result.history,
            n_iter_=len(result.history) - 1,
            converged_=result.ending is Ending.CONVERGED,
            _version=__version__,
            _k=data.k,
            _flat=data.flat,
            _columns=names.texts,
            _index=_persistence.NAMED if names.named else _persistence.UNNAMED,
            _table=names.are_columns,
            _named=names.are_columns and all(isinstance(name, str) for name in names.values),
        )
        return data, result.outside

    @explaining_memory()
    def project(self, Y: ArrayLike) -> Array:
        """pi_alpha(Y): the nearest frames in im(alpha), shaped like Y; NaN outside the domain."""
        data = self._read(Y)
        return _projection.projection(self.alpha_, data)

    @explaining_memory()
    def in_domain(self, Y: ArrayLike) -> Array:
        """Whether rank(alpha' y) = k, for each sample: to within the precision of Y."""
        data = self._read(Y)
        return errors_and_domain(self.alpha_, data)[1]

    @explaining_memory()
    def score(
        self, Y: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> float:
        """Minus the mean squared error over every sample of Y, so that higher is better."""
        data = with_weights(self._read(Y), sample_weight).data
        return -mean_error(self.alpha_, data)

    @explaining_memory()
    def certify(
        self, Y: ArrayLike, sample_weight: ArrayLike | None = None, *, verbose: bool = False
    ) -> Certificate:
        """This fit's error on Y, beside a proved lower bound on the error of every alpha.

        It speaks of every sample of Y, with the weights given here. For a trimmed fit, pass
        ``sample_weight=model.support_``: that proves alpha best for the samples that were kept,
        and not that those were the best ones to keep. `verbose` shows a progress bar.
        """
        with progress(verbose, "Seeking a proof", "passes") as bar:
            data = self._read(Y)
            data.on_pass = bar.update
            return certify(self.alpha_, with_weights(data, sample_weight).data)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(_persistence.up_to_date(state))

    def save(self, path: _persistence.FilePath) -> None:
        """Write the fitted model to exactly this path, for `psc.load`."""
        self._check_fitted()
        kind = "GrassmannPSC" if self._takes_any_basis else "PSC"
        _persistence.write(path, kind, self.get_params(deep=False), self.__dict__)

    @explaining_memory()
    def _read(self, Y: ArrayLike) -> Blocks:
        self._check_fitted()
        N = len(self.alpha_)
        data = read(Y, bases=self._takes_any_basis, sample=(N, self._k))
        if (data.N, data.k) != (N, self._k):
            message = (
                f"The model was fitted with N = {N} and k = {self._k}, but these samples have "
                f"N = {data.N} and k = {data.k}."
            )
            if data.flat and self._flat:  # in the words that scikit-learn's users will look up
                kind = type(self).__name__
                message += (
                    f" X has {data.N} features, but {kind} is expecting {N} features as input."
                )
            raise ValueError(message)
        check_not_complex(data.dtype, "Y", self.alpha_.dtype, "this model")
        data.dtype = self.alpha_.dtype  # real frames are complex frames too
        fitted = Labels(self._columns, self._index == _persistence.NAMED, self._table)
        require_fitted_order(labels(data.source, 1), fitted)
        return data

    def _read_reduced(self, X: ArrayLike) -> Array:
        self._check_fitted()
        array = as_numbers(X, "X", gaps=True)
        check_not_complex(array.dtype, "X", self.alpha_.dtype, "this model")
        refuse_one_sample(array, self._reduced_shape(), "X", X)
        names = Labels(list(self.get_feature_names_out()) if self._output_is_flat() else [])
        return reordered(array, 1, labels(X, 1), names, "X", "the model's output")

    def _reduced_shape(self) -> tuple[int, ...]:
        """The shape of one sample that `inverse_transform` takes."""
        return self.alpha_.shape[1], self._k

    @explaining_memory()
    def _embed(self, X: Array) -> Array:
        """alpha @ X for reduced frames, passing through the NaN rows of `transform`."""
        n, k = self.alpha_.shape[1], self._k
        if X.shape[1:] != (n, k) and not (k == 1 and X.shape[1:] == (n,)):
            raise ValueError(f"X must have shape (m, n, k) = (m, {n}, {k}), not {X.shape}.")
        frames = X.reshape(-1, n, k).astype(self.alpha_.dtype)
        lost = np.isnan(frames).all(axis=(1, 2))
        frames[lost] = np.eye(n, k)
        rank_tol = rank_tolerance(frames) if self._takes_any_basis else None
        frames = adjoint(checked_rows(frames, 0, "X", rank_tol)).copy()
        frames[lost] = np.nan
        result = embed(self.alpha_, frames)
        return result[:, :, 0] if X.ndim == 2 else result
