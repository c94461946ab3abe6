"""The lines of all statements, and a person's decision on a doubtful one."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core import errors, events
from core.access import scoped, user_of
from core.forms import NumberField, ScopedForm
from core.models import Role
from core.pages import act
from lending.admin.actions import ReasonForm
from lending.admin.base import PageAdmin, money_cell, page, route, tag, to_change
from lending.models import Facility, LineState, StatementLine
from lending.selectors.statement_matches import suggestions
from lending.selectors.statements import lookalikes
from lending.services import statement_queue as queue

_SHARES = range(1, 4)


class SharesForm(ScopedForm):
    """The first facility with no amount takes what is left."""

    def __init__(self, *args: Any, line: StatementLine, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.line = line
        for at in _SHARES:
            self.fields[f"facility_{at}"] = forms.ModelChoiceField(
                scoped(Facility.objects.all(), self.user),
                to_field_name="number",
                widget=forms.TextInput,
                label=_("Facility number"),
                required=at == 1,
                error_messages={"invalid_choice": _("No facility has this number.")},
            )
            self.fields[f"amount_{at}"] = NumberField(
                label=_("Amount"), decimal_places=2, required=False
            )
        self.sections = [("", [f"facility_{at}", f"amount_{at}"]) for at in _SHARES]

    def shares(self) -> dict[Facility, Decimal]:
        given = [
            (self.cleaned_data[f"facility_{n}"], self.cleaned_data[f"amount_{n}"]) for n in _SHARES
        ]
        shares: dict[Facility, Decimal] = defaultdict(Decimal)
        rest = self.line.paid - sum(amount or 0 for _facility, amount in given)
        for facility, amount in given:
            if facility and amount is None:
                amount, rest = rest, Decimal(0)
            if facility:
                shares[facility] += amount
        return shares


@admin.register(StatementLine)
class StatementLineAdmin(PageAdmin[StatementLine]):
    list_display = ["on", "money", "party_name", "text", "status", "explained"]
    list_filter = ["state", "on"]
    search_fields = ["party_name", "party_account", "reference", "details"]
    sortable_by = ()
    exported = [
        *("statement__account", "on", "amount", "statement__currency", "party_name"),
        *("party_account", "reference", "details", "bank_reference", "state"),
    ]
    change_list_template = "lending/statements/list.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[StatementLine]:
        return super().get_queryset(request).select_related("statement")

    def get_urls(self) -> list[URLPattern]:
        views = {"book": _book, "aside": _set_aside, "match": _match, "reopen": _reopen}
        return [
            *(
                route(f"<int:statementline_id>/{name}/", view, f"statementline_{name}")
                for name, view in views.items()
            ),
            *super().get_urls(),
        ]

    def row_page(self, request: HttpRequest, row: StatementLine) -> HttpResponse:
        return _line_page(request, row)

    @admin.display(description=_("amount"))
    def money(self, row: StatementLine) -> str:
        return money_cell(row.amount, row.statement.currency)

    @admin.display(description=_("payment details"))
    def text(self, row: StatementLine) -> str:
        return Truncator(f"{row.reference} {row.details}").chars(60)

    @admin.display(description=_("status"))
    def status(self, row: StatementLine) -> str:
        return tag(row.get_state_display(), row.state)

    @admin.display(description=_("Reason"))
    def explained(self, row: StatementLine) -> str:
        return row.explanation


def _line_page(request: HttpRequest, line: StatementLine, **bound: forms.Form) -> HttpResponse:
    user, is_waiting = user_of(request), line.state == LineState.WAITING
    is_officer = user.has_role(Role.OFFICER)
    others = scoped(StatementLine.objects.exclude(pk=line.pk), user)
    blank = {"shares": SharesForm(user=user, line=line), "reason": ReasonForm(user=user)}
    return page(
        request,
        "lending/statements/line.html",
        str(line),
        line=line,
        suggestions=suggestions(line) if is_waiting and not line.awaits_movement else [],
        lookalikes=lookalikes(line) if is_waiting else [],
        may_decide=is_officer and is_waiting,
        may_book=is_officer and is_waiting and line.may_be_payment,
        may_reopen=is_officer and queue.may_reopen(line),
        next_waiting=others.filter(state=LineState.WAITING).order_by("pk").first(),
        history=events.timeline(line),
        **blank | bound,
    )


def _decide(
    request: HttpRequest, line: StatementLine, decide: Callable[[], object], **bound: forms.Form
) -> HttpResponse:
    (form,) = bound.values()
    if form.is_valid():
        with errors.shown_on(form):
            decide()
            return redirect(line)
    line.refresh_from_db()
    if line.state != LineState.WAITING:
        messages.error(request, _("This line has been decided already."))
    return _line_page(request, line, **bound)


@require_POST
def _book(request: HttpRequest, statementline_id: int) -> HttpResponse:
    line, by = to_change(request, StatementLine, statementline_id), user_of(request)
    form = SharesForm(request.POST, user=by, line=line)
    book = partial(queue.book_line, line=line, by=by)
    return _decide(request, line, lambda: book(shares=form.shares()), shares=form)


@require_POST
def _set_aside(request: HttpRequest, statementline_id: int) -> HttpResponse:
    line, by = to_change(request, StatementLine, statementline_id), user_of(request)
    form = ReasonForm(request.POST, user=by)
    set_aside = partial(queue.set_aside, line=line, by=by)
    return _decide(request, line, lambda: set_aside(**form.cleaned_data), reason=form)


@require_POST
def _match(request: HttpRequest, statementline_id: int) -> HttpResponse:
    line = to_change(request, StatementLine, statementline_id)
    again = partial(queue.match_again, line=line, by=user_of(request))
    return act(request, again, done=_("The line was matched again."), then=line)


@require_POST
def _reopen(request: HttpRequest, statementline_id: int) -> HttpResponse:
    line = to_change(request, StatementLine, statementline_id)
    reopen = partial(queue.reopen_line, line=line, by=user_of(request))
    return act(request, reopen, done=_("Saved."), then=line)
