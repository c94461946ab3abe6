"""An officer finds a sub-index by its name and follows it."""

from django.core.cache import cache
from django.utils import timezone
from playwright.sync_api import expect

from core.dates import Month
from core.jobs.execution import run_pending
from tests.support.browsing import fill, follow, press
from tests.support.publisher_services import PRODUCERS
from tests.support.publishers import publishers  # noqa: F401


def test_from_a_word_to_the_figures(site, officer, publishers):  # noqa: F811
    cache.clear()
    page, month = site.page, str(Month.of(timezone.localdate()) - 1)
    for activity, value in {"p0": "130.5", "p1": "142.7"}.items():
        publishers.osp.put_series(PRODUCERS, {month: value}, EVRK2M2020313=activity, rinka1="r0")
    site.sign_in(officer)
    site.open("/series/")
    follow(page, "Find an index by its name")
    fill(page, {"Name of the index": "producer prices"})
    press(page, "Search")
    with page.expect_navigation():
        page.get_by_role("button", name="Furniture").click()
    run_pending()
    page.reload()
    expect(page.get_by_text("The last figure is 142.7 (2021 = 100)")).to_be_visible()
