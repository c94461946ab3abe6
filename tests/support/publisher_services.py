"""What each publisher answers, limits and oddities included. `publishers` serves these."""

import json
import re
from collections import defaultdict
from copy import deepcopy
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import product
from zoneinfo import ZoneInfo


@dataclass(frozen=True)
class Reply:
    body: str | bytes
    status: int = 200
    content_type: str = "text/plain"
    location: str = ""
    retry_after: str = ""


NOT_FOUND = Reply("404 NotFound", 404)
COSTS, PRODUCERS, WAGES = "S7R287_M2020424_2", "S7R130_M2020330", "S3R0050_M3060322"


def _json(document, status=200):
    """Values marked with # are written as bare numbers, with their digits as given."""
    text = re.sub(r'"#([^"]*)"', r"\1", json.dumps(document))
    return Reply(text, status, "application/json")


class Portal:
    """Filters only by period, mixes every item into a reply, and sends errors as 200."""

    _ITEM = {
        "S7R121_M2020103_1": ("ECOICOP2_M2020216_1", "CP00"),
        "S7R330_M2020121_2": ("ECOICOP2_M2020121_2", "CP00"),
        "S7R260_M2020121": ("COICOP_M2020121", "00"),
    }
    # The Lithuanian names are the agency's. The codes are made up, since the real are not known.
    _NAMES = {
        COSTS: {
            "PSSGM2020424": {
                "c0": ("Visos statybos sąnaudos", "All construction inputs"),
                "c1": ("Medžiagos ir gaminiai", "Materials and products"),
                "c2": ("Mašinų ir mechanizmų darbas", "Machinery operation"),
                "c3": ("Darbo užmokestis ir pridėtinės išlaidos", "Wages and overheads"),
            }
        },
        PRODUCERS: {
            "EVRK2M2020313": {"p0": ("Pramonė", "Industry"), "p1": ("Baldų gamyba", "Furniture")},
            "rinka1": {"r0": ("Visa rinka", "Total market"), "r1": ("Vidaus rinka", "Domestic")},
        },
    }
    _NO_DATA = "The request did not return the data."

    def __init__(self):
        self.flows = {flow: {} for flow in [*self._ITEM, *self._NAMES, WAGES]}
        self.titles = {}
        self.names = deepcopy(self._NAMES)
        self.updated_on = None

    def put(self, flow, values, item=None, **codes):
        name, all_items = self._ITEM.get(flow, ("ITEM", "CP00"))
        key = ((name, item or all_items), *codes.items())
        self.flows.setdefault(flow, {}).setdefault(key, {}).update(values)

    def put_series(self, flow, values, **codes):
        """With exactly these dimensions."""
        self.flows.setdefault(flow, {}).setdefault(tuple(codes.items()), {}).update(values)

    @staticmethod
    def _message(body):
        spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("m", "g", "footer", "s", "c"))
        text = f'<?xml version="1.0" encoding="UTF-8"?><m:Data {spaces}><m:Header/>{body}</m:Data>'
        return Reply(text, 200, "application/force-download")

    def _error(self, text):
        message = f'<footer:Message code="400"><c:Text>{text}</c:Text></footer:Message>'
        return self._message(f"<footer:Footer>{message}</footer:Footer>")

    @staticmethod
    def _observation(key, month, value):
        codes = [*key, ("LAIKOTARPIS", month.replace("-Q", "K").replace("-", "M"))]
        parts = "".join(f'<g:Value id="{name}" value="{code}"/>' for name, code in codes)
        value = re.sub(r"^(-?)0\.", r"\1.", value)
        return f'<g:Obs><g:ObsKey>{parts}</g:ObsKey><g:ObsValue value="{value}"/></g:Obs>'

    def _data(self, flow, query):
        first, last = query.get("startPeriod", "1997-01"), query.get("endPeriod", "2999-12")
        if first[:4] != last[:4]:
            return self._error("Too much data. Ask for a year at a time.")
        found = []
        for key, values in self.flows[flow].items():
            (name, _), *others = key
            for month in (month for month in values if first <= month <= last):
                found.append(self._observation([(name, "CP022"), *others], month, "NaN"))
                found.append(self._observation(key, month, values[month]))
                if "LYGINIMAS" in dict(others):
                    average = [key[0], ("LYGINIMAS", "palyg_pm_12men")]
                    found.append(self._observation(average, month, "3.3"))
        if not found:
            return self._error(f"{self._NO_DATA} Change the date range.")
        stamp = f'<g:Value id="DS_LAST_UPDATE" value="{self.updated_on}"/>'
        attributes = f"<g:Attributes>{stamp if self.updated_on else ''}</g:Attributes>"
        return self._message(f"<m:DataSet>{attributes}{''.join(found)}</m:DataSet>")

    def _describe(self, flows):
        entry = '<s:Dataflow id="{}"><c:Name>{}</c:Name></s:Dataflow>'
        return self._message("".join(entry.format(f, self.titles.get(f, f)) for f in flows))

    def _structure(self, name):
        flows = [flow for flow in self.flows if flow.partition("_")[2] == name]
        if not flows:
            return self._error(self._NO_DATA)
        code = (
            '<s:Code id="{}"><c:Name xml:lang="lt">{}</c:Name>'
            '<c:Name xml:lang="en">{}</c:Name></s:Code>'
        )
        return self._message(
            "".join(
                f'<s:Codelist id="{dimension}"><c:Name xml:lang="lt">{dimension}</c:Name>'
                + "".join(code.format(each, *names) for each, names in codes.items())
                + "</s:Codelist>"
                for dimension, codes in self.names.get(flows[0], {}).items()
            )
        )

    def answer(self, path, query):
        flow = path.rpartition("/")[2]
        if path == f"/datastructure/LSD/{flow}":
            return self._structure(flow)
        if path == "/dataflow/":
            return self._describe(self.flows)
        if flow not in self.flows:
            return self._error(self._NO_DATA)
        return self._data(flow, query) if path == f"/data/{flow}" else self._describe([flow])


