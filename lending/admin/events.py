"""Facilities' events: the list, each one's page, and the second person's decision."""

from functools import partial

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core import errors
from core.access import user_of
from core.models import Role
from core.pages import act, posted
from lending import services
from lending.admin import actions
from lending.admin.base import (
    FacilityRowsAdmin,
    PageAdmin,
    link,
    money_cell,
    page,
    route,
    tag,
    to_change,
)
from lending.admin.simple_forms import form_page
from lending.models import REVERSAL, EventStatus, FacilityEvent
from lending.selectors.booked_twice import doubles_with
from lending.services.transfers import arrival_of, transfer_behind

CORRECTIONS_SHOWN = 50


@admin.register(FacilityEvent)
class FacilityEventAdmin(FacilityRowsAdmin[FacilityEvent], PageAdmin[FacilityEvent]):
    list_display = ["on", "type", "money", "of", "customer", "state", "entered_by", "decided_by"]
    list_display_links = ["on", "type"]
    list_filter = ["status", "type", "origin"]
    exported = [
        *("facility__number", "on", "type", "amount", "currency", "status", "origin", "note"),
        *("entered_by__username", "entered_at", "decided_by__username", "decided_at"),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[FacilityEvent]:
        return super().get_queryset(request).select_related("entered_by", "decided_by")

    def get_urls(self) -> list[URLPattern]:
        one = "<int:facilityevent_id>"
        return [
            route(f"{one}/approve/", _approve, "facilityevent_approve"),
            route(f"{one}/reject/", _reject, "facilityevent_reject"),
            route(f"{one}/reverse/", actions.reverse, "facilityevent_reverse"),
            *super().get_urls(),
        ]

    def row_page(self, request: HttpRequest, row: FacilityEvent) -> HttpResponse:
        user, is_pending = user_of(request), row.status == EventStatus.PENDING
        is_own = row.entered_by_id == user.pk
        reversal = row.reversals.exclude(status=EventStatus.REJECTED).first()
        stands = row.status == EventStatus.BOOKED and row.type != REVERSAL and not reversal
        context: dict[str, object] = {}
        if is_pending:
            try:
                context = actions.previewed(row)
            except errors.REFUSALS as error:
                context = {"refusal": errors.message(error)}
        elif row.decided_by_id == user.pk and user.has_role(Role.APPROVER):
            waiting = self.get_queryset(request).filter(status=EventStatus.PENDING)
            context = {"next_pending": waiting.exclude(entered_by=user).order_by("pk").first()}
        return page(
            request,
            "lending/event.html",
            str(row),
            entry=row,
            facility=row.facility,
            described=actions.described(row),
            reversal=reversal,
            doubles=doubles_with(row).filter(dismissed_at=None),
            other_side=arrival_of(row)
            if row.traits.goes_to_another_facility
            else transfer_behind(row),
            corrections=row.facility.dues.filter(cause=row).order_by("on")[:CORRECTIONS_SHOWN],
            is_own=is_own,
            is_grant=row.traits.is_grant,
            may_approve=is_pending and not is_own and user.has_role(Role.APPROVER),
            may_reject=is_pending and user.has_role(Role.OFFICER if is_own else Role.APPROVER),
            may_reverse=stands and user.has_role(Role.OFFICER),
            **context,
        )

    @admin.display(description=_("facility"))
    def of(self, row: FacilityEvent) -> str:
        return link(row.facility)

    @admin.display(description=_("customer"))
    def customer(self, row: FacilityEvent) -> str:
        return row.facility.customer.name

    @admin.display(description=_("amount"))
    def money(self, row: FacilityEvent) -> str:
        return money_cell(row.amount, row.currency)

    @admin.display(description=_("status"))
    def state(self, row: FacilityEvent) -> str:
        return tag(row.get_status_display(), row.status)


@require_POST
def _approve(request: HttpRequest, facilityevent_id: int) -> HttpResponse:
    entry = to_change(request, FacilityEvent, facilityevent_id, Role.APPROVER)
    approve = partial(services.approve_event, entry=entry, by=user_of(request))
    return act(request, approve, done=_("Approved and booked."), then=entry)


def _reject(request: HttpRequest, facilityevent_id: int) -> HttpResponse:
    entry = to_change(request, FacilityEvent, facilityevent_id)
    form = actions.ReasonForm(user=user_of(request), **posted(request))
    title = _("Reject: %(event)s") % {"event": entry}
    reject = partial(services.reject_event, entry=entry)
    return form_page(request, form, reject, title, facility=entry.facility, submit=_("Reject"))
