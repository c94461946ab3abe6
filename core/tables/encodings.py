"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Callable, Iterator
from typing import IO

from django.utils.translation import gettext as _

from core.tables.problems import NeedsAnswers, Question, TableError

Opener = Callable[[], IO[bytes]]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# The letters that show a code page to be the right one, in the language that it is used for.
_LETTERS = {"cp1257": "ąčęėįšųūž", "cp1250": "ąćęłńóśźż", "iso-8859-2": "ąćęłńóśźż"}
CODE_PAGES = (*_LETTERS, "cp1252")

_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SIGNS = set("\xa0€„“”‘’–—…°§©®«»·×")
_UTF8_LETTER = re.compile(
    rb"\xc4[\x84-\x99\xae\xaf]|\xc5[\x81-\x84\x9a\x9b\xa0\xa1\xaa\xab\xb2\xb3]"
)
_ENOUGH_WORDS = 2_000


def chunks(opener: Opener) -> Iterator[bytes]:
    with opener() as file:
        while chunk := file.read(1 << 16):
            yield chunk


def marked_encoding(start: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_bad_line(opener: Opener, encoding: str) -> int | None:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for chunk in chunks(opener):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    return None


def _accented_words(opener: Opener) -> list[bytes]:
    words: dict[bytes, None] = {}
    for chunk in chunks(opener):
        if not chunk.isascii():
            words.update((word[:60], None) for word in _WORD.findall(chunk) if not word.isascii())
        if len(words) > _ENOUGH_WORDS:
            break
    return list(words)


def _fits(word: bytes, page: str) -> bool:
    text = word.decode(page, "replace").lower()
    return all(c.isascii() or c in _LETTERS[page] or c in _SIGNS for c in text)


def _code_page(words: list[bytes]) -> str:
    telling = [w for w in words if w.decode("cp1257", "replace") != w.decode("cp1250", "replace")]
    if not telling:
        return "cp1250"
    fitting = {page: {word for word in telling if _fits(word, page)} for page in _LETTERS}
    best = max(fitting, key=lambda page: len(fitting[page]))

    def rivals(page: str) -> bool:
        differs = any(w.decode(page, "replace") != w.decode(best, "replace") for w in telling)
        return differs and len(fitting[page]) == len(fitting[best])

    if len(fitting[best]) >= 0.7 * len(telling) and not any(map(rivals, fitting)):
        return best
    choices = {
        page: ", ".join(word.decode(page, "replace") for word in telling[:3]) for page in CODE_PAGES
    }
    text = _("The file does not say which encoding it is in. Which spelling is right?")
    raise NeedsAnswers([Question("encoding", text, choices)])


def detect_encoding(opener: Opener, start: bytes, answer: str = "") -> str:
    """An encoding in which the whole file decodes. `answer` counts only where it is not Unicode."""
    marked = marked_encoding(start)
    encoding = marked or "utf-8"
    line = _first_bad_line(opener, encoding)
    if line and not marked:
        words = _accented_words(opener)
        if answer in CODE_PAGES or not any(map(_UTF8_LETTER.search, words)):
            encoding = answer if answer in CODE_PAGES else _code_page(words)
            line = _first_bad_line(opener, encoding)
    if line:
        raise TableError(
            _(
                "Line %(line)s is not in the encoding of the rest of the file (%(encoding)s). "
                "Save the file again as CSV UTF-8 or as XLSX."
            )
            % {"line": line, "encoding": encoding.removesuffix("-sig")}
        )
    return encoding
