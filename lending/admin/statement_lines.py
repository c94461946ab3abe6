"""The lines of all statements, and a person's decision on a doubtful one."""

from collections.abc import Callable
from functools import partial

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
from core.models import Role
from core.pages import act
from lending.admin.actions import ReasonForm
from lending.admin.base import PageAdmin, money_cell, page, route, tag, to_change
from lending.forms.statement_lines import EntriesForm, LinkForm, SharesForm
from lending.models import LineState, StatementLine, Why
from lending.selectors.statement_choices import choices
from lending.selectors.statements import lookalikes
from lending.services import statement_queue
from lending.services.statement_links import link_line, return_line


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
        views |= {"link": _link, "return": _return}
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
    is_officer, offered = user.has_role(Role.OFFICER), choices(line)
    may_decide = is_officer and is_waiting and line.why != Why.REVERSING
    others = scoped(StatementLine.objects.exclude(pk=line.pk), user)
    blank = {
        "shares": SharesForm(user=user, line=line),
        "reason": ReasonForm(user=user),
        "linking": LinkForm(user=user, line=line, offered=offered.entered),
        "returning": EntriesForm(user=user, line=line, offered=offered.returnable, prefix="back"),
    }
    return page(
        request,
        "lending/statements/line.html",
        str(line),
        line=line,
        suggestions=offered.facilities,
        lookalikes=lookalikes(line) if is_waiting else [],
        may_decide=may_decide,
        may_be_other_money=line.why in (Why.ENTERED, Why.OTHER_ACCOUNT),
        may_book=may_decide and line.may_be_payment,
        may_reopen=is_officer and statement_queue.may_reopen(line),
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

    def book() -> None:
        is_other_money = form.cleaned_data["is_other_money"]
        statement_queue.book_line(
            line=line, shares=form.shares(), by=by, is_other_money=is_other_money
        )

    return _decide(request, line, book, shares=form)


@require_POST
def _link(request: HttpRequest, statementline_id: int) -> HttpResponse:
    line, by = to_change(request, StatementLine, statementline_id), user_of(request)
    form = LinkForm(request.POST, user=by, line=line, offered=choices(line).entered)
    link = partial(link_line, line=line, by=by)
    return _decide(request, line, lambda: link(**form.cleaned_data), linking=form)


@require_POST
def _return(request: HttpRequest, statementline_id: int) -> HttpResponse:
    line, by = to_change(request, StatementLine, statementline_id), user_of(request)
    offered = choices(line).returnable
    form = EntriesForm(request.POST, user=by, line=line, offered=offered, prefix="back")
    take_back = partial(return_line, line=line, by=by)
    return _decide(request, line, lambda: take_back(**form.cleaned_data), returning=form)


@require_POST
def _set_aside(request: HttpRequest, statementline_id: int) -> HttpResponse:
    line, by = to_change(request, StatementLine, statementline_id), user_of(request)
    form = ReasonForm(request.POST, user=by)
    set_aside = partial(statement_queue.set_aside, line=line, by=by)
    return _decide(request, line, lambda: set_aside(**form.cleaned_data), reason=form)


@require_POST
def _match(request: HttpRequest, statementline_id: int) -> HttpResponse:
    line = to_change(request, StatementLine, statementline_id)
    is_other = "is_other_money" in request.POST
    again = partial(
        statement_queue.match_again, line=line, by=user_of(request), is_other_money=is_other
    )
    return act(request, again, done=_("The line was matched again."), then=line)


@require_POST
def _reopen(request: HttpRequest, statementline_id: int) -> HttpResponse:
    line = to_change(request, StatementLine, statementline_id)
    reopen = partial(statement_queue.reopen_line, line=line, by=user_of(request))
    return act(request, reopen, done=_("Saved."), then=line)
