"""What a payer's text could be naming."""

import re

from lending.models.facility import compact

# In running text, anything shorter may as well be a year or an invoice's number.
_SHORTEST_IN_TEXT = 6
_MOST_WORDS = 60
_WORD = re.compile(r"\w+(?:[-/.]\w+)*")
_SPACED_REFERENCE = re.compile(r"RF ?[0-9]{2}(?: ?[0-9A-Z]{1,4}){1,6}")


def words(reference: str, details: str) -> set[str]:
    """Whole words, in upper case: `K-1/1` is not found in `K-1/12`."""
    found = _WORD.findall(f"{reference} {details}".upper())[:_MOST_WORDS]
    return {*found, *(re.sub(r"^N[RO]\.", "", word) for word in found)}


def references(reference: str, details: str) -> set[str]:
    """An RF reference may be printed in groups of four, with other words after it."""
    found = words("", details)
    found |= {part for word in found for part in re.split("[-/.]", word)}
    for spaced in _SPACED_REFERENCE.findall(f"{reference} {details}".upper())[:_MOST_WORDS]:
        groups = spaced.split()
        found |= {"".join(groups[:count]) for count in range(1, len(groups) + 1)}
    found = {word for word in found if len(word) >= _SHORTEST_IN_TEXT}
    return (found | words(reference, "") | {compact(reference)}) - {""}
