import os

import pytest
from django.conf import settings
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.utils.cache import patch_cache_control
from playwright.sync_api import Locator, Page, expect, sync_playwright

from tests.browser.chromium import DESKTOP, find_chromium, launch

expect.set_options(timeout=30_000)


def _then_load(action):
    def wrapper(self, *arguments, **options):
        action(self, *arguments, **options)
        getattr(self, "page", self).wait_for_load_state()

    return wrapper


# Playwright would type into a new page before its deferred scripts have run, as no person can.
for owner in (Locator, Page):
    owner.click, owner.press = _then_load(owner.click), _then_load(owner.press)


def _serve_for_keeping(self, request, serve=StaticFilesHandler.serve):
    response = serve(self, request)
    patch_cache_control(response, max_age=settings.WHITENOISE_MAX_AGE)
    return response


# The live server passes WhiteNoise by, so in a fresh checkout each page would ask for every file again.
StaticFilesHandler.serve = _serve_for_keeping


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        reason = "Chromium is not installed: put it on PATH, or name it in CHROMIUM."
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def page(browser, live_server, transactional_db):
    """A tab on the live server. A script error or a breach of the content security policy fails the test."""
    context = browser.new_context(base_url=live_server.url, viewport=DESKTOP, locale="en-US")
    tab = context.new_page()
    faults = []
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    yield tab
    context.close()
    assert not faults
