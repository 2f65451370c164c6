"""What any editor should make of conftest.py's `sampler`: two figures to drag, one with a slider.

`within` is the page, or the frame in which an editor draws its outputs.
"""

import re

import numpy as np
from playwright.sync_api import expect
from scenes import Scene, assert_fit

HEIGHT = 2400  # of a window that holds it all
PICTURES = "img:is([src^='data:image/png'], [src^='blob:']):visible"
FAULTS = re.compile("replaceStill|Javascript error|Error displaying|Loading widget|<Figure", re.I)


def expect_figures(within, *, scenes, notes):
    """Each figure is there once: as a scene, or else as a picture."""
    expect(within.locator(".psc-scene:visible")).to_have_count(scenes)
    expect(within.locator(PICTURES)).to_have_count(3 - scenes)
    expect(within.locator("em:visible", has_text="This is a still")).to_have_count(notes)
    expect(within.get_by_text(re.compile(r"^After the twin\.\s*$"))).to_be_visible()
    assert not FAULTS.search(within.locator("body").inner_text())


def hold(page, within):
    """Moves the second scene by pointer and by keyboard. Its twin must stay as it was."""
    twin, scene = (Scene(page, within.locator(".psc-scene").nth(i)) for i in (0, 1))
    start, place = scene.points(), scene.centre(0)
    scene.drag(0, 60, 50)
    assert np.abs(scene.centre(0) - place - [60, 50]).max() < 2

    page.keyboard.press("Tab")
    for key in ["ArrowDown", "ArrowUp", "Shift+ArrowDown", "ArrowRight", "Shift+ArrowLeft"]:
        before = scene.points()
        page.keyboard.press(key)
        assert np.flatnonzero((scene.points() != before).any(axis=1)).tolist() == [1], key
    page.keyboard.press("Delete")
    assert len(scene.points()) == 11

    scene.root.locator(".globe").focus()
    place = scene.centre(0)
    for key in ["Delete", "d", "d", "m", "ArrowDown"]:  # the first four are the editors' own
        page.keyboard.press(key)
    assert (scene.centre(0) != place).any()

    scene.root.get_by_role("button", name="Add a point").focus()
    for key in ["Enter", "Space"]:
        page.keyboard.press(key)
    assert len(scene.points()) == 13
    assert_fit(scene)
    assert np.array_equal(twin.points(), start)
    page.keyboard.press("Escape")
    expect(scene.root.locator(":focus")).to_have_count(0)


def expect_ink(within, theme):
    """The scene's text, and the ring round a handle, are light on a dark page and dark on light."""
    level = r"(1[5-9]\d|2\d\d)" if theme == "dark" else r"\d\d?"
    ink = re.compile(rf"rgba?\({level}, {level}, {level}\b")
    expect(within.locator(".psc-scene .help").first).to_have_css("color", ink)
    expect(within.locator(".handle.selected").first).to_have_css("stroke", ink)
