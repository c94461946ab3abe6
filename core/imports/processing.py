"""One pass over an uploaded file, to check it or to import it, and its outcome on the record."""

from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from core import errors, events
from core.approvals.descriptions import Change
from core.approvals.replacements import gathering
from core.approvals.services import propose
from core.imports import progress
from core.imports.approval import ACTION
from core.imports.importer import Importer
from core.imports.models import Import, State
from core.imports.preview import tables_seen
from core.imports.running import NeedsSecondPerson, Run, Summary
from core.models import User
from core.tables import NeedsAnswers, Problem, Source, TableError


def target_of(importer: type[Importer], target_id: int | None, by: User) -> Any:
    if importer.target_model is None:
        return None
    if target := importer.targets(by).filter(pk=target_id).first():
        return target
    raise ValidationError({"target": _("Choose a record that you may import into.")})


def cleaned_options(importer: type[Importer], typed: dict[str, Any], by: User) -> dict[str, Any]:
    form = importer.options_form(typed, user=by) if importer.options_form else None
    if unknown := [name for name in typed if not form or name not in form.fields]:
        raise ValidationError(
            {"options": _("There is no option “%(name)s”.") % {"name": unknown[0]}}
        )
    if form and not form.is_valid():
        raise ValidationError(form.errors.as_data())
    return form.cleaned_data if form else {}


def is_quick(upload: Import) -> bool:
    try:
        return Source(Path(upload.file.path)).unpacked_size <= upload.importer.quick_bytes
    except TableError:
        return True


def _run_for(upload: Import) -> Run:
    importer, by = upload.importer, upload.by
    by.require(importer.role)
    instance = importer(
        source=Source(Path(upload.file.path), name=upload.name, answers=upload.answers),
        by=by,
        organisation=upload.organisation,
        target=target_of(importer, upload.target, by),
        options=cleaned_options(importer, upload.options, by),
    )
    return Run(instance, partial(progress.report, upload), is_approved=upload.is_approved)


def _store(upload: Import, state: State, run: Run | None, summary: Summary | None = None) -> None:
    upload.state = state
    upload.rows = run.done if run else 0
    upload.tables = tables_seen(run) if run else []
    upload.changes_money = bool(run and run.needs_second_person)
    upload.notes = run.notes if run else []
    for count in ("added", "updated", "already_there"):
        setattr(upload, count, getattr(summary, count, None))
    upload.save()


def _check(upload: Import, run: Run) -> None:
    """A small file is imported on trial. A big one is only read, so as not to hold writers up."""
    summary = None
    if is_quick(upload):
        summary = run.apply(keep=False)
    else:
        run.read_only()
    _store(upload, State.READY, run, summary)


def replacements(upload: Import) -> list[Change]:
    """The stored values that a small file would now replace. Importing it names any fault."""
    with suppress(TableError, PermissionDenied, *errors.REFUSALS), gathering() as found:
        if is_quick(upload):
            Run(_run_for(upload).importer).apply(keep=False)
    return found.lines


def _import(upload: Import, run: Run) -> None:
    run.prepare()
    with transaction.atomic():
        summary = run.apply()
        upload.result_url = run.importer.result_url()
        _store(upload, State.DONE, run, summary)
        events.record(upload, "imports.done", by=upload.by, name=upload.name)


def _refuse(upload: Import, run: Run | None, problems: list[Problem]) -> None:
    upload.problems = [asdict(problem) for problem in problems]
    _store(upload, State.REFUSED, run)


def work(upload: Import) -> None:
    """Do what the state says. Killed midway, it leaves nothing and can be called again."""
    step, run = _check if upload.state == State.CHECKING else _import, None
    upload.problems = []
    upload.questions = [asked for asked in upload.questions if asked["key"] in upload.answers]
    with translation.override(upload.language):
        try:
            run = _run_for(upload)
            step(upload, run)
        except NeedsSecondPerson:
            upload.state, upload.changes_money = State.READY, True
            upload.save()
        except NeedsAnswers as error:
            # An answer that left its question open is void.
            asked = {question.key: asdict(question) for question in error.questions}
            upload.answers = {k: v for k, v in upload.answers.items() if k not in asked}
            upload.questions = list(({q["key"]: q for q in upload.questions} | asked).values())
            _store(upload, State.ASKING, run)
        except TableError as error:
            _refuse(upload, run, error.problems)
        except errors.REFUSALS as error:
            _refuse(upload, run, [Problem(errors.message(error))])
        except PermissionDenied as error:
            _refuse(upload, run, [Problem(str(error))])
        finally:
            progress.clear(upload)


def work_in_background(*, import_id: int) -> None:
    if (upload := Import.objects.filter(pk=import_id).first()) and upload.is_busy:
        was_confirmed = upload.state == State.IMPORTING
        work(upload)
        if was_confirmed and upload.state == State.READY:
            # Only its rows could show that a file too big for a trial needs a second person.
            propose(ACTION, upload=upload, by=upload.by)


def give_up(*, import_id: int) -> None:
    if (upload := Import.objects.filter(pk=import_id).first()) and upload.is_busy:
        with translation.override(upload.language):
            text = _("The work stopped on a fault of the system. Tell the site's administrator.")
        _refuse(upload, None, [Problem(text)])
