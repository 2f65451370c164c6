"""What a fit is asked to do."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from psc._kernels.products import Array

Report = Callable[[float], None]  # told the mean squared error after each step


@dataclass(frozen=True)
class Settings:
    """An estimator's arguments, checked."""

    n: int
    init: str | Array
    solver: str
    search: str
    tol: float
    max_iter: int
    trim: float
    ransac_p: float
    ransac_tau: float
    rng: np.random.Generator
    settle: bool = True  # go on over flat ground, which moves alpha but hardly changes its error
    report: Report = lambda mse: None

    @property
    def given_start(self) -> Array | None:
        """`init`, if it is a frame and not the name of a way to find one."""
        return None if isinstance(self.init, str) else self.init

    def starts_from(self, name: str) -> bool:
        """Whether `init` is this name. A bare == would compare a frame entry by entry."""
        return isinstance(self.init, str) and self.init == name
