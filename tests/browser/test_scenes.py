"""The figures to drag, on the site. Every number shown is compared with psc's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pages import visit
from scenes import Scene, assert_embedding, assert_fit, assert_signs, assert_tube
from scipy.spatial.distance import cdist

PAGES = {
    "front": "index",
    "fit": "notebooks/00_start_here",
    "embedding": "notebooks/03_isometric_embedding",
    "tube": "notebooks/04_projection",
    "signs": "notebooks/05_equivariance",
}


@pytest.fixture
def hold(site, new_page):
    """Opens a scene, after which it must raise no error and ask for nothing."""
    faults = []

    def note(request):
        # The page's own pictures come as they scroll into view, and its icon when Chromium likes.
        is_picture = request.resource_type == "image" or request.url == f"{site}_static/logo.svg"
        if not (is_picture and request.url.startswith(site)):
            faults.append(request.url)

    def open_scene(name, slowdown=1, **options):
        page = new_page(**options)
        session = page.context.new_cdp_session(page)
        session.send("Emulation.setCPUThrottlingRate", {"rate": slowdown})
        page.on("pageerror", lambda error: faults.append(str(error)))
        visit(page, f"{site}{PAGES[name]}.html")
        page.on("request", note)
        return Scene(page)

    yield open_scene
    assert faults == []


@pytest.mark.parametrize("name", ["front", "fit"])
def test_the_best_circle_follows_points_that_are_dragged_added_and_removed(hold, name):
    scene, rng = hold(name), np.random.default_rng(0)
    start = scene.points()
    for handle in range(12):
        scene.drag(handle, *rng.uniform(-120, 120, 2))
        assert_fit(scene)
    assert scene.numbers()["mean squared error"] > [0.1]
    scene.press(0, *["Shift+ArrowUp"] * 18)
    assert_allclose(scene.points()[0], [0, 0, 1], atol=1e-12)
    assert_fit(scene)
    scene.click("Add a point")
    assert len(scene.points()) == 13
    for left in [*range(12, 1, -1), 2]:
        scene.press(0, "Delete")
        assert len(scene.points()) == left
        assert_fit(scene)
    scene.page.mouse.click(*scene.centre(scene.root.locator(".ball")) + [70, 70])
    assert len(scene.points()) == 3
    scene.click("Start again")
    assert_allclose(scene.points(), start)


def test_a_frame_keeps_every_distance_and_no_other_matrix_does(hold):
    scene = hold("embedding")
    start, worst = scene.points(), "largest change in a distance"
    for column in (0, 1):
        scene.drag(column, -40, -30)
        assert_embedding(scene)
        assert scene.numbers()[worst] == [0]
    assert np.abs(scene.points() - start).max() > 0.3
    scene.click("Untie the columns")
    for act in (lambda: scene.drag(0, 45, 40), lambda: scene.press(1, "-", "-", "Shift+ArrowUp")):
        act()
        assert_embedding(scene)
        assert scene.numbers()[worst] > [0.1]
    scene.click("Make it a frame")
    assert_allclose(scene.points() @ scene.points().T, np.eye(2), atol=1e-12)
    scene.click("Untie the columns")
    for column in (0, 1):
        scene.press(column, *["Shift+ArrowUp"] * 18)
    assert scene.numbers()[worst] == []


def test_neighbors_part_towards_the_pole_and_on_it_have_nowhere_to_go(hold):
    scene, growth = hold("tube"), "their separation grows"
    scene.press(0, "Shift+ArrowUp", "Shift+ArrowUp")
    assert scene.numbers()["latitude"] == [60] and scene.numbers()[growth] == [1.99]
    for share in (0.5, 0.7, 1):
        scene.drag(0, *share * (scene.centre(scene.root.locator("circle.red")) - scene.centre(0)))
        assert_tube(scene)
    assert scene.numbers()[growth] == []
    assert scene.numbers()["radius of the green tube"] == [1.414]
    scene.press(0, "ArrowDown")
    assert_tube(scene)
    assert scene.numbers()[growth] > [15]
    scene.press(0, *["Shift+ArrowDown"] * 18)
    assert scene.numbers()["latitude"] == [-90]
    assert_tube(scene)


def test_a_flip_moves_pca_and_the_reduced_arrow_and_not_the_circle(hold):
    scene = hold("signs")
    start = scene.points()
    for handle, flip in [(4, scene.tap), (1, lambda i: scene.press(i, "Enter"))]:
        flip(handle)
        assert_allclose(scene.points()[handle], -start[handle], atol=1e-9)
        assert_signs(scene, start, handle)
        assert scene.numbers()["PSC's circle (solid) has tilted"] == [0]
        assert scene.numbers()["PCA's plane (dashed) has tilted"] > [30]
    scene.drag(2, -30, -90)
    assert_signs(scene, start, 2)
    assert scene.numbers()["PSC's circle (solid) has tilted"] > [1]


@pytest.mark.parametrize("name", PAGES)
def test_by_touch_on_a_slow_dark_phone(hold, name):
    scene = hold(name, slowdown=3, width=390, has_touch=True, color_scheme="dark")
    start, place = scene.points(), scene.centre(0)
    scene.swipe(0, 24, 20)
    assert_allclose(scene.centre(0), place + [24, 20], atol=2)
    moved = scene.points()
    assert np.abs(moved[0] - start[0]).max() > 0.05

    corner = scene.root.locator(".globe").bounding_box()
    scene.page.mouse.move(corner["x"] + 5, corner["y"] + 5)
    scene.page.mouse.down()
    scene.page.mouse.move(corner["x"] + 95, corner["y"] + 45)
    scene.page.mouse.up()
    assert np.abs(scene.centre(0) - place - [24, 20]).max() > 10  # the view turns
    assert_allclose(scene.points(), moved)  # and the data stays
    assert scene.page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_swipe_beside_the_globe_scrolls_and_a_tap_that_slips_still_flips(hold):
    scene = hold("signs", width=390, height=700, has_touch=True, is_mobile=True)
    start, top = scene.points(), scene.page.evaluate("scrollY")
    scene.swipe(4, 6, 5)
    assert_allclose(scene.points()[4], -start[4], atol=1e-9)
    scene.swipe(0, 0, -60)
    assert scene.page.evaluate("scrollY") == top

    box, moved = scene.root.locator(".globe").bounding_box(), scene.points()
    scene.swipe([box["x"] + 8, box["y"] + box["height"] - 8], 0, -120)
    scene.page.wait_for_function(f"scrollY > {top + 50}")
    assert_allclose(scene.points(), moved)


def test_a_button_that_is_used_up_leaves_the_focus_in_the_figure(hold):
    scene = hold("fit")
    for _ in range(10):
        scene.click("Remove the ringed point")
    assert scene.root.locator("button:disabled").count() == 1
    assert scene.root.locator(".globe:focus").count() == 1


def test_added_points_keep_apart_and_escape_leaves_the_figure(hold):
    scene = hold("fit")
    for _ in range(28):
        scene.click("Add a point")
    places = np.array([scene.centre(handle) for handle in range(40)])
    assert np.sort(cdist(places[12:], places))[:, 1].min() > 20
    scene.press(0, "Escape")
    assert scene.root.locator(":focus").count() == 0


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.parametrize(
    ("lacking", "moves"),
    [("Array.prototype.toSorted", True), ("Array.prototype.at", True), ("Math.hypot", False)],
)
def test_in_an_old_browser_a_scene_moves_or_else_its_still_stays(site, page, name, lacking, moves):
    page.add_init_script(f"delete {lacking}")
    page.goto(f"{site}{PAGES[name]}.html")
    figure = page.locator("figure.scene")
    assert (figure.locator("img").count(), figure.locator(".ball").count() > 0) == (
        not moves,
        moves,
    )
