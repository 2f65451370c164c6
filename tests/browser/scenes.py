"""Holding a figure as a reader does, and what psc says that its numbers should be."""

import re

import numpy as np
from pytest import approx
from scipy.spatial.distance import pdist
from sklearn.decomposition import PCA

import psc


class Scene:
    def __init__(self, page, root=None):
        """The page's only scene, brought into view; or else the one given, which must be in it."""
        self.page, self.root = page, root or page.locator(".psc-scene")
        self.handles = self.root.locator(".handle")
        if not root:
            self.root.locator(".globe").evaluate(
                "globe => globe.scrollIntoView({block: 'center', behavior: 'instant'})"
            )

    def points(self):
        texts = self.handles.evaluate_all("all => all.map((handle) => handle.dataset.vector)")
        return np.array([text.split(",") for text in texts], float)

    def numbers(self):
        """The readout: for each name, the numbers shown."""
        rows = self.root.locator(".numbers div").evaluate_all(
            "all => all.map((row) => [...row.children].map((cell) => cell.textContent))"
        )
        return {name: [*map(float, re.findall(r"-?[\d.]+|NaN", text))] for name, text in rows}

    def centre(self, thing):
        """Of a handle, by its number, or of any element."""
        box = (self.handles.nth(thing) if isinstance(thing, int) else thing).bounding_box()
        return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])

    def drag(self, thing, dx, dy):
        start = self.centre(thing)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*(start + [dx, dy]), steps=4)
        self.page.mouse.up()

    def swipe(self, thing, dx, dy):
        """From a handle, by its number, or from a place."""
        session = self.page.context.new_cdp_session(self.page)
        start = self.centre(thing) if isinstance(thing, int) else np.array(thing)
        for kind, share in [("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1)]:
            x, y = start + share * np.array([dx, dy])
            session.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def tap(self, thing):
        self.page.mouse.click(*self.centre(thing))

    def press(self, handle, *keys):
        self.handles.nth(handle).focus()
        for key in keys:
            self.page.keyboard.press(key)

    def click(self, name):
        self.root.get_by_role("button", name=name).click()


def shown(*values, digits=3):
    return approx(list(values), abs=0.51 * 10**-digits)


def best_fit(Y):
    """The scenes look beyond the nearest optimum, and neglect no sample."""
    return psc.PSC(2, init="random", search="global", random_state=0).fit(Y)


def assert_fit(scene):
    Y = scene.points()
    assert scene.numbers() == {"points": [len(Y)], "mean squared error": shown(best_fit(Y).mse_)}


def assert_embedding(scene):
    columns, hours = scene.points(), 2 * np.pi * np.arange(24) / 24
    clock = np.column_stack([np.cos(hours), np.sin(hours)])
    change = psc.pairwise_distances(psc.orthonormalize(clock @ columns)) - psc.pairwise_distances(
        clock
    )
    assert scene.numbers() == {
        "lengths of the columns": shown(*np.linalg.norm(columns, axis=1), digits=2),
        "angle between them": shown(
            np.degrees(np.arccos(1 - pdist(columns, "cosine")[0])), digits=1
        ),
        "largest change in a distance": shown(np.abs(change).max()),
    }


def assert_tube(scene):
    [y], equator = scene.points(), np.eye(3, 2)
    error, growth = psc.projection_error(equator, [y])[0], []
    if psc.PSC(2).fit(equator.T).in_domain([y])[0]:
        east = psc.orthonormalize([np.cross([0, 0, 1], y)])[0]
        pair = [y, np.cos(np.radians(4)) * y + np.sin(np.radians(4)) * east]
        growth = [psc.frame_distance(*psc.project(equator, pair)) / psc.frame_distance(*pair)]
    assert scene.numbers() == {
        "latitude": shown(np.degrees(np.arcsin(y[2])), digits=1),
        "margin: length of the shadow": shown(1 - error / 2),
        "radius of the green tube": shown(error**0.5),
        "their separation grows": shown(*growth, digits=2),
    }


def assert_signs(scene, start, ringed):
    Y = scene.points()
    model, planes = best_fit(Y), [PCA(2).fit(data).components_.T for data in (start, Y)]
    tilts = psc.grassmann_distance([planes[0], best_fit(start).alpha_], [planes[1], model.alpha_])
    assert scene.numbers() == {
        "PCA's plane (dashed) has tilted": shown(np.degrees(tilts[0]), digits=1),
        "PSC's circle (solid) has tilted": shown(np.degrees(tilts[1]), digits=1),
        "PSC's error": shown(model.mse_),
        "the ringed sample, reduced": shown(*model.transform(Y)[ringed], digits=2),
    }
