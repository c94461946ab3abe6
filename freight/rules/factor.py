"""A month's currency adjustment factor: CAF = (BR − MR) × F / BR (clause 4)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from core.dates import Month
from core.money import ZERO, round_half_up
from core.steps import Step
from core.terms import Term, Unit, gettext_noop, terms_of
from freight.rules.averages import Average, Averaging, DailyRate, Tables, average
from freight.rules.limits import LEAST_RATE, MOST_RATE

BASE_YEAR = (date(2007, 1, 1), date(2007, 12, 31))
STATED_BASE_RATES = {"EUR": Decimal("3.82"), "GBP": Decimal("5.59")}
STATED_COST_SHARE_PERCENT = Decimal(67)


def _rate(label: str, alias: str) -> Term:
    return Term(label, least=LEAST_RATE, most=MOST_RATE, digits=12, places=8, aliases=(alias,))


def _percent(label: str, least: int, *aliases: str) -> Term:
    return Term(label, Unit.PERCENT, least=least, most=100, digits=7, places=4, aliases=aliases)


_CAF_ALIASES = ("caf", "factor", "koeficientas", "wskaźnik", "korekta walutowa")


@dataclass(frozen=True, slots=True)
class PublishedFigures:
    """A month's factor, and as much of its basis as the carrier gives (clause 5)."""

    caf_percent: Annotated[Decimal, _percent(gettext_noop("CAF, %"), -100, *_CAF_ALIASES)]
    base_rate: Annotated[Decimal | None, _rate(gettext_noop("base rate (BR)"), "br")] = None
    monthly_rate: Annotated[Decimal | None, _rate(gettext_noop("monthly rate (MR)"), "mr")] = None
    cost_share_percent: Annotated[
        Decimal | None, _percent(gettext_noop("cost share (F), %"), 0, "f")
    ] = None


FIGURE_TERMS = terms_of(PublishedFigures)


@dataclass(frozen=True, slots=True)
class Terms:
    """Left alone, these are the procedure's own."""

    base_rate: Decimal | None = None
    cost_share_percent: Decimal = STATED_COST_SHARE_PERCENT
    averaging: Averaging = Averaging.CALENDAR_DAYS
    rate: str = "ask"
    never_negative: bool = False


@dataclass(frozen=True, slots=True)
class MonthFactor:
    """With tables missing, the figures are a forecast from the tables that are there."""

    base_rate: Decimal | None
    monthly_rate: Decimal | None
    cost_share_percent: Decimal
    caf_percent: Decimal | None
    days: tuple[DailyRate, ...]
    missing: tuple[date, ...]
    steps: tuple[Step, ...]

    @property
    def is_complete(self) -> bool:
        return not self.missing


def caf_percent(base_rate: Decimal, monthly_rate: Decimal, cost_share_percent: Decimal) -> Decimal:
    change = 1 - Fraction(monthly_rate) / Fraction(base_rate)
    return round_half_up(change * Fraction(cost_share_percent), 2)


def needs_base_year(currency: str, terms: Terms) -> bool:
    return terms.base_rate is None and currency not in STATED_BASE_RATES


def _averaged(code: str, mean: Average, terms: Terms, **values: object) -> Step:
    return Step(
        code,
        {
            "rate_label": f"freight.rate.{terms.rate}",
            "total": mean.total,
            "count": len(mean.days),
            "average": mean.value,
            **values,
        },
        "4",
        figures=tuple(dict.fromkeys(day.figure for day in mean.days)),
        readings=(f"freight.reading.{terms.averaging}", "freight.reading.rate-rounding"),
    )


def _base_rate(
    currency: str, terms: Terms, tables: Tables
) -> tuple[Decimal | None, tuple[date, ...], Step]:
    if not needs_base_year(currency, terms):
        rate = terms.base_rate or STATED_BASE_RATES[currency]
        kind = "stated" if rate == STATED_BASE_RATES.get(currency) else "entered"
        values = {"currency": currency, "base_rate": rate}
        return rate, (), Step(f"freight.base-rate.{kind}", values, "4" if kind == "stated" else "9")
    year = average(tables, *BASE_YEAR, terms.averaging)
    if year.missing or not year.value:
        missing = year.missing or BASE_YEAR
        lacking = {"currency": currency, "count": len(missing), "first_on": missing[0]}
        return None, missing, Step("freight.base-rate.missing", lacking, "4")
    return year.value, (), _averaged("freight.base-rate.averaged", year, terms, currency=currency)


def _formula(base_rate: Decimal, monthly_rate: Decimal, terms: Terms) -> tuple[Decimal, list[Step]]:
    percent = caf_percent(base_rate, monthly_rate, terms.cost_share_percent)
    values = {
        "base_rate": base_rate,
        "monthly_rate": monthly_rate,
        "cost_share_percent": terms.cost_share_percent,
        "caf_percent": percent,
    }
    steps = [Step("freight.caf", values, "4", readings=("freight.reading.caf-rounding",))]
    if terms.never_negative and percent < 0:
        return ZERO, [*steps, Step("freight.caf.floored")]
    return percent, steps


def month_factor(*, currency: str, month: Month, terms: Terms, tables: Tables) -> MonthFactor:
    base_rate, base_missing, base_step = _base_rate(currency, terms, tables)
    mean = average(tables, month.first_day, month.last_day, terms.averaging)
    steps, percent = [base_step], None
    if mean.missing:
        values = {"currency": currency, "month": month, "missing_on": mean.missing}
        steps.append(Step("freight.tables-missing", values | {"count": len(mean.missing)}, "4"))
    if mean.value is not None:
        code = "freight.monthly-rate.so-far" if mean.missing else "freight.monthly-rate"
        steps.append(_averaged(code, mean, terms, currency=currency, month=month))
        if base_rate:
            percent, more = _formula(base_rate, mean.value, terms)
            steps += more
    return MonthFactor(
        base_rate=base_rate,
        monthly_rate=mean.value,
        cost_share_percent=terms.cost_share_percent,
        caf_percent=percent,
        days=mean.days,
        missing=tuple(sorted({*base_missing, *mean.missing})),
        steps=tuple(steps),
    )
