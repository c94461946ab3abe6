"""The documents that the admin and the API offer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date

from django.core.exceptions import ValidationError
from django.http import FileResponse
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.documents.content import Document
from core.documents.downloads import download
from core.documents.pdf import pdf
from lending.documents import notices, payoff, schedule, statement
from lending.models import Facility


@dataclass(frozen=True)
class DocumentKind:
    title: StrOrPromise
    about: StrOrPromise
    make: Callable[..., Document | bytes]
    # The optional days that `make` takes, with their labels.
    days: Mapping[str, StrOrPromise] = field(default_factory=dict)
    extension: str = "pdf"


DOCUMENTS = {
    "schedule": DocumentKind(
        _("Payment schedule"), _("Every payment, coming and past."), schedule.schedule
    ),
    "schedule-workbook": DocumentKind(
        _("Payment schedule"),
        _("The same as a workbook, with the rates."),
        schedule.schedule_workbook,
        extension="xlsx",
    ),
    "payment-notice": DocumentKind(
        _("Payment notice"), _("What is unpaid now, and the next payment."), notices.payment_notice
    ),
    "rate-change-notice": DocumentKind(
        _("Rate-change notice"),
        _("The latest change of rate, or the last one up to a day."),
        notices.rate_change_notice,
        {"on": _("Date")},
    ),
    "statement": DocumentKind(
        _("Credit statement"),
        _("Dues, payments and balances. Without dates, this year's."),
        statement.statement,
        {"since": _("First day"), "until": _("Last day")},
    ),
    "payoff-quote": DocumentKind(
        _("Payoff quote"),
        _("What it takes to repay everything. Without a date, today."),
        payoff.payoff_quote,
        {"on": _("Date")},
    ),
}


def download_document(
    facility: Facility, name: str, *, today: date, language: str = "", **days: date | None
) -> FileResponse:
    kind = DOCUMENTS[name]
    try:
        with translation.override(language or translation.get_language()):
            made = kind.make(facility, today=today, **days)
            content = pdf(made) if isinstance(made, Document) else made
            return download(content, f"{kind.title} {facility.number} {today}.{kind.extension}")
    except ValidationError:
        # Once more, so that the refusal is in the reader's language and not the customer's.
        kind.make(facility, today=today, **days)
        raise
