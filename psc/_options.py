"""An estimator's arguments, checked against the data."""

from typing import Any

from psc._data.arguments import as_generator, check_choice, check_integer, check_number
from psc._data.arrays import check_not_complex
from psc._data.blocks import Blocks
from psc._data.labels import labels
from psc._data.memory import require_memory
from psc._data.samples import as_alpha
from psc._method.settings import Settings

_COPIES = 8  # the fewest arrays as large as alpha that a fit holds at once


def checked_settings(model: Any, data: Blocks) -> Settings:
    """The settings for a fit to a user's `data`."""
    why = f" (k to N, as each sample of Y is {data.N} x {data.k})"
    n = check_integer(model.n_components, "n_components", data.k, data.N, why)
    init = model.init
    if isinstance(init, str) or init is None:
        check_choice(init, "init, unless an array,", ("pca", "ransac", "random"))
    else:
        init = as_alpha(init, "init", labels(data.source, 1))
        if init.shape != (data.N, n):
            raise ValueError(f"init must have shape (N, n) = {data.N, n}, not {init.shape}.")
        check_not_complex(init.dtype, "init", data.dtype, "Y")
        init = init.astype(data.dtype)
    check_choice(model.solver, "solver", ("auto", "pymanopt", "none"))
    check_choice(model.search, "search", ("local", "global"))
    if model.search == "global" and model.solver == "none":
        raise ValueError("search='global' needs a solver, and solver='none' keeps the start.")
    trim = check_number(model.trim, "trim", 0)
    if trim >= 0.5:
        raise ValueError(f"trim must be below 0.5, so that a majority is kept, not {trim}.")
    if trim and isinstance(init, str) and init == "ransac":
        raise ValueError("trim and init='ransac' are two rules for outliers. Choose one.")
    if trim and model.search == "global":
        raise ValueError(
            "trim cannot go with search='global', which stops at a bound that knows nothing of "
            "trimming. A trimmed fit tries many starts of its own."
        )
    require_memory((_COPIES, data.N, n), "The solver's copies of alpha", data.dtype)
    return Settings(
        n=n,
        init=init,
        solver=model.solver,
        search=model.search,
        tol=check_number(model.tol, "tol", 0),
        max_iter=check_integer(model.max_iter, "max_iter", 1),
        trim=trim,
        ransac_p=check_number(model.ransac_p, "ransac_p", 0, 1, strict=True),
        ransac_tau=check_number(model.ransac_tau, "ransac_tau", 0, strict=True),
        rng=as_generator(model.random_state),
    )