class Eurostat:
    """JSON-stat with sparse cells in no order, and `status` only when there is one."""

    _DIMENSIONS = ("unit", "coicop18", "geo")

    def __init__(self):
        self.cells = {}
        self.labels = {}

    def put(self, values, *, unit, coicop18="TOTAL", geo="LT", flash=False):
        for month, value in values.items():
            self.cells[unit, coicop18, geo, month] = value, flash

    def answer(self, path, query):
        if path == "/catalogue/toc/txt":
            rows = [
                ("title", "code", "type", "data start", "data end"),
                ("Prices", "prc", "folder", "", ""),
                ("  HICP - monthly data", "prc_hicp_minr", "dataset", "1996-01", "2026-10"),
            ]
            return Reply("".join("\t".join(f'"{cell}"' for cell in row) + "\n" for row in rows))
        if path != "/statistics/1.0/data/prc_hicp_minr" or query.get("format") != "JSON":
            return _json({"error": [{"status": 404, "id": 100, "label": "No such dataset"}]}, 404)
        if not query.keys() & set(self._DIMENSIONS):
            return _json({"error": [{"status": 413, "id": 413, "label": "Too large"}]}, 413)
        cells = {
            key: cell
            for key, cell in self.cells.items()
            if key[3] >= query.get("sinceTimePeriod", "")
            and all(query.get(name, key[at]) == key[at] for at, name in enumerate(self._DIMENSIONS))
        }
        if not cells:
            return _json({"error": [{"status": 400, "id": 100, "label": "No results"}]}, 400)
        return _json(self._dataset(cells))

    def _dataset(self, cells):
        names = [*self._DIMENSIONS, "time"]
        codes = [sorted({key[at] for key in cells}) for at in range(len(names))]
        numbered = [(str(at), cells[key]) for at, key in enumerate(product(*codes)) if key in cells]
        flags = {at: "e" for at, (_, flash) in numbered if flash}
        return {
            "label": "HICP - monthly data",
            "id": names,
            "size": [len(each) for each in codes],
            "dimension": {
                name: {
                    "category": {
                        "index": {code: at for at, code in enumerate(each)},
                        "label": {code: self.labels.get(code, code) for code in each},
                    }
                }
                for name, each in zip(names, codes, strict=True)
            },
            "value": {at: f"#{value}" for at, (value, _) in reversed(numbered)},
        } | ({"status": flags} if flags else {})


