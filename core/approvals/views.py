from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core.access import UserRequest, own_or_404, requires
from core.approvals import selectors, services
from core.approvals.lists import ProposalFilter, ProposalTable
from core.lists import list_page
from core.models import Role
from core.pages import act, form_page, posted


class RejectionForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=500)


def proposals(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        selectors.visible_to(request.user),
        ProposalTable,
        title=_("Approvals"),
        empty=_("Nothing has been proposed. A change that needs a second person waits here."),
        filters=ProposalFilter,
    )


def detail(request: UserRequest, proposal_id: int) -> HttpResponse:
    row = own_or_404(selectors.visible_to(request.user), request.user, proposal_id)
    changes = row.worded_changes
    context = {
        "proposal": row,
        "title": row.title,
        "changes": changes,
        "has_old_values": any(change.old for change in changes),
        "may_approve": row.may_be_approved_by(request.user),
        "is_own": row.proposed_by_id == request.user.pk and request.user.is_officer,
        "has_second_person": selectors.has_second_person(row),
        "next_proposal": None if row.is_waiting else selectors.waiting_for(request.user).last(),
        **selectors.preview(row),
    }
    return render(request, "approvals/detail.html", context)


@require_POST
@requires(Role.APPROVER)
def approve(request: UserRequest, proposal_id: int) -> HttpResponse:
    row = own_or_404(selectors.visible_to(request.user), request.user, proposal_id)
    return act(
        request,
        lambda: services.approve(proposal=row, by=request.user),
        done=_("Approved. The change is made."),
        then=row,
    )


@requires(Role.OFFICER)
def reject(request: UserRequest, proposal_id: int) -> HttpResponse:
    row = own_or_404(selectors.visible_to(request.user), request.user, proposal_id)
    is_own = row.proposed_by_id == request.user.pk
    request.user.require(Role.OFFICER if is_own else Role(row.role))
    return form_page(
        request,
        RejectionForm(**posted(request)),
        lambda form: services.reject(proposal=row, by=request.user, **form.cleaned_data),
        title=_("Withdraw the change") if is_own else _("Reject the change"),
        lead=str(row),
        submit=_("Withdraw") if is_own else _("Reject"),
        done=_("Nothing was changed."),
        cancel_url=row.get_absolute_url(),
    )
