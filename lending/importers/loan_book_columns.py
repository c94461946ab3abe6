"""The columns of a loan book. Their keys are the names of the terms and of the opening balance."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from core.tables import (
    ChoiceColumn,
    Column,
    CurrencyColumn,
    DayColumn,
    IntegerColumn,
    NumberColumn,
    PercentColumn,
    TextColumn,
)
from lending.models import labels


def _needed(kind: Any, key: str, label: StrOrPromise, aliases: str = "", **options: Any) -> Column:
    if kind is NumberColumn:
        options = {"places": 2, "digits": 14, "minimum": 0} | options
    column: Column = kind(key, label, aliases=list(filter(None, aliases.split("|"))), **options)
    return column


def _optional(kind: Any, key: str, label: StrOrPromise, aliases: str = "", **more: Any) -> Column:
    return _needed(kind, key, label, aliases, required=False, **more)


def _choices(names: labels.Labels) -> list[tuple[str, StrOrPromise]]:
    return list(names.items())


_NUMBER = _needed(
    TextColumn,
    "number",
    _("Facility number"),
    "facility|loan number|loan|paskolos nr.|kredito nr.|numer kredytu",
    max_length=60,
    example="K-2023-17/1",
)
_CURRENCY = _optional(CurrencyColumn, "currency", _("Currency"), "valiuta|waluta")

FACILITIES = [
    _NUMBER,
    _optional(TextColumn, "agreement", _("Agreement number"), "sutarties nr.|numer umowy"),
    _needed(
        TextColumn, "customer", _("Customer"), "borrower|klientas|klient", example="UAB Example"
    ),
    _optional(TextColumn, "company_code", _("Company code"), "įmonės kodas|regon", max_length=30),
    _optional(TextColumn, "account", _("Customer's account (IBAN)"), "iban|sąskaita|rachunek"),
    _optional(TextColumn, "payment_reference", _("Payment reference"), "įmokos kodas"),
    _optional(TextColumn, "purpose", _("Purpose"), "paskirtis|cel"),
    _optional(
        ChoiceColumn,
        "product",
        _("Product"),
        "produktas|produkt",
        choices=_choices(labels.PRODUCTS),
        default="business-credit",
        example=labels.PRODUCTS["business-credit"],
    ),
    _CURRENCY,
    _needed(
        NumberColumn,
        "amount",
        pgettext_lazy("amount granted", "Credit"),
        "credit amount|limit|kredito suma|suma|kwota kredytu|kwota",
        example="120000.00",
    ),
    _needed(
        DayColumn,
        "in_force_on",
        _("In force from"),
        "start date|įsigaliojimo data|data rozpoczęcia",
        example="2023-03-15",
    ),
    _optional(
        DayColumn,
        "last_granting_on",
        _("Last granting day"),
        help=_("If empty: maturity, or for a business credit no later than the balance's day."),
    ),
    _needed(
        DayColumn,
        "maturity_on",
        _("Maturity"),
        "maturity date|end date|grąžinimo terminas|termin spłaty",
        example="2028-03-15",
    ),
    _optional(
        ChoiceColumn,
        "method",
        _("Repayment method"),
        "grąžinimo metodas|metoda spłaty",
        choices=_choices(labels.METHODS),
        example=labels.METHODS["linear"],
    ),
    _optional(
        DayColumn,
        "first_payment_on",
        _("First payment on"),
        "first payment|pirmoji įmoka|pierwsza rata",
        example="2023-04-15",
    ),
    _optional(IntegerColumn, "payment_day", _("Payment day")),
    _optional(IntegerColumn, "months_between_payments", _("Months between payments")),
    _optional(IntegerColumn, "overdraft_period_days", _("Overdraft period, days")),
    _optional(
        PercentColumn,
        "fixed_percent",
        _("Fixed rate, %"),
        "interest rate|palūkanų norma|oprocentowanie",
        example="6.5",
    ),
    _optional(TextColumn, "series", _("Benchmark"), help=_("A series' code, such as euribor-6m.")),
    _optional(PercentColumn, "margin_percent", _("Margin, %"), "marža|marża"),
    _optional(IntegerColumn, "period_months", _("Rate period, months")),
    _optional(PercentColumn, "reservation_fee_percent", _("Reservation fee, % a year")),
    _optional(PercentColumn, "prepayment_fee_percent", _("Prepayment fee, %")),
    _optional(PercentColumn, "additional_interest_percent", _("Additional interest, % a year")),
    _optional(
        PercentColumn, "default_interest_daily_percent", _("Default interest, % a day"), maximum=5
    ),
    _needed(
        DayColumn,
        "balance_on",
        _("Balance on"),
        "balance date|as of|likučio data|saldo na dzień",
        example="2024-12-31",
        help=_("The balances stand at the close of this day."),
    ),
    _needed(
        NumberColumn,
        "principal",
        _("Principal not yet due"),
        "opening balance|balance|likutis|saldo",
        example="78000.00",
    ),
    _optional(
        NumberColumn,
        "paid_out",
        _("Paid out so far"),
        help=_("If empty, the whole credit has been paid out."),
    ),
    _optional(DayColumn, "first_payout_on", _("First payout on")),
    _optional(NumberColumn, "instalment", _("Instalment"), "įmoka|rata"),
    _optional(PercentColumn, "rate_percent", _("Rate of the running period, %")),
    _optional(
        NumberColumn,
        "accrued_interest",
        _("Accrued interest"),
        "sukauptos palūkanos|naliczone odsetki",
        help=_("If empty, it is worked out from the day on which interest last fell due."),
    ),
    _optional(NumberColumn, "overdue_principal", _("Overdue principal")),
    _optional(NumberColumn, "overdue_interest", _("Overdue interest")),
    _optional(NumberColumn, "overdue_default_interest", _("Unpaid default interest")),
    _optional(NumberColumn, "overdue_costs", _("Unpaid fees and costs")),
    _optional(DayColumn, "overdue_since_on", _("Unpaid since")),
]

SCHEDULES = [
    _needed(TextColumn, "number", _NUMBER.label, "|".join(_NUMBER.aliases)),
    _needed(DayColumn, "on", _("Date"), "data"),
    _needed(
        NumberColumn,
        "scheduled",
        _("Repayment or new limit"),
        "repayment|new limit",
        help=_("Every repayment of a flexible credit, past ones too, or a limit from that day on."),
    ),
]

GUARANTEES = [
    SCHEDULES[0],
    _needed(TextColumn, "reference", _("Guarantee number"), "garantijos nr.|numer gwarancji"),
    _optional(ChoiceColumn, "instrument", _("Kind"), choices=_choices(labels.INSTRUMENTS)),
    _needed(NumberColumn, "amount", _("Amount"), "suma|kwota"),
    _CURRENCY,
    _optional(NumberColumn, "exchange_rate", _("Exchange rate"), places=8),
    _needed(DayColumn, "on", _("Issued on"), "išdavimo data|data wystawienia"),
    _needed(DayColumn, "ends_on", _("Last day"), "galioja iki|ważna do"),
    _optional(PercentColumn, "fee_percent", _("Obligation fee, % a year")),
]
