"""Typing a figure, its history, and the figures that are held."""

from django.http import FileResponse, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import display
from core.access import UserRequest, own_or_404, requires
from core.documents.downloads import download
from core.models import Role
from core.pages import act, form_page, posted
from series.forms import FigureForm, WithdrawalForm
from series.models import Entry, Evidence, Series, StoredFigure
from series.selectors.pages import entries_of
from series.services import store_figures, withdraw_figure
from series.services.holding import decide_held
from series.services.permissions import may_write, require_writer
from series.views.access import writable_series


@requires(Role.OFFICER)
def new(request: UserRequest, series_id: int) -> HttpResponse:
    series = writable_series(request, series_id)

    def save(form: FigureForm) -> Series:
        store_figures(series=series, observations=[form.observation()], by=request.user)
        return series

    return form_page(
        request,
        FigureForm(user=request.user, series=series, **posted(request)),
        save,
        title=_("Type a figure of %(name)s") % {"name": series},
        lead=_("If the period has a figure already, the new value is stored as its revision."),
        cancel_url=series.get_absolute_url(),
    )


def history(request: UserRequest, storedfigure_id: int) -> HttpResponse:
    entry = own_or_404(StoredFigure, request.user, storedfigure_id)
    series, entries = entry.series, list(entries_of(entry))
    if request.method == "POST":
        require_writer(request.user, series.organisation_id)

    def withdraw(form: WithdrawalForm) -> Series:
        withdraw_figure(
            series=series,
            period=entry.period,
            base=entry.base,
            by=request.user,
            **form.cleaned_data,
        )
        return series

    standing = [one for one in entries if one.entry != Entry.DATING][-1]
    return form_page(
        request,
        WithdrawalForm(user=request.user, **posted(request)),
        withdraw,
        title=f"{series}, {display.period(series.period_of(entry.period))}",
        done=_("The figure is withdrawn."),
        template="series/figure.html",
        series=series,
        entries=entries,
        current=None if standing.entry == Entry.WITHDRAWAL else standing,
        may_write=may_write(request.user, series.organisation_id),
    )


def evidence(request: UserRequest, evidence_id: int) -> FileResponse:
    reply = own_or_404(Evidence, request.user, evidence_id)
    return download(reply.content, f"reply-{reply.pk}.txt")


@require_POST
@requires(Role.ADMINISTRATOR)
def decide(request: UserRequest, series_id: int) -> HttpResponse:
    series = writable_series(request, series_id, Role.ADMINISTRATOR)
    ids = [int(pk) for pk in request.POST.getlist("held") if pk.isdecimal() and len(pk) < 19]
    accept = "accept" in request.POST
    return act(
        request,
        lambda: decide_held(series=series, ids=ids, accept=accept, by=request.user),
        done=_("The chosen figures are now used.") if accept else _("The chosen figures stay out."),
        then=series,
    )
