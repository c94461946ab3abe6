"""Builders that go through the services. Days and numbers may be given as text.

With the real figures (`load_real("lt-hicp")`) or `worked_example()`, the defaults give a rise of
20.5421%: `sign(officer, make_request(officer, make_indexed_contract(officer)))`.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from core.dates import Month
from core.figures import Figure, MonthlyHistory
from indexation import services
from indexation.models import Status
from indexation.rules.published import Published
from indexation.rules.recalculation import recalculate
from indexation.rules.terms import INDEX_RATIO, Facts
from series.selectors import find_series
from tests.support.contracts import make_contract
from tests.support.figures import put


def typed(fields):
    def read(name, value):
        if not isinstance(value, str):
            return value
        if name.endswith("_on"):
            return date.fromisoformat(value)
        if name.endswith("_month"):
            return Month.parse(value).first_day
        if name.endswith(("value", "_percent")):
            return Decimal(value)
        return find_series(value) if name == "series" else value

    return {name: read(name, value) for name, value in fields.items()}


def worked_example():
    """Just the official figures that the default contract and request need."""
    put("lt-hicp", {"2021-06": "114.74", "2022-05": "135.30", "2022-06": "138.31"}, base=2015)
    put("lt-cpi-annual", {"2022-06": "21.0", "2022-07": "21.6", "2022-10": "23.6"})


def make_indexed_contract(by, rates=None, clause=None, **fields):
    """`clause` holds `set_clause`'s arguments, such as {"preset": "inflation-excess"}."""
    contract = make_contract(by, rates, **fields)
    services.set_clause(contract=contract, by=by, **typed(clause or {}))
    contract.refresh_from_db()
    return contract


def make_request(by, contract, requested_on="2022-07-25", **fields):
    fields = typed(fields | {"requested_on": requested_on})
    return services.create_request(contract=contract, by=by, **fields)


def sign(by, request, signed_on=None, **fields):
    """Sends a draft first. Signed on the request's own day by default; gives the request back."""
    if request.status == Status.DRAFT:
        request = services.send_request(request=request, by=by)
    fields = typed(fields | {"signed_on": signed_on or request.requested_on})
    return services.sign_amendment(request=request, by=by, **fields).recalculation


def figure(month, value, base=None, published_on=None):
    """For the rules alone. Without a day, its publication is estimated."""
    day = date.fromisoformat(published_on) if published_on else None
    return Figure("test", Month.parse(month), Decimal(value), base, day, bool(day))


def published(*figures, release_working_day=7, current_base=None):
    return Published(MonthlyHistory("test", figures, release_working_day), current_base)


def on_the_tenth(values):
    """`{"2022-06": "138.31"}`, each known to have come out on the 10th of the next month."""
    days = {month: f"{Month.parse(month) + 1}-10" for month in values}
    return published(*(figure(month, value, None, days[month]) for month, value in values.items()))


def run_rule(figures, starts_on, requested_on, terms=INDEX_RATIO, rates=("100.00",), **more):
    """`more` holds terms and facts alike."""
    more = typed(more | {"starts_on": starts_on, "requested_on": requested_on})
    changed = {name: more.pop(name) for name in list(more) if hasattr(terms, name)}
    facts = Facts(rates=tuple(map(Decimal, rates)), **more)
    return recalculate(replace(terms, **changed), facts, figures)
