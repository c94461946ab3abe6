"""Reading a number as people type it: `1 234,56`, `1,234.56`, `1.234,56`, `−0,5`."""

import re
from decimal import Decimal
from typing import Literal

DecimalMark = Literal[".", ","]

_GROUPING = re.compile(r"[\s'’]")
_MINUS = str.maketrans("−–‑", "---")


class NotANumber(ValueError):
    pass


class AmbiguousNumber(ValueError):
    """`1,234` is a thousand and more to some people, and just over one to others."""


def _read(text: str, mark: DecimalMark) -> Decimal | None:
    group = "," if mark == "." else "."
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:(?: [0-9]{{3}})+|(?:[{group}][0-9]{{3}})+)"
    found = re.fullmatch(rf"([+-]?) ?({whole})(?:[{mark}]([0-9]+))?", text)
    if not found or not (found[2] or found[3]):
        return None
    digits = found[2].replace(" ", "").replace(group, "") or "0"
    return Decimal(found[1] + digits + (f".{found[3]}" if found[3] else ""))


def readings(text: str) -> dict[DecimalMark, Decimal]:
    """What the text means under each decimal mark that it fits."""
    tidy = _GROUPING.sub(" ", text.strip().translate(_MINUS))
    marks: tuple[DecimalMark, ...] = (".", ",") if len(tidy) <= 60 else ()
    return {mark: value for mark in marks if (value := _read(tidy, mark)) is not None}


def parse_number(text: str, *, decimal_marks: str = "") -> Decimal:
    """`decimal_marks` lists the marks taken as decimal where the text can be read both ways."""
    found = readings(text)
    if not found:
        raise NotANumber(text)
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    for mark, value in found.items():
        if mark in text and mark in decimal_marks:
            return value
    raise AmbiguousNumber(text)
