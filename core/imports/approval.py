"""A file that changes a price or moves money, on its way to a second person."""

from django.utils.translation import gettext_lazy as _

from core.approvals.descriptions import Change, Description
from core.approvals.models import Proposal, Status
from core.imports.models import Import
from core.models import User

ACTION = "imports.import"


def described(*, upload: Import, by: User) -> Description:
    """With every choice that decides how the file is read."""
    form = upload.importer.options_form(user=by) if upload.importer.options_form else None
    changes = [
        Change(_("Kind"), new=upload.importer.title),
        Change(_("Into"), new=upload.target_name),
        Change(_("Rows"), new=upload.rows),
        Change(_("To add"), new=upload.added),
        Change(_("To change"), new=upload.updated),
    ]
    for name, field in form.fields.items() if form else ():
        value = upload.options.get(name)
        labels = {str(key): label for key, label in getattr(field, "choices", ())}
        changes.append(Change(field.label or name, new=labels.get(str(value), value)))
    answers = [f"{key}={value}" for key, value in sorted(upload.answers.items())]
    changes.append(Change(_("How the file is read"), new=answers or None))
    return Description(upload, [change for change in changes if change.new not in (None, "")])


def waiting_for(upload: Import) -> Proposal | None:
    return Proposal.objects.filter(
        organisation=upload.organisation_id,
        status=Status.WAITING,
        action=ACTION,
        link=upload.get_absolute_url(),
    ).first()
