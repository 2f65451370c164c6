"""Draw the README's picture: ``python docs/banner.py``."""

from pathlib import Path

import numpy as np
from sklearn.decomposition import PCA

import psc
from psc.course import figure, plots


def main() -> None:
    fig, (sphere, flattened, reduced) = figure(3, size=(9, 2.7))
    points, _ = psc.datasets.noisy_frames(60, N=3, n=2, k=1, noise=0.4, random_state=0)
    model = psc.PSC(2).fit(points)
    globe = plots.Globe(sphere, "PSC: from a sphere to a circle", azimuth=70)
    globe.great_circle(model.alpha_)
    globe.links(points, model.project(points))
    globe.points(points, "grey")
    globe.points(model.project(points), "C0")

    sets, labels = psc.datasets.digit_sets(random_state=0)
    chosen = np.isin(labels, [0, 4, 7])
    Y = psc.frames.from_samples(sets[chosen], k=2)
    Y = Y @ psc.datasets.uniform_frames(len(Y), 2, 2, random_state=0)  # arbitrary bases
    views = {
        "planes of digits: PCA alone": Y.reshape(len(Y), -1),
        "the same, after GrassmannPSC": psc.GrassmannPSC(6, output="vector").fit_transform(Y),
    }
    for ax, (title, features) in zip([flattened, reduced], views.items(), strict=True):
        plots.scatter_labels(ax, PCA(2).fit_transform(features), labels[chosen])
        ax.set(title=title, xlabel="component 1", ylabel="component 2", xticks=[], yticks=[])
    Path(__file__).with_suffix(".png").write_bytes(fig._repr_png_())


if __name__ == "__main__":
    main()
