"""A facility's terms, as they are signed and as they are amended."""

from dataclasses import fields
from itertools import permutations
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import DayField, NumberField
from core.money import ZERO
from lending.forms.base import Conditions, GuidedForm, Sections
from lending.forms.fields import CurrencyField, DatedLinesField, MoneyField
from lending.models import labels
from lending.rules.terms import (
    EURO,
    DatedAmount,
    FixingLag,
    Group,
    Interest,
    Method,
    Product,
    RateChange,
    Successor,
    Terms,
)
from lending.wording.facts import order_of
from series.models import Kind
from series.selectors import visible_series

_CREDIT = ("product", [Product.BUSINESS_CREDIT])
_REVOLVING = ("product", [Product.CREDIT_LIMIT, Product.OVERDRAFT])
_ON_A_GRID = ("method", [Method.ANNUITY, Method.LINEAR])
_FLEXIBLE = ("method", [Method.FLEXIBLE])
_FIXED, _VARIABLE = ("rate_kind", ["fixed"]), ("rate_kind", ["variable"])
_BLANK = ("", "–")

_INTEREST = [part.name for part in fields(Interest) if part.name != "successor"]
_TERMS = [part.name for part in fields(Terms) if part.name != "interest"]


def _orders() -> list[tuple[str, str]]:
    return [(" ".join(order), order_of(order)) for order in permutations(Group)]


class TermsForm(GuidedForm):
    product = forms.TypedChoiceField(
        choices=labels.PRODUCTS, coerce=Product, initial=Product.BUSINESS_CREDIT
    )
    amount = MoneyField()
    currency = CurrencyField(initial=EURO)
    in_force_on = DayField()
    last_granting_on = DayField(help_text=_("Nothing is paid out or issued after it."))
    maturity_on = DayField()

    rate_kind = forms.ChoiceField(
        label=_("Kind of rate"),
        choices={"fixed": _("Fixed rate"), "variable": _("Benchmark plus margin")},
        initial="fixed",
    )
    fixed_percent = NumberField(label=_("Rate, % a year"))
    changes = DatedLinesField(
        RateChange,
        NumberField(),
        label=_("Agreed changes of the rate"),
        required=False,
        help_text=_("One a line: the first day and the new rate, such as 2030-07-01 5.25"),
    )
    series = forms.ChoiceField(label=_("Benchmark"), help_text=_("Counts as zero when negative."))
    margin_percent = NumberField(label=_("Margin, % a year"))
    period_months = forms.IntegerField(
        label=_("Rate period, months"), required=False, help_text=_("0 is overnight.")
    )
    period_days = forms.IntegerField(label=_("Or the rate period in days"), required=False)
    fixing_lag = forms.TypedChoiceField(
        label=_("The figure is taken"), choices=labels.FIXING_LAGS, coerce=FixingLag
    )
    successor_series = forms.ChoiceField(
        label=_("Successor benchmark"), required=False, help_text=_("If the benchmark ends.")
    )
    successor_on = DayField(label=_("Successor applies from"))
    successor_spread_percent = NumberField(label=_("Spread on the successor, %"), required=False)

    method = forms.TypedChoiceField(choices=labels.METHODS, coerce=Method, initial=Method.ANNUITY)
    first_payment_on = DayField()
    payment_day = forms.IntegerField(
        required=False, help_text=_("If empty, the day of the first payment.")
    )
    months_between_payments = forms.IntegerField(initial=1)
    repayments = DatedLinesField(
        DatedAmount,
        MoneyField(),
        help_text=_("One a line: the day and the amount, such as 2030-06-30 15000"),
    )
    last_interest_on = DayField(required=False, help_text=_("If empty, with the last repayment."))
    limit_schedule = DatedLinesField(
        DatedAmount,
        MoneyField(),
        required=False,
        help_text=_("One a line: the first day and the limit from then, such as 2030-07-01 15000"),
    )
    overdraft_period_days = forms.IntegerField(
        required=False, help_text=_("If empty, it may last until maturity.")
    )

    administration_fee = MoneyField(required=False)
    reservation_fee_percent = NumberField(required=False, help_text=_("On the unused credit."))
    prepayment_fee_percent = NumberField(required=False)
    additional_interest_percent = NumberField(required=False)
    default_interest_daily_percent = NumberField(required=False)
    allocation = forms.TypedChoiceField(
        choices=_orders,
        coerce=lambda order: tuple(map(Group, order.split())),
        required=False,
        empty_value=None,
    )

    when: Conditions = {
        **dict.fromkeys(["method", "prepayment_fee_percent"], _CREDIT),
        **dict.fromkeys(["first_payment_on", "payment_day", "months_between_payments"], _ON_A_GRID),
        **dict.fromkeys(["repayments", "last_interest_on"], _FLEXIBLE),
        **dict.fromkeys(["limit_schedule", "additional_interest_percent"], _REVOLVING),
        "overdraft_period_days": ("product", [Product.OVERDRAFT]),
        **dict.fromkeys([*_INTEREST, "successor_series"], _VARIABLE),
        **dict.fromkeys(["fixed_percent", "changes"], _FIXED),
    }
    sections: Sections = [
        (
            _("Facility"),
            ["product", "amount", "currency", "in_force_on", "last_granting_on", "maturity_on"],
        ),
        (
            _("Interest"),
            [
                "rate_kind",
                *_INTEREST,
                "successor_series",
                "successor_on",
                "successor_spread_percent",
            ],
        ),
        (
            _("Repayment"),
            [
                *("method", "first_payment_on", "payment_day", "months_between_payments"),
                *("last_interest_on", "overdraft_period_days", "repayments", "limit_schedule"),
            ],
        ),
        (
            _("Fees and arrears"),
            [
                *("administration_fee", "reservation_fee_percent", "prepayment_fee_percent"),
                *("additional_interest_percent", "default_interest_daily_percent", "allocation"),
            ],
        ),
    ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        rates = visible_series(kwargs["user"].organisation_id).filter(kind=Kind.INTEREST_RATE)
        choices = [(series.code, str(series)) for series in rates]
        has_successor = ("successor_series", [code for code, _name in choices])
        self.when = {
            **self.when,
            **dict.fromkeys(["successor_on", "successor_spread_percent"], has_successor),
        }
        super().__init__(*args, **kwargs)
        for name in ("series", "successor_series"):
            self.fields[name].choices = [_BLANK, *choices]  # type: ignore[attr-defined]

    def interest(self) -> Interest:
        data, successor = self.cleaned_data, None
        if series := data.get("successor_series"):
            spread = data["successor_spread_percent"] or ZERO
            successor = Successor(data["successor_on"], series, spread)
        return Interest(**self.given(_INTEREST), successor=successor)

    def terms(self) -> Terms:
        return Terms(**self.given(_TERMS), interest=self.interest())


def as_initial(terms: Terms) -> dict[str, Any]:
    interest = terms.interest
    initial = {name: getattr(terms, name) for name in _TERMS}
    initial |= {name: getattr(interest, name) for name in _INTEREST}
    if interest.successor:
        initial |= {
            f"successor_{part.name}": getattr(interest.successor, part.name)
            for part in fields(Successor)
        }
    rate_kind = "variable" if interest.series else "fixed"
    return initial | {"rate_kind": rate_kind, "allocation": " ".join(terms.allocation)}
