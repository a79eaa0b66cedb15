import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser import chromium


# Playwright's own event loop must be gone before other tests start theirs.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = chromium.find(playwright)
        if path is None:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("No Chromium: run `python -m tests.browser.chromium`.")
        instance = playwright.chromium.launch(executable_path=path)
        yield instance
        instance.close()
