"""What the rivals share: they take their samples through the same gate as PSC does."""

from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from psc._data.blocks import Blocks
from psc._data.labels import Labels, labels, require_fitted_order
from psc._data.reading import read_like
from psc._kernels.products import Array


class Reducer(TransformerMixin, BaseEstimator):
    _labels: tuple[list[str], bool, bool] = ([], False, False)  # plain, since pickles hold it

    def __init__(self, n_components: int) -> None:
        self.n_components = n_components

    def _keep_labels(self, data: Blocks) -> None:
        found = labels(data.source, 1)
        self._labels = found.texts, found.named, found.are_columns

    def _read(self, Y: ArrayLike) -> Blocks:
        """New samples, which must be like those fitted."""
        check_is_fitted(self)
        sample = self._sample()
        data = read_like(Y, "Y", sample.shape, sample.dtype, "this model")
        require_fitted_order(labels(data.source, 1), Labels(*self._labels))
        return data

    def _sample(self) -> Array:
        """Any frame of the fitted shape and dtype."""
        raise NotImplementedError
