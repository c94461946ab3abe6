"""The State Data Agency's official statistics portal: flat SDMX 2.1, a year at a time."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import chain
from xml.etree.ElementTree import Element

from core.dates import Month
from core.periods import last_day, span_of
from core.tables import folded, xml_elements
from series.publishers.client import Client, Dataset, Member, Page, Query, number, period
from series.publishers.faults import Ambiguous, Fault
from series.publishers.http import Reply
from series.rules.observations import Observation

_TIME = "LAIKOTARPIS"
# An empty range is told from other errors only by this advice in the footer.
_NO_DATA = ("Pakeiskite datų intervalą", "Change the date range")
_ALL_ITEMS = {"CP00", "00"}

# For each dimension and code, its name in each language.
Codelists = dict[str, dict[str, dict[str, str]]]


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
    lag = Month.of(updated_on).months_since(Month.of(last_day(last.period)))
    if not isinstance(last.period, Month):
        return [*earlier, replace(last, published_on=updated_on) if 1 <= lag <= 3 else last]
    # Two months on, the update may be of the next month's figure, in the next year's reply.
    is_last = lag == 1 or (lag == 2 and Month.of(until) > Month.of(last.day))
    return [*earlier, replace(last, published_on=updated_on) if is_last else last]


def _key_of(observation: Element) -> dict[str, str]:
    return {
        part.attrib["id"]: part.attrib["value"] for part in observation.iterfind("ObsKey/Value")
    }


def _value_of(observation: Element) -> Decimal | None:
    cell = observation.find("ObsValue")
    return None if cell is None else number(cell.get("value"))


def _read_keys(reply: Reply) -> list[dict[str, str]]:
    """Of the observations that have a value, without their periods."""
    keys = []
    for name, element in _elements(reply, "Obs"):
        if name == "Message" and not _says_no_data(element):
            raise Fault("refused", text=_footer_text(element))
        if name == "Obs" and _value_of(element) is not None:
            keys.append({name: code for name, code in _key_of(element).items() if name != _TIME})
    return keys


def _read_codelists(reply: Reply) -> Codelists:
    """A codelist has the id of its dimension."""
    found: Codelists = {}
    codes: dict[str, dict[str, str]] = {}
    for name, element in _elements(reply, "Code", "Codelist"):
        if name == "Message":
            raise Fault("refused", text=_footer_text(element))
        if name == "Code":
            parts = element.iterfind("Name")
            codes[element.attrib["id"]] = {
                part.get("xml:lang", "lt"): " ".join((part.text or "").split()) for part in parts
            }
        else:
            found[element.attrib["id"]], codes = codes, {}
    return found


def _code_named(name: str, codelists: Codelists, dataset: str) -> str:
    found = [
        f"{dimension}={code}"
        for dimension, codes in codelists.items()
        for code, names in codes.items()
        if folded(name) in map(folded, names.values())
    ]
    if len(found) > 1:
        raise Fault("ambiguous", text=" | ".join(found))
    if not found:
        raise Fault("unmatched", code=dataset, text=name)
    return found[0]


def _member(key: Mapping[str, str], varying: Sequence[str], codelists: Codelists) -> Member:
    """Named by what tells it from the dataset's other series."""
    parts = [codelists.get(name, {}).get(key[name], {}) for name in varying]
    names = {
        language: ", ".join(
            part.get(language) or part.get("lt") or key[name]
            for name, part in zip(varying, parts, strict=True)
        )
        for language in ("lt", "en")
    }
    labels = (codelists.get(name, {}).get(code, {}).values() for name, code in key.items())
    selection = " ".join(f"{name}={code}" for name, code in key.items())
    return Member(selection, names, frozenset(chain(*labels)))


class Portal(Client):
    setting = "RATEBOOK_OSP_URL"
    dates_releases = True

    def reach(self, since: date) -> date:
        return date(since.year, 12, 31)

    def request(self, query: Query, since: date, until: date) -> tuple[str, Mapping[str, str]]:
        first, last = (str(span_of(day, query.span_months)) for day in (since, until))
        return f"/data/{query.dataset}", {"startPeriod": first, "endPeriod": last}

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
                key = _key_of(element)
                time = key.pop(_TIME)
                if _fits(key, named, lone):
                    keys.append(key)
                    if (value := _value_of(element)) is not None:
                        figures.append(Observation(period(time, query), value))
        if "DataSet" not in seen:
            raise ValueError("no data set")
        _require_one_series(keys)
        return Page(reply, _dated(figures, updated_on, until), unmatched="Obs" in seen and not keys)

    def _codelists(self, dataset: str) -> Codelists:
        """A flow's id is its indicator and then its structure."""
        return self.ask(f"/datastructure/LSD/{dataset.partition('_')[2]}", {}, _read_codelists)

    def with_codes(self, query: Query) -> Query:
        codelists = self._codelists(query.dataset) if query.names else {}
        codes = [_code_named(name, codelists, query.dataset) for name in query.names]
        return replace(query, selection=" ".join([*query.codes, *codes]))

    def members(self, query: Query, since: date, until: date) -> list[Member]:
        keys = {}
        for year in range(since.year, until.year + 1):
            span = max(since, date(year, 1, 1)), min(until, date(year, 12, 31))
            for key in self.ask(*self.request(query, *span), _read_keys):
                if _fits(key, query.named_codes, []):
                    keys[tuple(key.items())] = key
        codes = Counter(name for name, _ in dict.fromkeys(pair for key in keys for pair in key))
        codelists = self._codelists(query.dataset) if keys else {}
        return [
            _member(key, [name for name in key if codes[name] > 1], codelists)
            for key in keys.values()
        ]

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
