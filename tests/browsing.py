"""Users in Chromium, each in a window of its own."""

from contextlib import ExitStack, closing

import pytest
from playwright.sync_api import expect

from tests.fixtures import PASSWORD
from tests.processes import PATIENCE_SECONDS

REFUSED_FORM = "status of 400"

expect.set_options(timeout=PATIENCE_SECONDS * 1000 / 6)


@pytest.fixture
def visit(browser, live_server, live_house):
    """`visit("TRU", "1001")` is a page logged in as a new user, who is its `user`.

    It takes addresses such as "/run/". A script's error, or anything that the security policy
    blocks, fails the test.
    """
    complaints = []

    def logged_in(roles="", member="", user=None):
        context = windows.enter_context(closing(browser.new_context(base_url=live_server.url)))
        page = context.new_page()
        windows.callback(page.goto, "about:blank")
        page.user = user or live_house.user(roles, member)
        page.on("pageerror", complaints.append)
        page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
        page.goto("/")
        page.get_by_label("User ID").fill(page.user.code)
        page.get_by_label("Password").fill(PASSWORD)
        page.keyboard.press("Enter")
        page.wait_for_url("/")
        return page

    with ExitStack() as windows:
        yield logged_in
    assert [line for line in complaints if REFUSED_FORM not in str(line)] == []
