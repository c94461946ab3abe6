"""The columns of a loan book. Their keys are the names of the terms and of the opening balance."""

from dataclasses import is_dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from core.tables import (
    Column,
    DayColumn,
    NumberColumn,
    TextColumn,
)
from core.term_fields.columns import column
from core.terms import Declared, Unit, terms_of
from lending.models import labels
from lending.rules.checks import without_bounds
from lending.rules.events import Guarantee, OpeningBalance
from lending.rules.terms import Interest, Terms


def _needed(kind: Any, key: str, label: StrOrPromise, aliases: str = "", **options: Any) -> Column:
    if kind is NumberColumn:
        options = {"places": 2, "digits": 14, "minimum": 0} | options
    made: Column = kind(key, label, aliases=list(filter(None, aliases.split("|"))), **options)
    return made


def _optional(kind: Any, key: str, label: StrOrPromise, aliases: str = "", **more: Any) -> Column:
    return _needed(kind, key, label, aliases, required=False, **more)


def _of(declared: Declared, aliases: str = "", **changes: Any) -> Column:
    """A term's help speaks of its form. An empty cell leaves the term its default."""
    names = [*declared.term.aliases, *filter(None, aliases.split("|"))]
    own: dict[str, Any] = {"aliases": names, "help": ""}
    if declared.term.unit is Unit.MONEY:
        own["minimum"] = 0
    return column(without_bounds(declared), **own | changes)


_TERMS = {**terms_of(Terms), **terms_of(Interest)}
_BALANCE, _GUARANTEE = terms_of(OpeningBalance), terms_of(Guarantee)
_NOT_IMPORTED = ("administration_fee", "last_interest_on", "period_days", "fixing_lag")

_NUMBER = _needed(
    TextColumn,
    "number",
    _("Facility number"),
    "facility|loan number|loan|paskolos nr.|kredito nr.|numer kredytu",
    max_length=60,
    example="K-2023-17/1",
)
_CURRENCY = _of(_TERMS["currency"], "valiuta|waluta")

# The terms whose column has an example, or other headings than the term's own.
_DESCRIBED = [
    _of(
        _TERMS["product"],
        "produktas|produkt",
        required=False,
        default="business-credit",
        example=labels.PRODUCTS["business-credit"],
    ),
    _CURRENCY,
    _of(
        _TERMS["amount"],
        "credit amount|limit|kredito suma|suma|kwota kredytu|kwota",
        label=pgettext_lazy("amount granted", "Credit"),
        example="120000.00",
    ),
    _of(
        _TERMS["in_force_on"], "start date|įsigaliojimo data|data rozpoczęcia", example="2023-03-15"
    ),
    _of(
        _TERMS["last_granting_on"],
        required=False,
        help=_("If empty: maturity, or for a business credit no later than the balance's day."),
    ),
    _of(
        _TERMS["maturity_on"],
        "maturity date|end date|grąžinimo terminas|termin spłaty",
        example="2028-03-15",
    ),
    _of(_TERMS["method"], "grąžinimo metodas|metoda spłaty", example=labels.METHODS["linear"]),
    _of(
        _TERMS["first_payment_on"],
        "first payment|pirmoji įmoka|pierwsza rata",
        label=_("First payment on"),
        example="2023-04-15",
    ),
    _of(_TERMS["payment_day"], label=_("Payment day")),
    _of(
        _TERMS["fixed_percent"],
        "interest rate|palūkanų norma|oprocentowanie",
        label=_("Fixed rate, %"),
        example="6.5",
    ),
    _of(_TERMS["series"], help=_("A series' code, such as euribor-6m.")),
    _of(_TERMS["margin_percent"], "marža|marża", label=_("Margin, %")),
    _of(_TERMS["default_interest_daily_percent"], maximum=5),
]
_OTHER_TERMS = [
    _of(declared)
    for name, declared in _TERMS.items()
    if not (declared.is_list or is_dataclass(declared.type))
    and name not in (*_NOT_IMPORTED, *(one.key for one in _DESCRIBED))
]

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
    *_DESCRIBED,
    *_OTHER_TERMS,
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
    _of(
        _BALANCE["paid_out"],
        label=_("Paid out so far"),
        help=_("If empty, the whole credit has been paid out."),
    ),
    _of(_BALANCE["first_payout_on"], label=_("First payout on")),
    _of(_BALANCE["instalment"], "įmoka|rata"),
    _of(_BALANCE["rate_percent"], label=_("Rate of the running period, %")),
    _of(
        _BALANCE["accrued_interest"],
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
    _of(_GUARANTEE["instrument"]),
    _of(_GUARANTEE["amount"], "suma|kwota"),
    _CURRENCY,
    _of(_GUARANTEE["exchange_rate"], minimum=0),
    _of(_GUARANTEE["on"], "išdavimo data|data wystawienia", label=_("Issued on")),
    _of(_GUARANTEE["ends_on"], "galioja iki|ważna do"),
    _of(_GUARANTEE["fee_percent"]),
]
