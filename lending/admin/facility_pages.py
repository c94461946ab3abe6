"""A facility's own pages."""

from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from core import errors
from core.access import own_or_404, user_of
from core.forms import DayField
from core.models import Role
from core.pages import act, posted
from lending import services
from lending.admin.base import page, to_change
from lending.admin.links import facility_links
from lending.admin.panels import facility_panels
from lending.admin.simple_forms import form_page
from lending.forms import catalogue
from lending.forms.base import GuidedForm
from lending.forms.opening import DetailsForm
from lending.models import EventStatus, Facility
from lending.rules.events import EarlyExit
from lending.rules.replay import Outcome
from lending.selectors import outlook, payoff_quote, presentation
from lending.selectors.booked_twice import doubles_on
from lending.selectors.previews import working_on
from lending.selectors.settling import owed
from lending.services.opening import terms_are_open
from lending.wording import facts

ROWS_BEHIND, ROWS_AHEAD, LATEST = 3, 6, 8


class DayForm(GuidedForm):
    on = DayField(label=gettext_lazy("Date"))


def _for_officers(facility: Facility, now: Outcome) -> dict[str, Any]:
    actions = [
        {"name": name, "title": action.title, "is_likely": action.is_likely(now)}
        for name, action in catalogue.offered(facility).items()
    ]
    likely = [action["name"] for action in actions if action["is_likely"]]
    first = "refund" if now.position.owed_back else next(iter(likely), "")
    first = "payment" if now.position.unpaid else first
    return {"actions": actions, "first_action": first, "terms_are_open": terms_are_open(facility)}


def overview(request: HttpRequest, facility: Facility) -> HttpResponse:
    today, currency = timezone.localdate(), facility.currency
    seen = outlook(facility, today)
    past, position = seen.past, seen.past.position
    late = owed(position, currency, before=today)
    rows = [*past.rows[-ROWS_BEHIND:], *seen.future.rows[:ROWS_AHEAD]]
    tone, verdict = presentation.verdict(facility, seen)
    if (doubles := doubles_on(facility)) and position.owed_back and not position.unpaid:
        verdict = ""  # it would tell staff to send back money that may never have come
    events = facility.events.select_related("entered_by", "decided_by")
    is_officer = user_of(request).has_role(Role.OFFICER)
    return page(
        request,
        "lending/facility.html",
        f"{facility.number} · {facility.customer.name}",
        facility=facility,
        outlook=seen,
        position=position,
        tone=tone,
        verdict=verdict,
        doubles=doubles,
        refusal=errors.message(seen.refusal) if seen.refusal else "",
        is_behind=bool(facility.next_close_on and facility.next_close_on < today),
        is_late=bool(late),
        overdue=presentation.amounts(late, currency),
        advance=presentation.amounts(position.waiting, currency),
        owed_back=presentation.amounts(position.owed_back, currency),
        schedule=presentation.schedule_table(rows, position),
        chart=presentation.balance_chart(seen),
        terms=facts.facts_of(past.terms, currency),
        fixings=past.fixings[: -LATEST - 1 : -1],
        pending=events.filter(status=EventStatus.PENDING),
        events=events.order_by("-on", "-pk")[:LATEST],
        corrections=facility.dues.filter(is_correction=True).select_related("cause")[:LATEST],
        panels=list(facility_panels(request, facility, today)),
        links=facility_links(facility),
        **(_for_officers(facility, past) if is_officer else {}),
    )


def schedule(request: HttpRequest, facility_id: int) -> HttpResponse:
    facility = own_or_404(Facility, user_of(request), facility_id)
    seen = outlook(facility, timezone.localdate())
    table = presentation.schedule_table(seen.schedule, seen.past.position)
    context = {"facility": facility, "outlook": seen, "schedule": table}
    return page(request, "lending/schedule.html", _("Schedule"), **context)


def _day_form(request: HttpRequest) -> DayForm:
    data = {"on": request.GET.get("on") or timezone.localdate()}
    return DayForm(data, user=user_of(request))


def working(request: HttpRequest, facility_id: int) -> HttpResponse:
    facility, form = own_or_404(Facility, user_of(request), facility_id), _day_form(request)
    day = None
    if form.is_valid():
        with form.showing_refusals():
            day = working_on(facility, form.cleaned_data["on"], today=timezone.localdate())
    context = {"facility": facility, "form": form, "day": day}
    return page(request, "lending/working.html", _("The working of a day"), **context)


def payoff(request: HttpRequest, facility_id: int) -> HttpResponse:
    facility, form = own_or_404(Facility, user_of(request), facility_id), _day_form(request)
    context: dict[str, object] = {"facility": facility, "form": form}
    if form.is_valid():
        with form.showing_refusals():
            on, today = form.cleaned_data["on"], timezone.localdate()
            quote = payoff_quote(facility, on=on, today=today)
            context |= {
                "quote": quote,
                "total": presentation.amounts(quote.totals, facility.currency),
                "owed_back": presentation.amounts(quote.owed_back, facility.currency),
                "needs_notice": any(isinstance(one, EarlyExit) for one in quote.events),
                "is_coming": on > today,
                "assumes_paid": on > today and not outlook(facility, today).past.position.unpaid,
            }
    return page(request, "lending/payoff.html", _("Payoff quote"), **context)


def details(request: HttpRequest, facility_id: int) -> HttpResponse:
    facility = to_change(request, Facility, facility_id)
    form = DetailsForm(user=user_of(request), initial=vars(facility), **posted(request))
    save = partial(services.change_details, facility=facility)
    return form_page(request, form, save, _("Edit the details"), facility=facility)


@require_POST
def catch_up(request: HttpRequest, facility_id: int) -> HttpResponse:
    facility = to_change(request, Facility, facility_id)
    post = partial(services.catch_up, facility=facility, by=user_of(request))
    return act(request, post, done=_("Posted as far as possible."), then=facility)
