"""Works a page as somebody without a mouse does."""

from datetime import date

import pytest
from django.utils import translation
from django.utils.text import capfirst

MOST_TABS = 120

# A field shows its focus with a shadow, a link with an outline.
FOCUS_SHOWS = """element => {
    const style = getComputedStyle(element);
    return style.outlineStyle !== "none" || style.boxShadow !== "none";
}"""

DATE_PARTS = """() => new Intl.DateTimeFormat().formatToParts()
    .map(part => part.type).filter(type => type !== "literal")"""


class Keyboard:
    """Controls are named in English, and found by their label in `language`."""

    def __init__(self, page, language):
        self.page, self.language = page, language

    def _label(self, english):
        with translation.override(self.language):
            text = translation.gettext(english)
            if text == english:  # a model's field is marked in lower case
                text = translation.gettext(english[0].lower() + english[1:])
        return capfirst(text)

    def reach(self, target):
        element = target.first.element_handle()
        for _ in range(MOST_TABS):
            if element.evaluate("element => element === document.activeElement"):
                self.page.wait_for_function(FOCUS_SHOWS, arg=element)
                return
            self.page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {target} on {self.page.url}")

    def type(self, values):
        for label, value in values.items():
            self.reach(self.page.get_by_label(self._label(label), exact=True))
            if isinstance(value, date):
                self._type_day(value)
            else:
                self.page.keyboard.press("ControlOrMeta+A")
                self.page.keyboard.type(value)

    def _type_day(self, day):
        """A date field orders its parts by the browser's language, not the page's."""
        for part in self.page.evaluate(DATE_PARTS):
            self.page.keyboard.type(f"{getattr(day, part):02}")
            if part == "year":
                self.page.keyboard.press("ArrowRight")

    def skip_to_content(self):
        self.reach(self.page.get_by_role("link", name=self._label("Skip to the content")))
        self.page.keyboard.press("Enter")

    def enter(self):
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")
        self.skip_to_content()

    def press(self, name, role="button"):
        self.reach(self.page.get_by_role(role, name=self._label(name), exact=True))
        self.enter()

    def follow(self, name):
        self.press(name, "link")

    def download(self, link):
        self.reach(link)
        with self.page.expect_download() as download:
            self.page.keyboard.press("Enter")
        return download.value.path().read_bytes()
