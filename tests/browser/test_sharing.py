from playwright.sync_api import expect

from tests.support.documents import pdf_text
from tests.support.indexation import make_indexed_contract, make_request, worked_example


def test_the_other_side_checks_a_calculation_until_its_link_is_revoked(site, officer, settings):
    settings.RATEBOOK_URL = site.url
    worked_example()
    request = make_request(officer, make_indexed_contract(officer))
    page = site.page
    site.sign_in(officer)
    site.open(request.get_absolute_url())
    page.get_by_role("link", name="Create a link").click()
    page.get_by_role("button", name="Create a link").click()
    address = page.locator("#shared-link").inner_text()

    with page.context.browser.new_context() as stranger:
        theirs, referrers = stranger.new_page(), []
        theirs.on("request", lambda sent: referrers.append(sent.headers.get("referer", "")))
        theirs.goto(address)
        expect(theirs.locator("#new-rates")).to_contain_text("120.54")
        with theirs.expect_download() as download:
            theirs.get_by_role("link", name="Amendment, PDF").click()
        assert address in pdf_text(download.value.path().read_bytes()).replace(" ", "")
        assert set(referrers) == {""}

        page.get_by_role("button", name="Revoke").click()
        expect(page.get_by_role("status")).to_contain_text("no longer works")
        theirs.reload()
        expect(theirs.get_by_role("heading")).to_have_text("This link does not work")
