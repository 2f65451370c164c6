"""How a model shows itself in a notebook."""

from html import escape
from typing import Any


class Summary:
    def _summary(self: Any) -> dict[str, str]:
        if not hasattr(self, "alpha_"):
            return {"state": "not fitted"}
        (N, n), k = self.alpha_.shape, self._k
        what = f"{k}-dimensional subspaces" if self._takes_any_basis else f"{k}-frames"
        what = f"complex {what}" if self.alpha_.dtype.kind == "c" else what
        state = "converged" if self.converged_ else "not converged"
        return {
            "reduces": f"{what} from N = {N} to n = {n} dimensions",
            "samples used": f"{self.support_.sum()} of {len(self.support_)}",
            "mean squared error": f"{self.mse_:.4f} (on a scale from 0 to 2k = {2 * k})",
            "solver": "none: the start was kept" if self.solver == "none" else state,
        }

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        summary = self._summary().items()
        cell = 'style="text-align:left"'
        rows = "".join(f"<tr><th {cell}>{a}</th><td {cell}>{b}</td></tr>" for a, b in summary)
        return {
            "text/plain": "\n".join([repr(self), *(f"  {a}: {b}" for a, b in summary)]),
            "text/html": f"<code>{escape(repr(self))}</code><table>{rows}</table>",
        }

    def _repr_html_(self) -> str:
        return self._repr_mimebundle_()["text/html"]
