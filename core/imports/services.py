"""Uploading a file, answering for it, and importing it."""

from collections.abc import Mapping
from datetime import date, timedelta
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.approvals.descriptions import Description
from core.approvals.guard import second_person
from core.imports import approval, processing
from core.imports.importer import IMPORTERS
from core.imports.models import Import, State
from core.jobs.queue import enqueue
from core.models import User
from core.storage import stored
from core.tables import Problem, TableError
from core.tables.source import refuse_if_too_large

UNFINISHED_KEPT = timedelta(days=30)
_PROBLEMS_QUOTED = 5


def _begin(upload: Import, state: State, by: User, *, is_approved: bool = False) -> Import:
    upload.is_approved = is_approved
    upload.state, upload.by, upload.language = state, by, translation.get_language() or "en"
    upload.save()
    if processing.is_quick(upload):
        processing.work(upload)
    else:
        enqueue("imports.work", import_id=upload.pk)
    return upload


def _locked(upload: Import, by: User) -> Import:
    by.require(upload.importer.role)
    return Import.objects.select_for_update().get(pk=upload.pk, organisation=by.organisation_id)


def _require_open(upload: Import) -> None:
    if upload.is_busy:
        raise ValidationError(_("Wait until the work on this file has finished."))
    if upload.state == State.DONE:
        raise ValidationError(_("This file has been imported already."))
    if approval.waiting_for(upload):
        raise ValidationError(_("This file waits for a second person. Withdraw it first."))


def upload_file(
    *,
    kind: str,
    file: "File[bytes]",
    by: User,
    target_id: int | None = None,
    options: Mapping[str, Any] | None = None,
    answers: Mapping[str, str] | None = None,
) -> Import:
    """Store the file and check it. Nothing is imported before `confirm`."""
    importer = IMPORTERS[kind]
    by.require(importer.role)
    target = processing.target_of(importer, target_id, by)
    processing.cleaned_options(importer, dict(options or {}), by)
    try:
        refuse_if_too_large(file.size)
    except TableError as error:
        raise ValidationError({"file": error.messages}) from error
    upload = Import(
        organisation=by.organisation,
        kind=kind,
        name=(file.name or "")[-200:],
        target=target.pk if target else None,
        target_name=str(target or "")[:200],
        options=dict(options or {}),
        answers=dict(answers or {}),
    )
    with stored(upload.file, file), transaction.atomic():
        return _begin(upload, State.CHECKING, by)


@transaction.atomic
def answer(
    *,
    upload: Import,
    answers: Mapping[str, str],
    options: Mapping[str, Any] | None = None,
    by: User,
) -> Import:
    """Check the file again, with these answers added to the earlier ones."""
    upload = _locked(upload, by)
    _require_open(upload)
    if options is not None:
        processing.cleaned_options(upload.importer, dict(options), by)
        upload.options = dict(options)
    for key in answers.keys() & upload.answers.keys():
        if key.rpartition(".")[2] == "sheet" and answers[key] != upload.answers[key]:
            # What was said of another sheet's columns no longer holds.
            part = key.removesuffix("sheet")
            upload.answers = {k: v for k, v in upload.answers.items() if not k.startswith(part)}
    upload.answers |= answers
    return _begin(upload, State.CHECKING, by)


def _require_ready(upload: Import) -> None:
    if upload.state != State.READY:
        raise ValidationError(_("The file has not passed its check, so it cannot be imported."))


def _described(*, upload: Import, by: User) -> Description:
    about = approval.described(upload=upload, by=by)
    upload.by = by
    return Description(upload, [*about.changes, *processing.replacements(upload)])


@second_person(
    approval.ACTION,
    gettext_lazy("Import a file"),
    describe=_described,
    template="imports/proposed.html",
)
@transaction.atomic
def _import_with_second_person(*, upload: Import, by: User) -> Import:
    upload = _locked(upload, by)
    _require_ready(upload)
    _begin(upload, State.IMPORTING, by, is_approved=True)
    if upload.is_open:
        problems = [str(Problem(**problem)) for problem in upload.problems[:_PROBLEMS_QUOTED]]
        raise ValidationError(problems or _("Check the file again."))
    return upload


@transaction.atomic
def confirm(*, upload: Import, by: User) -> Import:
    """Import a checked file. Asking a second time changes nothing."""
    upload = _locked(upload, by)
    if upload.state in (State.IMPORTING, State.DONE):
        return upload
    _require_ready(upload)
    if not upload.needs_second_person:
        _begin(upload, State.IMPORTING, by)
    # A file that turns out to need a second person comes back ready.
    if upload.state == State.READY:
        return _import_with_second_person(upload=upload, by=by)
    return upload


def _delete(upload: Import) -> None:
    transaction.on_commit(partial(upload.file.delete, save=False))
    upload.delete()


@transaction.atomic
def discard(*, upload: Import, by: User) -> None:
    upload = _locked(upload, by)
    _require_open(upload)
    _delete(upload)


@transaction.atomic
def discard_abandoned(*, on: date) -> None:
    waiting = Import.objects.filter(state__in=[State.ASKING, State.REFUSED, State.READY])
    for upload in waiting.filter(uploaded_at__date__lt=on - UNFINISHED_KEPT).select_for_update():
        _delete(upload)
