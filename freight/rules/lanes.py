"""What the names of two places say about a lane."""

import re

_COUNTRY = re.compile(r"([A-Za-z]{2})(?:$|[ -]?[0-9])|([A-Z]{2})[ -]")


def _country(place: str) -> str:
    found = _COUNTRY.match(place)
    return (found[1] or found[2]).upper() if found else ""


def within_one_country(origin: str, destination: str) -> bool:
    """Both start with the same country code, as in `PL`, `PL-61` or `PL Poznań`."""
    return bool(_country(origin)) and _country(origin) == _country(destination)
