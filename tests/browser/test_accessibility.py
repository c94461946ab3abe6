"""axe-core on one page of every kind, at desktop and phone width."""

import pytest

from tests.browser.accessibility import faults_at_both_widths

pytestmark = pytest.mark.timeout(2400)

SIGNED_OUT = ["/accounts/login/", "/accounts/password/reset/", "/accounts/password/reset/done/"]


def faults_on(site, addresses):
    found = []
    for address in addresses:
        site.open(address)
        site.page.wait_for_load_state("networkidle" if "/api/" in address else "load")
        found += [f"{address}: {fault}" for fault in faults_at_both_widths(site.page)]
    return found


@pytest.mark.parametrize("in_admin", [False, True], ids=["pages", "admin"])
def test_no_page_has_a_serious_finding(site, demo, site_map, in_admin):
    pages = [address for address, answer in site_map.items() if answer.is_page]
    addresses = [page for page in pages if page.startswith("/admin/") == in_admin]
    site.sign_in(demo.administrator)
    assert len(addresses) > 40
    assert faults_on(site, [*addresses, "/no-such-page/"]) == []


def test_nor_have_the_pages_for_signing_in(site):
    assert faults_on(site, SIGNED_OUT) == []
