"""Price formulas on a few figures of a test's own, with no database."""

from datetime import date
from decimal import Decimal

from core import codec
from core.dates import Month
from core.figures import Figure, MonthlyHistory
from core.sentences import worded
from indexation.rules.formula.facts import Facts, Item, Occasion
from indexation.rules.formula.runs import run
from indexation.rules.formula.terms import FormulaTerms
from indexation.rules.published import Published

STARTS_ON = date(2022, 1, 20)


def series(values, *, code="a", revised=(), base=None, **shape):
    """`{"2022-01": "100"}`, each out on the 10th of the next month.

    `revised` holds a month, its new value and the day of the revision.
    """
    entries = [
        (month, value, str((Month.parse(month) + 1).day(10))) for month, value in values.items()
    ]
    figures = tuple(
        Figure(code, Month.parse(month), Decimal(value), base, date.fromisoformat(day), True)
        for month, value, day in (*entries, *revised)
    )
    return Published(MonthlyHistory(code, figures, 7, release_day=10, **shape), base)


def monthly(*values, **options):
    """From January 2022."""
    return series({str(Month(2022, 1) + at): one for at, one in enumerate(values)}, **options)


def formula(**terms):
    return codec.load(FormulaTerms, {"components": [{"series": "a", "weight": "1"}]} | terms)


def facts(rate="100.00", **more):
    given = {"starts_on": STARTS_ON, "contract_value": "10000"} | more
    return codec.load(Facts, {"items": [Item("x", Decimal(rate))]} | given)


def occasion(given):
    return codec.load(Occasion, {"on": given} if isinstance(given, str) else given)


def outcomes(terms, sources, *occasions, **known):
    """Every step is worded on the way, so that none can lack its sentence."""
    sources = sources if isinstance(sources, dict) else {"a": sources}
    found = run(
        terms=terms, facts=facts(**known), sources=sources, occasions=map(occasion, occasions)
    )
    for one in found:
        worded(one.steps + one.warnings)
    return found


def rates(found):
    return [str(one.rates["x"]) if one.eligible else one.reasons[0] for one in found]


def codes(steps):
    return [step.code.rpartition(".")[2] for step in steps]
