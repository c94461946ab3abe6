"""Eurostat's statistics service, which answers in JSON-stat 2.0."""

from collections.abc import Mapping
from csv import DictReader
from datetime import date
from typing import Any

from core.periods import span_of
from series.publishers.client import (
    Client,
    Dataset,
    Member,
    Page,
    Query,
    exact_json,
    number,
    period,
)
from series.publishers.faults import Ambiguous, Fault, PassingFault
from series.publishers.http import Reply
from series.rules.observations import Observation

FLASH_ESTIMATE = "e"

_EMPTY_RESULT = (400, 100)  # status and id
_TOO_LARGE = 413


def _positions(dimension: Mapping[str, Any]) -> dict[str, int]:
    """JSON-stat allows a list, a mapping or, for a single category, no index at all."""
    category = dimension["category"]
    index = category.get("index", list(category.get("label", ())))
    return dict(index) if isinstance(index, dict) else {code: at for at, code in enumerate(index)}


def _cell(cells: Any, at: int) -> Any:
    if isinstance(cells, dict):
        return cells.get(str(at))
    return cells[at] if isinstance(cells, list) else cells


def _is_empty_result(reply: Reply, document: Mapping[str, Any]) -> bool:
    """Raises for every other error, whatever the reply's own status."""
    if "warning" in document and "value" not in document:
        raise PassingFault("queued")
    errors = document.get("error") or []
    for error in errors if isinstance(errors, list) else [errors]:
        status = int(str(error.get("status", reply.status)))
        if status == _TOO_LARGE:
            raise Fault("too_large")
        if (status, int(str(error.get("id", 0)))) != _EMPTY_RESULT:
            raise Fault("refused", text=str(error.get("label", status)))
    return bool(errors)


def _locate(document: Mapping[str, Any], query: Query) -> tuple[int, int, list[str]] | None:
    """The selected series' first cell, the distance between its months, and its labels."""
    wanted = {name.lower(): code for name, code in query.named_codes.items()}
    offset, stride, time_stride, choices, labels = 0, 1, 0, {}, []
    # The last dimension runs fastest.
    for name, size in reversed(list(zip(document["id"], document["size"], strict=True))):
        positions = _positions(document["dimension"][name])
        label = document["dimension"][name]["category"].get("label", {})
        if sorted(positions.values()) != list(range(len(positions))) or len(positions) != size:
            raise ValueError(f"the size of {name} does not match its categories")
        code = wanted.pop(name.lower(), None) or (next(iter(positions)) if size == 1 else None)
        if name == "time":
            time_stride = stride
        elif code in positions:
            offset += positions[code] * stride
            labels.append(str(label.get(code, code)))
        elif code or not size:
            return None
        else:
            choices[name] = {each: str(label.get(each, "")) for each in positions}
        stride *= size
    if wanted:
        return None
    if choices:
        raise Ambiguous(choices)
    return offset, time_stride, labels[::-1]


class Eurostat(Client):
    setting = "RATEBOOK_EUROSTAT_URL"

    def request(self, query: Query, since: date, until: date) -> tuple[str, Mapping[str, str]]:
        first = span_of(since, query.span_months)
        fixed = {"format": "JSON", "lang": "EN", "sinceTimePeriod": str(first)}
        return f"/statistics/1.0/data/{query.dataset}", query.named_codes | fixed

    def read(self, reply: Reply, query: Query, until: date) -> Page:
        if reply.status == _TOO_LARGE:
            raise Fault("too_large")
        if not reply.content.lstrip().startswith(b"{"):
            reply.require_success()
        document = exact_json(reply)
        if _is_empty_result(reply, document):
            return Page(reply)
        reply.require_success()

        if (found := _locate(document, query)) is None:
            return Page(reply, unmatched=True)
        offset, time_stride, labels = found
        figures, estimated = [], set()
        for time, position in _positions(document["dimension"]["time"]).items():
            at = offset + position * time_stride
            value = number(_cell(document["value"], at))
            if value is not None:
                figures.append(figure := Observation(period(time, query), value))
                if FLASH_ESTIMATE in str(_cell(document.get("status"), at) or ""):
                    estimated.add(figure.day)
        # On the newest period the mark is the flash estimate. An older estimate is published.
        flash = estimated & {max((figure.day for figure in figures), default=date.min)}
        figures = [figure for figure in figures if figure.day not in flash]
        return Page(reply, figures, "; ".join([str(document.get("label", "")), *labels]))

    def members(self, query: Query, since: date, until: date) -> list[Member]:
        """For a selection that leaves one dimension open. Eurostat's names are in English."""
        try:
            self.fetch(query, since, until)
        except Ambiguous as several:
            return [
                Member(f"{query.selection} {name}={code}", {"en": label or code})
                for name, labels in several.choices.items()
                for code, label in labels.items()
            ]
        return []

    def catalogue(self) -> list[Dataset]:
        return self.ask("/catalogue/toc/txt", {"lang": "en"}, self.read_catalogue)

    def read_catalogue(self, reply: Reply) -> list[Dataset]:
        """The table of contents lists a dataset once under each of its themes."""
        reply.require_success()
        found = {
            row["code"]: Dataset(
                row["code"], row["title"].strip(), f"{row['data start']} – {row['data end']}"
            )
            for row in DictReader(reply.text.splitlines(), delimiter="\t")
            if row["type"] != "folder"
        }
        return list(found.values())
