from playwright.sync_api import expect

from core.imports.importer import IMPORTERS
from core.jobs.execution import run_pending
from tests.support.sample_importer import PeopleImporter, imported


def test_a_big_file_is_asked_about_previewed_and_followed_to_its_end(site, officer, monkeypatch):
    monkeypatch.setitem(IMPORTERS._all(), "people", PeopleImporter)
    monkeypatch.setattr(PeopleImporter, "quick_bytes", 0)
    page = site.page

    def wait_for_the_work(text):
        expect(page.get_by_role("progressbar")).to_be_visible()
        run_pending()
        expect(page.locator(".verdict")).to_contain_text(text)

    site.sign_in(officer)
    site.open("/imports/new/")
    page.get_by_role("link", name="People").click()
    file = {"name": "people.csv", "mimeType": "text/csv", "buffer": b"Login;Share\na;1,234\n"}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Upload and preview").click()
    wait_for_the_work("What does “1,234” mean")
    page.get_by_label("1 and 234 thousandths").check()
    page.get_by_role("button", name="Continue").click()
    wait_for_the_work("1 row is ready to import")
    page.get_by_role("button", name="Import", exact=True).click()
    wait_for_the_work("The file has been imported")
    assert imported() == {"a": "1.234"}
