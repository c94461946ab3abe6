"""Entering an event or a reversal: the form, a preview of its effect, and then for approval."""

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import errors
from core.access import user_of
from core.pages import posted
from lending import services
from lending.admin.base import page, to_change
from lending.admin.previewing import fingerprint, is_confirmed
from lending.forms import catalogue
from lending.forms.base import GuidedForm
from lending.models import REVERSAL, Facility, FacilityEvent, labels
from lending.selectors import outlook, presentation
from lending.selectors.previews import effect_of
from lending.selectors.settling import owed
from lending.services.checks import check_not_booked
from lending.wording import facts

# A link may fill these in. The conditions precedent are always confirmed by hand.
_FROM_LINKS = ("on", "amount", "currency", "kind", "due_on", "reference", "note")


class ReasonForm(GuidedForm):
    reason = forms.CharField(label=gettext_lazy("Reason"), max_length=500)


def described(entry: FacilityEvent) -> list[tuple[object, list[facts.Fact]]]:
    """The entry's event and those that go with it, each under its name."""
    if entry.type == REVERSAL:
        return []
    own = entry.facility.currency
    currencies = [
        entry.currency,
        *(getattr(one, "currency", None) or own for one in entry.companions),
    ]
    return [
        (labels.events()[event.type], facts.facts_of(event, currency))
        for event, currency in zip([entry.event, *entry.companions], currencies, strict=True)
    ]


def previewed(entry: FacilityEvent) -> dict[str, object]:
    """The context of lending/effect.html. Raises if the rules forbid the entry."""
    effect = effect_of(entry, timezone.localdate())
    return {
        "effect": effect,
        "cautions": list(presentation.cautions(entry, effect)),
        "comparison": presentation.comparison(effect, entry.facility.currency),
    }


def _sent(request: HttpRequest, entry: FacilityEvent) -> HttpResponse:
    messages.success(request, _("Sent for approval."))
    return redirect(entry)


def enter(request: HttpRequest, facility_id: int, action: str) -> HttpResponse:
    facility, by = to_change(request, Facility, facility_id), user_of(request)
    chosen = catalogue.actions().get(action)
    if chosen is None or facility.product not in chosen.products:
        raise Http404
    now = outlook(facility, timezone.localdate()).past
    initial = {name: request.GET[name] for name in _FROM_LINKS if name in request.GET}
    form = chosen.form(user=by, facility=facility, now=now, initial=initial, **posted(request))
    context = {"facility": facility, "form": form, "media": form.media, "lead": chosen.lead}
    unpaid = presentation.amounts(owed(now.position, facility.currency), facility.currency)
    held = presentation.amounts(now.position.advance, facility.currency)
    context |= {"position": now.position, "unpaid": unpaid, "held": held}
    if form.is_valid():
        with form.showing_refusals():
            event, *together = events = form.events()
            entered = {"event": event, "together": together, "note": form.cleaned_data["note"]}
            is_other = form.cleaned_data["is_other_money"]
            if is_confirmed(request, events):
                key = f"{form.cleaned_data['key']}:{fingerprint(entered)}"
                entry = services.enter_event(
                    facility=facility, by=by, key=key, is_other_money=is_other, **entered
                )
                return _sent(request, entry)
            draft = services.draft_event(facility, **entered)
            if not is_other:
                check_not_booked(draft)
            context |= previewed(draft)
            context |= {"described": described(draft), "fingerprint": fingerprint(events)}
    return page(request, "lending/action.html", chosen.title, **context)


def reverse(request: HttpRequest, facilityevent_id: int) -> HttpResponse:
    entry, by = to_change(request, FacilityEvent, facilityevent_id), user_of(request)
    form = ReasonForm(user=by, **posted(request))
    if form.is_valid():
        with form.showing_refusals():
            return _sent(request, services.enter_reversal(entry=entry, by=by, **form.cleaned_data))
    try:
        context = previewed(services.draft_reversal(entry, reason="–"))
    except errors.REFUSALS as error:
        context = {"refusal": errors.message(error)}
    title = _("Reverse: %(event)s") % {"event": entry}
    return page(
        request, "lending/reversal.html", title, facility=entry.facility, form=form, **context
    )
