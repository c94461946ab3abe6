"""The State Data Agency's official statistics portal: flat SDMX 2.1, a year at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from xml.etree.ElementTree import Element

from core.dates import Month
from core.tables import xml_elements
from series.publishers.client import Client, Dataset, Page, Query, month, number
from series.publishers.faults import Ambiguous, Fault
from series.publishers.http import Reply
from series.rules.observations import Observation

_TIME = "LAIKOTARPIS"
# An empty range is told from other errors only by this advice in the footer.
_NO_DATA = ("Pakeiskite datų intervalą", "Change the date range")
_ALL_ITEMS = {"CP00", "00"}


def _elements(reply: Reply, *names: str) -> Iterator[tuple[str, Element]]:
    """Streamed, so that a year of every item builds no tree."""
    reply.require_success()
    return ((element.tag, element) for element in xml_elements(reply.content, "Message", *names))


def _footer_text(message: Element) -> str:
    return " ".join(message.itertext())


def _says_no_data(message: Element) -> bool:
    return any(advice in _footer_text(message) for advice in _NO_DATA)


def _fits(key: Mapping[str, str], named: Mapping[str, str], lone: list[set[str]]) -> bool:
    return all(key.get(name) == code for name, code in named.items()) and all(
        codes.intersection(key.values()) for codes in lone
    )


def _require_one_series(keys: list[dict[str, str]]) -> None:
    choices: dict[str, dict[str, str]] = {}
    for key in keys:
        for name, code in key.items():
            choices.setdefault(name, {})[code] = ""
    if several := {name: codes for name, codes in choices.items() if len(codes) > 1}:
        raise Ambiguous(several)


def _dated(figures: list[Observation], updated_on: date | None, until: date) -> list[Observation]:
    """The update day is the release day of the dataset's last month, if this reply holds it."""
    if not figures or not updated_on:
        return figures
    *earlier, last = sorted(figures, key=lambda figure: figure.day)
    lag = Month.of(updated_on).months_since(Month.of(last.day))
    # Two months on, the update may be of the next month's figure, in the next year's reply.
    is_last = lag == 1 or (lag == 2 and Month.of(until) > Month.of(last.day))
    return [*earlier, replace(last, published_on=updated_on) if is_last else last]


class Portal(Client):
    setting = "RATEBOOK_OSP_URL"
    dates_releases = True

    def reach(self, since: date) -> date:
        return date(since.year, 12, 31)

    def request(self, query: Query, since: date, until: date) -> tuple[str, Mapping[str, str]]:
        period = {"startPeriod": str(Month.of(since)), "endPeriod": str(Month.of(until))}
        return f"/data/{query.dataset}", period

    def read(self, reply: Reply, query: Query, until: date) -> Page:
        named = query.named_codes
        lone = [_ALL_ITEMS if code in _ALL_ITEMS else {code} for code in query.lone_codes]
        figures, keys, updated_on, seen = [], [], None, set()
        for name, element in _elements(reply, "Obs", "DataSet"):
            seen.add(name)
            if name == "Message":
                if _says_no_data(element):
                    return Page(reply)
                raise Fault("refused", text=_footer_text(element))
            if name == "DataSet":
                for stamp in element.iterfind("Attributes/Value[@id='DS_LAST_UPDATE']"):
                    updated_on = date.fromisoformat(stamp.attrib["value"][:10])
            else:
                parts = element.iterfind("ObsKey/Value")
                key = {part.attrib["id"]: part.attrib["value"] for part in parts}
                period = key.pop(_TIME)
                if _fits(key, named, lone):
                    keys.append(key)
                    cell = element.find("ObsValue")
                    if cell is not None and (value := number(cell.get("value"))) is not None:
                        figures.append(Observation(month(period), value))
        if "DataSet" not in seen:
            raise ValueError("no data set")
        _require_one_series(keys)
        return Page(reply, _dated(figures, updated_on, until), unmatched="Obs" in seen and not keys)

    def confirm(self, query: Query) -> None:
        def read(reply: Reply) -> None:
            for _, message in _elements(reply):
                if not _says_no_data(message):
                    raise Fault("unknown_dataset", code=query.dataset)

        self.ask(f"/dataflow/LSD/{query.dataset}", {}, read)

    def catalogue(self) -> list[Dataset]:
        return self.ask("/dataflow/", {}, self.read_catalogue)

    def read_catalogue(self, reply: Reply) -> list[Dataset]:
        found = []
        for name, element in _elements(reply, "Dataflow"):
            if name == "Message":
                raise Fault("refused", text=_footer_text(element))
            titles = " / ".join(part.text or "" for part in element.iterfind("Name"))
            found.append(Dataset(element.attrib["id"], titles, element.findtext("Description", "")))
        return found
