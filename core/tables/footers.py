"""Telling totals and notes from rows of data."""

import re

from core.tables.cells import Broken, Cell, folded

_TOTAL = re.compile(
    r"((grand|sub) ?)?totals?|sum|average|(is )?viso|(bendra )?suma|vidurkis|razem|ogolem|lacznie"
)
_QUALIFIED_TOTAL = re.compile(
    rf"({_TOTAL.pattern})( (eur|pln|net|gross|netto|brutto|amount|(be|su) pvm|(ex|in)cl vat))*"
)
_NOTE = re.compile(
    r"(sources?|notes?|generated|exported|printed|prepared|downloaded|extracted|created"
    r"|last updated?|end of|page|copyright|saltinis|pastabos|pastaba|parenge|sudare|atnaujinta"
    r"|zrodlo|uwagi|uwaga|sporzadzila?|wygenerowano|strona|[0-9]+ (rows?|records?))\b"
)


def _words(cells: list[Cell]) -> list[str]:
    return [
        cell for cell in cells if isinstance(cell, str) and re.search(r"[^\W\d_]{4}|^\D+$", cell)
    ]


def is_total(cells: list[Cell]) -> bool:
    """Its first cell is a word for a total, and the others are figures."""
    first, *rest = (cell for cell in cells if cell != "")
    if (
        not isinstance(first, str)
        or len(first) > 40
        or not _QUALIFIED_TOTAL.fullmatch(folded(first))
    ):
        return False
    return all(len(word) <= 3 for word in _words(rest))


def is_marked_note(cells: list[Cell]) -> bool:
    """It begins as notes do: `Source: ...`, `* provisional`, `# comment`."""
    first = next(cell for cell in cells if cell != "")
    return isinstance(first, str) and (
        first.startswith(("# ", "*", "©", "//", "---")) or bool(_NOTE.match(folded(first[:60])))
    )


def is_prose(cells: list[Cell]) -> bool:
    """Words alone, in no more than two cells."""
    filled: list[Cell] = [cell for cell in cells if cell != "" and not isinstance(cell, Broken)]
    words = _words(filled)
    return 0 < len(words) == len(filled) <= 2 and not words[0][0].isdigit()
