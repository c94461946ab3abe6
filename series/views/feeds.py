"""The publishers' status, and choosing where a series is pulled from."""

from datetime import date
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import errors
from core.access import UserRequest, own_or_404, requires, scoped
from core.models import Role
from core.pages import act, posted
from core.submissions import marks
from series.forms import CatalogueForm, FeedForm
from series.models import Publisher, Series
from series.publishers import Ambiguous, Fault
from series.selectors.feeds import active_feeds, feeds_for, routine_feeds
from series.selectors.status import (
    feed_statuses,
    is_offline,
    is_pulling,
    last_search,
    series_statuses,
    waiting_figures,
)
from series.services import feeds
from series.views.access import writable_series

_DATASETS_SHOWN = 50
_EXAMPLE = {
    "publisher": Publisher.EUROSTAT,
    "dataset": "prc_hicp_minr",
    "selection": "geo=LT coicop18=CP01 unit=I25",
    "base": 2025,
}


def status(request: UserRequest) -> HttpResponse:
    today, user = timezone.localdate(), request.user
    pulled = feed_statuses(scoped(active_feeds(), user), today)
    own = Series.objects.filter(organisation=user.organisation_id).exclude(feeds__is_active=True)
    typed = series_statuses(own, today)
    held = scoped(waiting_figures(), user).values("series")
    context = {
        "title": _("Publishers"),
        "pulled": pulled,
        "typed": typed,
        "troubled": sum(row.is_overdue or row.has_failed for row in [*pulled, *typed]),
        "never_pulled": not any(row.pull for row in pulled),
        "held": Series.objects.filter(pk__in=held),
        "offline": is_offline(),
        "pulling": is_pulling(),
        "search": last_search(),
        "licensed": settings.RATEBOOK_EMMI_LICENCE,
        "scheduled": settings.RATEBOOK_SCHEDULED_PULLS,
    }
    return render(request, "series/status.html", context)


@require_POST
@requires(Role.OFFICER)
def pull_now(request: UserRequest, series_id: int | None = None) -> HttpResponse:
    chosen = scoped(routine_feeds(), request.user)
    if series_id:
        series = own_or_404(Series, request.user, series_id)
        chosen &= feeds_for(series.code, request.user.organisation_id)
    return act(
        request,
        lambda: feeds.request_pull(feeds=chosen, by=request.user),
        done=_("The pull has been started."),
        then="series:status",
    )


def _catalogue(request: UserRequest) -> dict[str, Any]:
    form = CatalogueForm(request.GET if "words" in request.GET else None, auto_id="find_%s")
    if request.method == "POST" or not form.is_valid():
        return {"search": form}
    try:
        found = feeds.search_catalogue(by=request.user, **form.cleaned_data)
    except Fault as fault:
        form.add_error(None, str(fault))
        return {"search": form}
    return {"search": form, "datasets": found[:_DATASETS_SHOWN], "found": len(found)}


def _initial(request: UserRequest, series: Series | None) -> dict[str, Any]:
    """A dataset picked from the catalogue, the series' present source, or an example."""
    initial: dict[str, Any] = {"starts_on": date(2015, 1, 1), "base": series and series.base}
    if "dataset" in request.GET:
        return initial | {name: request.GET.get(name) for name in ("publisher", "dataset")}
    if series is None:
        return initial | _EXAMPLE
    feed = series.feeds.filter(is_active=True).last()
    return {name: getattr(feed, name) for name in FeedForm.FEED} if feed else initial


def _save(request: UserRequest, form: FeedForm, series: Series | None) -> Series:
    if series is None:
        return feeds.add_pulled_series(feed=form.feed(), by=request.user, **form.series_fields())
    feeds.set_feed(series=series, feed=form.feed(), by=request.user)
    return series


@marks.calls_outside
@requires(Role.ADMINISTRATOR)
def source(request: UserRequest, series_id: int | None = None) -> HttpResponse:
    """Nothing is saved unless the publisher has just answered with figures."""
    series = writable_series(request, series_id, Role.ADMINISTRATOR) if series_id else None
    initial = _initial(request, series)
    form = FeedForm(user=request.user, series=series, initial=initial, **posted(request))
    context = _catalogue(request) | {"form": form, "series": series}
    if form.is_valid():
        try:
            with errors.shown_on(form):
                frequency = series.frequency if series else form.cleaned_data["frequency"]
                page = feeds.preview(feed=form.feed(), by=request.user, frequency=frequency)
                context |= {"preview": page, "figures": page.figures[::-1]}
                if "save" in request.POST:
                    saved = _save(request, form, series)
                    messages.success(request, _("Saved. Its history is being pulled."))
                    return redirect(saved)
        except Ambiguous as fault:
            form.add_error("selection", _("This fits several series. Add codes from the list."))
            context["choices"] = [(name, [*codes.items()]) for name, codes in fault.choices.items()]
        except Fault as fault:
            form.add_error(None, str(fault))
    context["title"] = (
        _("Where %(name)s is pulled from") % {"name": series}
        if series
        else _("Add a publisher's series")
    )
    return render(request, "series/source.html", context)
