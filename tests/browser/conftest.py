import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import CHROMIUM, launch, serving

expect.set_options(
    timeout=int(os.environ.get("MSTEST_PATIENCE", 90)) * 1000
)  # the first page may have to wait for the compiler


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        message = "The browser tests need Chromium or Chrome, on PATH or named in $CHROMIUM."
        pytest.fail(message) if os.environ.get("CI") else pytest.skip(message)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(browser):
    with serving() as running:
        yield running.url


@pytest.fixture
def page(browser):
    """A new visitor, who must see no crash and whose browser must ask no other host."""
    context = browser.new_context(viewport={"width": 1400, "height": 1600})
    page, asked = context.new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    yield page
    text = page.inner_text("body")
    context.close()
    assert not any(sign in text for sign in ("Traceback", "Something went wrong", "Page not found"))
    assert [
        url for url in asked if not url.startswith(("http://localhost", "data:", "blob:"))
    ] == []
