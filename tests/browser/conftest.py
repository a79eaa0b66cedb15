import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import chromium
from tests.browser.demo import Demo, wait_until_ready

# The longest that a test waits for something to show. It measures no speed.
expect.set_options(timeout=30_000)


# Playwright's own event loop must be gone before the tests of another folder start theirs.
@pytest.fixture(scope="package")
def browser():
    chromium.forbid_priority()
    with sync_playwright() as playwright:
        path = chromium.find(playwright)
        if path is None:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("No Chromium: run `python -m tests.browser.chromium`.")
        instance = playwright.chromium.launch(executable_path=path, args=chromium.THRIFT)
        yield instance
        instance.close()


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    running = Demo(tmp_path_factory.mktemp("demo"))
    yield running
    running.stop()


def go_and_wait(page, goto, url):
    response = goto(url)
    if page.locator("body.screen").count():
        wait_until_ready(page)
    return response


@pytest.fixture
def visit(browser):
    """`visit(demo, user, path)` signs in, in a browser of the user's own, and gives the page.

    A script error, a breach of the content policy or a request to another host fails the test.
    """
    contexts, faults = [], []

    def open_page(demo, user, path="/", language="en"):
        context = browser.new_context(viewport={"width": 1600, "height": 900})
        contexts.append(context)
        context.add_cookies([{"name": "lang", "value": language, "url": demo.url}])
        context.on("weberror", lambda event: faults.append(str(event.error)))
        context.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
        own = (demo.url, "about:", "chrome-error:", "data:", "blob:", "file:")

        def check(request_or_frame):
            if not request_or_frame.url.startswith(own):
                faults.append(request_or_frame.url)

        def go(url):
            # The content policy reports a served page's foreign requests. A file is watched.
            if url.startswith("file:"):
                context.on("request", check)
            return go_and_wait(page, goto, url)

        page = context.new_page()
        page.on("framenavigated", check)
        goto, page.goto = page.goto, go
        # The form's own request, without its page, which has tests of its own.
        form = {"username": user, "password": demo.passwords[user]}
        assert context.request.post(f"{demo.url}/login", form=form, max_redirects=0).status == 303
        page.goto(demo.url + path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
