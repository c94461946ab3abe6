"""Nothing is left in English: not in the source, and not on any page."""

import gettext
import re

import pytest
from django.core.management import call_command
from django.utils.translation import trans_real

from core.translations.catalogues import LANGUAGES
from tests.support.documents import body
from tests.support.routes import visitor


def test_every_marked_string_is_translated(capsys):
    call_command("translations", "--check")
    assert "Every string is translated" in capsys.readouterr().out


class Missed(gettext.NullTranslations):
    """The last fallback: it is asked only for what no catalogue has."""

    def __init__(self):
        super().__init__()
        self.texts = set()

    def gettext(self, message):
        self.texts.add(message)
        return message

    def ngettext(self, singular, plural, count):
        self.texts.add(singular)
        return singular if count == 1 else plural


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_page_shows_a_string_that_the_catalogues_lack(demo, site_map, language, monkeypatch):
    user = demo.administrator
    found = [address for address in site_map if "/api/v1/schema" not in address]
    user.language = language
    user.save()
    client, missed, shown = visitor(user), Missed(), {}
    monkeypatch.setattr(trans_real.translation(language), "_fallback", missed)
    for address in found:
        missed.texts.clear()
        page = body(client.get(address)).decode(errors="replace")
        words = {text for text in missed.texts if re.search("[A-Za-z][a-z]{2}", text)}
        shown |= {text: address for text in words if _is_in(page, text)}
    assert shown == {}


def _is_in(page, text):
    longest = max(re.split(r"%\(\w+\)\w|%\w|\{\w*\}", text), key=len)
    return re.search(rf"(?<![\w/=\"'.-]){re.escape(longest.strip())}(?![\w/=-])", page)
