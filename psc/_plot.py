"""One figure that shows how a fit went. matplotlib is imported only when it is asked for."""

from __future__ import annotations

import sys
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from psc._base import Estimator
from psc._kernels.products import Array
from psc._method.projection import errors_and_domain, margins

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BLUE, _RED, _GREY = "#0072B2", "#D55E00", "#888888"


def plot_fit(model: Estimator, Y: ArrayLike) -> Figure:
    """A matplotlib figure of the model's spectrum, and of each sample's error and safety margin.

    The margin is the least singular value of alpha' y. It is 1 on the image of alpha and 0
    outside the domain, where the projection is not defined. The spectrum is that of the fit,
    and Y may be any data. If Y is the data of an unweighted fit, the samples left out are marked.
    """
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot_fit needs matplotlib: pip install matplotlib") from error
    if not isinstance(model, Estimator):
        raise TypeError(f"model must be a PSC or GrassmannPSC, not a {type(model).__name__}.")
    data = model._read(Y)
    errors, margin = errors_and_domain(model.alpha_, data)[0], margins(model.alpha_, data)
    used = model.support_ if _is_fitted_data(model, errors) else np.ones(data.m, bool)

    fig, (left, middle, right) = pyplot.subplots(1, 3, figsize=(9, 3), layout="constrained")
    n = model.alpha_.shape[1]
    values = model.singular_values_[: max(3 * n, 20)]
    left.plot(np.arange(1, len(values) + 1), values, "o-", color=_BLUE, ms=3, lw=1)
    left.axvline(n + 0.5, color=_GREY, ls="--", lw=1)
    left.set(title=f"spectrum, cut at n = {n}", xlabel="direction", ylabel="singular value")
    for ax, heights in ((middle, errors), (right, margin)):
        ax.plot(np.flatnonzero(used), heights[used], ".", color=_BLUE, ms=3)
        if not used.all():
            ax.plot(np.flatnonzero(~used), heights[~used], "x", color=_RED, ms=3, label="left out")
    middle.set(title=f"error (at most {2 * data.k})", xlabel="sample", ylabel="squared distance")
    right.set(title="safety margin", xlabel="sample", ylabel="least singular value")
    right.set_ylim(-0.03, 1.03)
    if not used.all():
        fig.legend(*right.get_legend_handles_labels(), loc="outside lower right", frameon=False)
    for ax in (left, middle):
        ax.set_ylim(bottom=0)
    for ax in fig.axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.locator_params("x", integer=True, nbins=5)
    if "inline" in pyplot.get_backend():  # or a notebook would show the returned figure twice
        fig._repr_mimebundle_ = partial(_close, fig)  # type: ignore[attr-defined]
    return fig


def _is_fitted_data(model: Estimator, errors: Array) -> bool:
    """The model keeps no data, but it knows how many samples it had, and their mean error."""
    if len(errors) != len(model.support_):
        return False
    return bool(np.isclose(errors[model.support_].mean(), model.mse_, rtol=1e-6, atol=1e-12))


def _close(fig: Any, **_: Any) -> None:
    sys.modules["matplotlib.pyplot"].close(fig)
