"""Waiting for a page of the site, however slow the machine."""


def visit(page, address):
    page.goto(address)
    settle(page)


def settle(page):
    """Until the formulas are set and drawn, they ask for fonts and move all that is below them.

    A quiet network does not show that: it is also quiet while MathJax works.
    """
    page.evaluate("""async () => {
        const frame = () => new Promise(requestAnimationFrame);
        await window.MathJax?.startup?.promise;
        await frame().then(frame);
        await document.fonts.ready;
        await Promise.allSettled(document.getAnimations().map((a) => a.finished));
    }""")
