"""Headless Chromium, for the tests of the HTML report."""

import os
import shutil

import pytest

import hfsp

OFFLINE = "--disable-background-networking --disable-component-update --disable-sync --disable-quic"


@pytest.fixture(scope="module")
def browser():
    give_up = pytest.fail if os.environ.get("HFSP_REQUIRE_BROWSER") else pytest.skip
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        give_up("chromium is not on the PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        give_up("playwright is not installed")
    with sync_playwright() as playwright:
        flags = [*OFFLINE.split(), "--disable-gpu", "--no-first-run"]
        yield playwright.chromium.launch(executable_path=chromium, args=flags)


@pytest.fixture
def opened(browser, tmp_path, request):
    """Opens a result's report. Any console message, script error or further request fails the test."""
    device = getattr(request, "param", {"viewport": {"width": 1280, "height": 1400}})
    page = browser.new_page(**device, timezone_id="Asia/Shanghai")
    page.set_default_timeout(20_000)
    file = tmp_path / "report.html"
    complaints, requests = [], set()
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.add(request.url))

    def open_report(result, **options):
        hfsp.report.write_html(result, file, **options)
        page.goto(file.as_uri())
        return page

    yield open_report
    page.close()
    assert (complaints, requests) == ([], {file.as_uri()})
