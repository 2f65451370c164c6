"""What has been proved about a fit."""

from dataclasses import dataclass
from textwrap import fill

from psc._data.blocks import Blocks
from psc._kernels.products import Array
from psc._method.bound import best_bound, closes
from psc._method.projection import mean_error
from psc._method.span import Span


@dataclass(frozen=True, repr=False)
class Certificate:
    """A fit's mean squared error on some data, beside a lower bound that holds for every alpha.

    Attributes:
        mse: the error of the fitted alpha, over every sample, in the domain or not.
        lower_bound: no alpha with the same n has a smaller error on these samples.
    """

    mse: float
    lower_bound: float

    @property
    def gap(self) -> float:
        """``mse - lower_bound``: the most that any other alpha could gain."""
        return self.mse - self.lower_bound

    @property
    def is_optimal(self) -> bool:
        """Whether ``gap <= 1e-5 * mse + 1e-7``. False means "not proved", not "not optimal"."""
        return closes(self.mse, self.lower_bound)

    def __repr__(self) -> str:
        form = ".4f" if self.mse >= 1e-3 else ".1e"
        if self.is_optimal:
            within = "to 1 part in 100,000" if self.mse >= 0.01 else "by more than 2e-07"
            return fill(
                f"Proved optimal: this fit has mean squared error {self.mse:{form}}, and no alpha "
                f"does better on these samples ({within}).",
                80,
            )
        return fill(
            f"This fit has mean squared error {self.mse:{form}}. Proved: no alpha goes below "
            f"{self.lower_bound:{form}} on these samples, so at most {self.gap / self.mse:.2%} of "
            "the error could be saved. That gap may be the bound's and not the fit's.",
            80,
        )


def certify(alpha: Array, data: Blocks) -> Certificate:
    mse = mean_error(alpha, data)
    span = Span(data, alpha.shape[1], for_a_bound=True)
    return Certificate(mse, best_bound(span.frame(alpha), mse, span.data)[0])
