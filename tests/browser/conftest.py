"""Chromium against a live server on loopback. Tests here take the `site` fixture."""

import os
import shutil

import pytest
from playwright.sync_api import expect

from tests.support.people import PASSWORD

PATIENCE_MS = 30_000


@pytest.fixture(scope="session")
def browser_type_launch_args(browser_type_launch_args):
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    return browser_type_launch_args | {"executable_path": path, "args": quiet}


class Site:
    def __init__(self, page, url):
        self.page, self.url = page, url

    def open(self, path):
        return self.page.goto(self.url + path)

    def sign_in(self, user, password=PASSWORD):
        self.page.context.clear_cookies()
        self.open("/accounts/login/")
        self.page.fill("[name=login]", user.username)
        self.page.fill("[name=password]", password)
        self.page.keyboard.press("Enter")
        self.page.wait_for_url(self.url + "/")


@pytest.fixture
def site(page, live_server):
    """Fails the test on a script error, a blocked asset or a server error."""
    faults = []

    def note_console(message):
        if "Content Security Policy" in message.text:
            faults.append(f"{page.url}: {message.text}")

    page.on("console", note_console)
    page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
    page.on("response", lambda reply: reply.status >= 500 and faults.append(reply.url))
    page.set_default_timeout(PATIENCE_MS)
    expect.set_options(timeout=PATIENCE_MS)
    yield Site(page, live_server.url)
    page.close()
    assert faults == []
