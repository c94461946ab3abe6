from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet

from core.approvals import arguments
from core.approvals.guard import GUARDED
from core.approvals.models import Proposal, Status
from core.models import Role, User


def visible_to(user: User) -> QuerySet[Proposal]:
    """What only an administrator may approve concerns accounts, which only they may read."""
    rows = Proposal.objects.filter(organisation=user.organisation_id)
    if not user.is_administrator:
        rows = rows.filter(~Q(role=Role.ADMINISTRATOR) | Q(proposed_by=user))
    return rows.select_related("proposed_by", "decided_by")


def waiting_for(user: User) -> QuerySet[Proposal]:
    roles = [role for role in Role if user.has_role(role)]
    return visible_to(user).filter(status=Status.WAITING, role__in=roles).exclude(proposed_by=user)


def waiting_at(address: str, user: User) -> QuerySet[Proposal]:
    return visible_to(user).filter(status=Status.WAITING, link=address).order_by("pk")


def has_second_person(proposal: Proposal) -> bool:
    colleagues = User.objects.filter(organisation=proposal.organisation_id, is_active=True)
    roles = Role.values[Role.values.index(proposal.role) :]
    return colleagues.filter(role__in=roles).exclude(pk=proposal.proposed_by_id).exists()


def preview(proposal: Proposal) -> dict[str, object]:
    """The service's own template and its context, while the proposal waits and its rows exist."""
    guarded = GUARDED.get(proposal.action)
    if not (proposal.is_waiting and guarded and (template := guarded.template)):
        return {}
    try:
        return {"preview_template": template, "arguments": arguments.load(proposal.arguments)}
    except ValidationError:
        return {}
