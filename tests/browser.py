"""A real browser for the tests of pages: Chromium, where it is on the PATH."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

expect.set_options(timeout=60_000)


@contextmanager
def browsing(address):
    """The page, which must ask nothing of any other address, and raise no error."""
    if CHROMIUM is None:
        assert not os.environ.get("KCP_NEEDS_BROWSER"), "Chromium is not on the PATH"
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page, troubles = browser.new_page(viewport={"width": 1150, "height": 720}), []
        page.on("pageerror", troubles.append)
        page.on("dialog", troubles.append)
        page.on("request", lambda r: r.url.startswith((address, "data:")) or troubles.append(r.url))
        page.goto(address)
        yield page
        assert troubles == [], troubles
        browser.close()
