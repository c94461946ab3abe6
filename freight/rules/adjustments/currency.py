from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, ClassVar

from core.dates import Month
from core.steps import Step
from core.terms import Choice, Term, gettext_noop
from freight.rules.adjustments.base import Adjustment, Mistake, Order, Source
from freight.rules.averages import Averaging
from freight.rules.price import exemption, factor_month, month_step

_DEPARTURES = gettext_noop("Where the carrier departs from the procedure")


class NbpRate(Choice):
    ASK = "ask", gettext_noop("Selling rate (table C)")
    MID = "mid", gettext_noop("Mid rate (table A)")


@dataclass(frozen=True, kw_only=True)
class CurrencyAdjustment(Adjustment):
    """A month's CAF, for the orders taken in the next one (clause 6)."""

    rate: Annotated[NbpRate, Term(gettext_noop("NBP rate"), section=_DEPARTURES)] = NbpRate.ASK
    averaging: Annotated[Averaging, Term(gettext_noop("monthly average"), section=_DEPARTURES)] = (
        Averaging.CALENDAR_DAYS
    )
    never_negative: Annotated[
        bool, Term(gettext_noop("the factor is never below zero"), section=_DEPARTURES)
    ] = False

    key = "currency"
    percent_field = "caf_percent"
    amount_field = "currency_adjustment"
    source = Source(
        model="Publication",
        field="publication",
        label=gettext_noop("published factor"),
        waiting_state="waits-for-factor",
        waiting_label=gettext_noop("Waits for the factor"),
        work_out="freight.services.working_out.work_out_factors",
    )
    clause = "6"
    differs_by_currency = True
    has_exemptions = True

    label = gettext_noop("currency adjustment")
    short_label = gettext_noop("CAF")
    percent_label = gettext_noop("CAF, %")
    part_of_price = gettext_noop("%(amount)s for currency")
    sentences: ClassVar[Mapping[str, str]] = {
        "freight.currency-adjustment": gettext_noop(
            "Currency adjustment: %(base_price)s × %(percent)s = %(amount)s %(currency)s."
        ),
        "freight.waits-for-factor": gettext_noop(
            "The %(currency)s factor of %(month)s is not published yet, so there is no price."
        ),
        "freight.cause.negative-left-out": gettext_noop(
            "The negative CAF of %(percent)s was left out."
        ),
        "freight.cause.currency-left-out": gettext_noop("The CAF of %(percent)s was left out."),
        "freight.cause.sign-reversed": gettext_noop(
            "The CAF of %(percent)s was taken with the wrong sign."
        ),
        "freight.cause.wrong-month": gettext_noop(
            "The wrong month's factor was used: %(percent)s, of %(month)s."
        ),
    }

    @classmethod
    def exemption(cls, order: Order) -> Step | None:
        return exemption(order.currency, order.ordered_on, international=order.is_international)

    @classmethod
    def slot(cls, currency: str, ordered_on: date) -> Hashable:
        return currency, Month.of(ordered_on)

    @classmethod
    def opening_steps(cls, order: Order) -> tuple[Step, ...]:
        return (cls.exemption(order) or month_step(order.ordered_on),)

    @classmethod
    def awaited(cls, order: Order) -> tuple[Mapping[str, object], str]:
        return {"currency": order.currency, "month": factor_month(order.ordered_on)}, cls.clause

    @classmethod
    def explain(cls, mistake: Mistake, percent: Decimal, month: Month | None) -> Step | None:
        values: dict[str, object] = {"percent": percent}
        match mistake:
            case Mistake.LEFT_OUT:
                cause = "negative-left-out" if percent < 0 else "currency-left-out"
            case Mistake.SIGN_REVERSED:
                cause = "sign-reversed"
            case Mistake.OTHER_MONTH if month:
                cause, values = "wrong-month", {"month": month - 1, "percent": percent}
            case _:
                return None
        return Step(f"freight.cause.{cause}", values, cls.clause)
