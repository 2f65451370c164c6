"""Chromium, with pages that can reach nothing but loopback."""

import os
import re
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

ELSEWHERE = re.compile(r"^(?!\w+://127\.0\.0\.1:)")


@contextmanager
def launched():
    # The shell is the same engine, and does not spend two seconds on an address bar for each page.
    usual = shutil.which("chromium-headless-shell") or "chromium"
    program = shutil.which(os.environ.get("PSC_CHROMIUM", usual))
    assert program, "Install Chromium, or set PSC_CHROMIUM to the path of Chrome."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


def offline_page(browser, **options):
    page = browser.new_page(**options)
    page.route(ELSEWHERE, lambda route: route.abort())
    return page
