"""The scikit-learn estimators, and the functions that make or load them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from psc import _persistence
from psc._base import Estimator, warn_unless_converged
from psc._data.arguments import Seed, check_choice, check_integer
from psc._data.arrays import as_finite, as_real
from psc._data.blocks import Blocks
from psc._data.feedback import progress
from psc._data.memory import explaining_memory, require_memory
from psc._data.reading import read, read_like
from psc._data.weights import with_weights
from psc._kernels.features import from_vectors, to_vectors
from psc._kernels.products import Array, adjoint
from psc._method.curve import fit_each
from psc._method.projection import mean_error
from psc._options import checked_settings
from psc._projection import coordinates


class PSC(Estimator):
    """Principal Stiefel Coordinates: reduce k-frames from R^N to R^n (the paper's Algorithm 1).

    The fit seeks the N x n frame alpha with the least mean of ||y - pi_alpha(y)||^2. The result
    is equivariant: replacing a sample y by y g, for orthogonal g, replaces its output x by x g.
    Complex frames give a complex alpha, and g may then be unitary.

    Args:
        n_components: n, an integer from k to N.
        init: ``"pca"``, ``"ransac"`` (PCA with outliers dropped), ``"random"`` or an (N, n) frame.
        solver: ``"auto"`` (tuned L-BFGS), ``"pymanopt"`` (the paper's steepest descent) or
            ``"none"`` (keep the start's span).
        search: ``"local"`` stops at the first optimum. ``"global"`` restarts until the fit is
            proved optimal, 60 times at most.
        trim: the share of the samples, below 0.5, to leave out as outliers: those that fit worst.
        tol: stop when the norm of the Riemannian gradient is this small (less, at low curvature).
        max_iter: the most steps from one start.
        ransac_p: the share of the samples that each RANSAC round fits.
        ransac_tau: RANSAC drops samples this many standard deviations above the mean distance.
        random_state: a seed or Generator, for trimming, RANSAC, the random start and the
            global search.
        verbose: show a progress bar.

    Attributes:
        alpha_: ``(N, n)``, its columns ordered by the energy that they capture, signs fixed.
        alpha_pca_: ``(N, n)``, the leading eigenvectors of mean y y' over all samples.
        singular_values_: those of the samples laid side by side, N x m k. Only the leading n
            where the iterative route is taken (see docs/performance.md).
        support_: ``(m,)``, false for samples that were trimmed, dropped by RANSAC or given no
            weight. The fit keeps every other sample.
        mse_: the weighted mean squared error over `support_`.
        mse_history_: the error at the winning start and after each of its `n_iter_` steps.
        converged_: whether the solver reached `tol`.

    >>> Y = [[1, 0, 0], [0, 1, 0], [0.6, 0.8, 0]]
    >>> model = PSC(2).fit(Y)
    >>> model.transform(Y).shape, round(model.mse_, 9)
    ((3, 2), 0.0)
    """

    def transform(self, Y: ArrayLike, /) -> Array:
        """polar(alpha' y) for each sample: ``(m, n, k)`` or ``(m, n)``; NaN outside the domain."""
        return self._reduce(self._read(Y))

    def inverse_transform(self, X: ArrayLike) -> Array:
        """alpha @ X: reduced frames, embedded back in R^N."""
        return self._embed(self._read_reduced(X))


class GrassmannPSC(Estimator):
    """Reduce k-dimensional subspaces from R^N to R^n (the paper's Algorithm 2).

    Each sample is any full-rank N x k basis. Arguments and attributes are those of `PSC`, and:

    Args:
        output: ``"projector"`` gives ``(m, n, n)``. ``"vector"`` gives ``(m, n (n + 1) / 2)``
            features whose Euclidean distances are the projectors' Frobenius distances; for
            complex data there are n^2 of them, all real.
            ``"basis"`` gives frames, and alone depends on the bases passed in.

    >>> lines = [[2, 0, 0], [-1, 0, 0], [0, 5, 0]]
    >>> GrassmannPSC(2, output="vector").fit_transform(lines).round(3) + 0
    array([[1., 0., 0.],
           [1., 0., 0.],
           [0., 0., 1.]])
    """

    _takes_any_basis = True

    def __init__(
        self,
        n_components: int,
        *,
        output: str = "projector",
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
        super().__init__(
            n_components,
            init=init,
            solver=solver,
            search=search,
            trim=trim,
            tol=tol,
            max_iter=max_iter,
            ransac_p=ransac_p,
            ransac_tau=ransac_tau,
            random_state=random_state,
            verbose=verbose,
        )
        self.output = output

    def transform(self, Y: ArrayLike, /) -> Array:
        """The reduced subspaces, in the form that `output` names; NaN outside the domain."""
        return self._reduce(self._read(Y))

    @explaining_memory()
    def _reduce(self, data: Blocks) -> Array:
        if self._output() == "basis":
            return super()._reduce(data)
        self._check_table_output()
        n = self.alpha_.shape[1]
        require_memory((data.m, n, n), "The projectors (output='basis' is smaller)", data.dtype)
        X = coordinates(self.alpha_, data)
        projectors = X @ adjoint(X)
        return projectors if self.output == "projector" else to_vectors(projectors)

    def inverse_transform(self, X: ArrayLike) -> Array:
        """Orthonormal bases in R^N of reduced subspaces, given in the form that `output` names.

        A symmetric matrix that is no projector, such as a cluster's centre, stands for the
        nearest one.
        """
        array, n = self._read_reduced(X), self.alpha_.shape[1]
        if self._output() == "basis":
            return self._embed(array)
        if array.shape[1:] != (expected := self._reduced_shape()):
            raise ValueError(f"Each sample of X must have shape {expected}, not {array.shape[1:]}.")
        lost = np.isnan(array).reshape(len(array), -1).all(axis=1)
        array = array.copy()
        array[lost] = 0
        array = as_finite(array, "X")
        if self.output == "vector":
            array = from_vectors(as_real(array, "X"), n)
        bases = np.linalg.eigh(array + adjoint(array))[1][:, :, ::-1][:, :, : self._k]
        bases[lost] = np.nan
        return self._embed(bases[:, :, 0] if self._flat else bases)

    def _reduced_shape(self) -> tuple[int, ...]:
        n = self.alpha_.shape[1]
        if self._output() == "basis":
            return super()._reduced_shape()
        return (n, n) if self.output == "projector" else (self._output_width(),)

    def _output(self) -> str:
        check_choice(self.output, "output", ("projector", "vector", "basis"))
        return self.output

    def _output_is_flat(self) -> bool:
        return self.output == "vector" or (self.output == "basis" and super()._output_is_flat())

    def _output_width(self) -> int:
        n = self.alpha_.shape[1]
        if self.output == "basis":
            return n
        return n * n if np.iscomplexobj(self.alpha_) else n * (n + 1) // 2

    def _run(self, Y: ArrayLike, sample_weight: ArrayLike | None) -> tuple[Blocks, int]:
        self._output()
        return super()._run(Y, sample_weight)


def load(path: _persistence.FilePath) -> PSC | GrassmannPSC:
    """Read a model written by its `save` method. No code in the file is ever run."""
    kind, params, state = _persistence.read(path)
    try:
        model = {"PSC": PSC, "GrassmannPSC": GrassmannPSC}[kind](**params)
    except (KeyError, TypeError) as error:
        raise ValueError(f"{path} is a damaged psc model file: {error!r}") from error
    model.__dict__.update(state)
    return model


@explaining_memory()
def error_curve(
    Y: ArrayLike,
    n_values: Iterable[int],
    *,
    held_out: ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
    **options: Any,
) -> Array:
    """The mean squared error of a fit to Y for each n, to help choose one.

    The error is over every sample of Y, or of `held_out` if that is given. It depends only on
    spans, so any full-rank bases will do. `sample_weight` weighs Y, and `options`, such as
    ``verbose=True``, go to `PSC`. Where a local optimum would make the error on Y rise with n,
    the fit is redone from the previous alpha.

    >>> error_curve(np.eye(3), [3]).round(9)
    array([0.])
    """
    data = with_weights(read(Y, bases=True), sample_weight).data
    test = data
    if held_out is not None:
        test = read_like(held_out, "held_out", (data.N, data.k), data.dtype, "Y", data.source)
    if not isinstance(n_values, Iterable):
        raise TypeError(f"n_values must be a list or range of integers, not {n_values!r}.")
    sizes = [check_integer(n, "Each n", data.k, data.N, " (k to N)") for n in n_values]
    plans = [checked_settings(PSC(n, **options), data) for n in sorted(set(sizes))]
    plans = [replace(settings, settle=test is not data) for settings in plans]
    errors, endings = {}, []
    with progress(options.get("verbose", False), "Fitting each n", "fits", len(plans)) as bar:
        for settings, (result, error) in zip(plans, fit_each(data, plans), strict=True):
            endings.append((result.ending, settings))
            errors[settings.n] = error if test is data else mean_error(result.alpha, test)
            bar.update()
    warn_unless_converged(endings)
    return np.array([errors[n] for n in sizes])
