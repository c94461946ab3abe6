"""Working lending's pages in a browser."""

from playwright.sync_api import expect

from lending.models import Facility


def press(page, name):
    with page.expect_navigation():
        page.locator("main .button").get_by_text(name, exact=True).click()


def fill(page, **values):
    for name, value in values.items():
        page.fill(f"#entry [name={name}]", value)


class Branch:
    """An officer and an approver who take turns at one browser."""

    def __init__(self, site, officer, approver, clock):
        self.site, self.page, self.clock = site, site.page, clock
        self.officer, self.approver = officer, approver

    def open_on(self, day):
        self.clock.move_to(f"{day} 10:00Z")
        self.site.sign_in(self.officer)
        self.site.open(Facility.objects.get().get_absolute_url())

    def send_and_approve(self, *previewed):
        press(self.page, "Preview")
        for text in previewed:
            expect(self.page.locator("#preview")).to_contain_text(text)
        press(self.page, "Send for approval")
        expect(self.page.get_by_role("button", name="Approve")).to_have_count(0)
        self.site.sign_in(self.approver)
        self.site.open("/admin/lending/")
        self.page.locator("section", has_text="Awaits approval").get_by_role("link").click()
        press(self.page, "Approve")
        press(self.page, "Open the facility")

    def sees(self, **tiles):
        for name, text in tiles.items():
            expect(self.page.locator(f"#{name.replace('_', '-')}")).to_have_text(text)