class Nbp:
    """At most 93 days, none in Warsaw's future, and errors in plain text."""

    def __init__(self):
        self.tables = {"a": defaultdict(dict), "c": defaultdict(dict)}

    def put(self, table, currency, values):
        for day, value in values.items():
            self.tables[table][str(day)][currency] = value

    def answer(self, path, query):
        found = re.fullmatch(r"/exchangerates/tables/([ac])/([0-9-]{10})/([0-9-]{10})/", path)
        if not found or query.get("format") != "json":
            return NOT_FOUND
        letter, first, last = found[1], date.fromisoformat(found[2]), date.fromisoformat(found[3])
        if not date(2002, 1, 2) <= first <= last <= datetime.now(ZoneInfo("Europe/Warsaw")).date():
            return Reply("400 BadRequest - Błędny zakres dat / Invalid date range", 400)
        if (last - first).days + 1 > 93:
            return Reply("400 BadRequest - Limit of 93 days has been exceeded", 400)
        rate, other = ("ask", {"bid": "#0.0001"}) if letter == "c" else ("mid", {})
        tables = [
            {
                "table": letter.upper(),
                "tradingDate": str(date.fromisoformat(day) - timedelta(days=1)),
                "effectiveDate": day,
                "rates": [{"code": code, rate: f"#{rates[code]}"} | other for code in rates],
            }
            for day, rates in sorted(self.tables[letter].items())
            if str(first) <= day <= str(last)
        ]
        return _json(tables) if tables else Reply("404 NotFound - Not Found - Brak danych", 404)


class Ecb:
    """An empty range is an empty body; a wrong key or a trailing slash is 404."""

    _KEYS = {"estr": "EST/B.EU000A2X2A25.WT", "eonia": "EON/D.EONIA_TO.RATE"}

    def __init__(self):
        self.series = {key: {} for key in self._KEYS.values()}

    def put(self, code, values):
        self.series[self._KEYS[code]].update({str(day): value for day, value in values.items()})

    def answer(self, path, query):
        key = path.removeprefix("/data/")
        if key not in self.series or query.get("format") != "csvdata":
            return NOT_FOUND
        lines = [
            f'{key.replace("/", ".")},"Rate, daily",{value},{day},A\r\n'
            for day, value in sorted(self.series[key].items())
            if day >= query.get("startPeriod", "")
        ]
        header = "KEY,TITLE,OBS_VALUE,TIME_PERIOD,OBS_STATUS\r\n"
        return Reply(header + "".join(lines) if lines else "", 200, "text/csv")


class Bundesbank:
    """Ignores the period and lists every calendar day."""

    def __init__(self):
        self.series = {months: {} for months in (1, 3, 6, 12)}

    def put(self, months, values):
        self.series[months].update({date.fromisoformat(str(day)): values[day] for day in values})

    def answer(self, path, query):
        found = re.fullmatch(r"/download/(BBIG1/D.D0.EUR.MMKT.EURIBOR.M(01|03|06|12).BID._Z)", path)
        if not found or query.get("format") != "csv":
            return NOT_FOUND
        key, values = found[1].replace("/", "."), self.series[int(found[2])]
        lines = [f'\ufeff"",{key},{key}_FLAGS', "Decimals,3,", "unit,% p.a.,"]
        for offset in range((max(values) - min(values)).days + 1 if values else 0):
            day = min(values) + timedelta(days=offset)
            lines.append(
                f"{day},{values[day]}," if day in values else f"{day},.,No value available"
            )
        return Reply("\n".join(lines) + "\n", 200, "text/csv")


class Gus:
    """A year of one indicator, with cumulative periods among the months. No data is 404."""

    _INDICATORS = {"pl-cpi-monthly": (639, 2874), "pl-cpi-annual": (1832, 2728)}
    # The first is made up; the real one is not known.
    _PRESENTATIONS = {"pl-cpi-monthly": 2, "pl-cpi-annual": 5}

    def __init__(self):
        self.years = defaultdict(dict)

    def put(self, code, values, *, flag=36, presentation=None):
        """The values are as the office writes them: 102.1 for a rise of 2.1%."""
        for month, value in values.items():
            year, period = int(month[:4]), 246 + int(month[5:])
            self.years[self._INDICATORS[code][year >= 2026], year][period] = {
                "id-daty": year,
                "id-okres": period,
                "id-sposob-prezentacji-miara": presentation or self._PRESENTATIONS[code],
                "id-brak-wartosci": 253,
                "id-flaga": flag,
                "wartosc": f"#{value}",
            }

    def answer(self, path, query):
        rows = list(self.years[int(query["id-wskaznik"]), int(query["id-rok"])].values())
        if path != "/indicators/indicator-data-indicator" or not rows:
            return NOT_FOUND
        return _json([*rows, rows[0] | {"id-okres": 259, "wartosc": "#109.9"}])
