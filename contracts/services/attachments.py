from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from contracts.models import Attachment, Contract
from contracts.services import rows
from core import events
from core.models import User
from core.storage import stored

MAX_MEGABYTES = 50


def attach_file(*, contract: Contract, file: "File[Any]", by: User) -> Attachment:
    rows.authorise(by, contract)
    if file.size > MAX_MEGABYTES * 2**20:
        text = _("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES}
        raise ValidationError({"file": text})
    attachment = Attachment(
        organisation_id=contract.organisation_id,
        contract=contract,
        name="".join(filter(str.isprintable, file.name or ""))[-255:],
        size=file.size,
        added_by=by,
    )
    with stored(attachment.file, file), transaction.atomic():
        attachment.save()
        events.record(contract, "contracts.file-attached", by=by, name=attachment.name)
    return attachment


@transaction.atomic
def remove_attachment(*, attachment: Attachment, by: User) -> None:
    rows.authorise(by, attachment)
    attachment = rows.locked(attachment)
    events.record(attachment.contract, "core.deleted", by=by, name=attachment.name)
    transaction.on_commit(partial(attachment.file.delete, save=False))
    attachment.delete()
