"""A cell before any column gives it a type."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple


class Percentage(Decimal):
    """A workbook cell shown as `5.6%`. It holds 5.6, where the workbook stores 0.056."""


class Padded(Decimal):
    """A workbook cell that stores 0.01 and shows 0.0100. Only a number column keeps the zeros."""


@dataclass(frozen=True, slots=True)
class Broken:
    """A workbook cell that shows an error such as `#REF!`, or a formula never calculated."""

    error: str = ""


# An empty cell is "". Only a workbook gives anything but text.
Cell = str | Decimal | date | Broken


class RawRow(NamedTuple):
    number: int  # as a spreadsheet numbers it
    cells: list[Cell]  # trimmed, and without the empty ones at the end


_INVISIBLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_NOT_A_WORD = re.compile(r"[\W_]+")


def tidied(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text.strip()
    text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\xa0", " ")
    return unicodedata.normalize("NFC", text).strip()


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Padded):
        return f"{cell.normalize():f}"
    if isinstance(cell, Decimal):
        return f"{cell:f}%" if isinstance(cell, Percentage) else f"{cell:f}"
    return cell.isoformat() if isinstance(cell, date) else cell.error or "="


def quoted(cell: Cell) -> str:
    """Short enough to stand in a message."""
    text = cell_text(cell)
    return text if len(text) <= 60 else f"{text[:60]}…"


def folded(text: str) -> str:
    """For comparing words whatever their case, accents and punctuation."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold())).replace("ł", "l")
    return _NOT_A_WORD.sub(" ", plain).strip()
