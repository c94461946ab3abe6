from typing import Any

from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import errors
from core.access import UserRequest, own_or_404, requires
from core.documents.downloads import download
from core.imports import approval, progress, services
from core.imports.blank_files import blank_file, guidance
from core.imports.forms import AnswersForm, UploadForm
from core.imports.importer import IMPORTERS, Importer, importers_for
from core.imports.listing import ImportFilters, ImportTable, imports_listed
from core.imports.models import Import
from core.lists import Action, list_page
from core.models import Role
from core.pages import act, posted
from core.tables import limits


def import_list(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        imports_listed(),
        ImportTable,
        filters=ImportFilters,
        title=_("Imports"),
        empty=_("No file has been imported yet. Start with “Import a file”."),
        actions=[Action(_("Import a file"), reverse("imports:choose"))],
    )


@requires(Role.OFFICER)
def choose(request: UserRequest) -> HttpResponse:
    importers = [
        {"key": importer.key, "title": importer.title, "description": importer.description}
        for importer in importers_for(request.user)
    ]
    return render(request, "imports/choose.html", {"importers": importers})


def _importer_and_target(request: UserRequest, kind: str) -> tuple[type[Importer], Any]:
    if not (importer := IMPORTERS.get(kind)):
        raise Http404
    request.user.require(importer.role)
    chosen = request.GET.get("target", "")
    if not (chosen and importer.target_model):
        return importer, None
    if not (chosen.isdecimal() and len(chosen) <= 18):
        raise Http404
    return importer, get_object_or_404(importer.targets(request.user), pk=int(chosen))


def new(request: UserRequest, kind: str) -> HttpResponse:
    importer, target = _importer_and_target(request, kind)
    form = UploadForm(
        **posted(request),
        initial=request.GET.dict(),
        importer=importer,
        target=target,
        user=request.user,
    )
    if form.is_valid():
        with errors.shown_on(form):
            upload = services.upload_file(
                kind=kind,
                file=form.cleaned_data["file"],
                target_id=target.pk if target else form.cleaned_data.get("target"),
                options=form.options,
                by=request.user,
            )
            return redirect(upload)
    parts = [
        (part, [(column, guidance(column)) for column in part.columns])
        for part in importer.parts_for(target)
    ]
    context = {"kind": kind, "title": importer.title, "description": importer.description}
    return render(
        request, "imports/new.html", context | {"form": form, "target": target, "parts": parts}
    )


def template(request: UserRequest, kind: str) -> FileResponse:
    importer, target = _importer_and_target(request, kind)
    return blank_file(importer, target, as_csv=request.GET.get("as") == "csv")


def _submit(request: UserRequest, upload: Import, form: AnswersForm) -> None:
    """Changed answers are always checked and shown before anything is imported."""
    if "confirm" in request.POST and not form.has_changed():
        services.confirm(upload=upload, by=request.user)
    else:
        services.answer(upload=upload, answers=form.answers, options=form.options, by=request.user)


def detail(request: UserRequest, import_id: int) -> HttpResponse:
    upload = own_or_404(Import, request.user, import_id)
    if request.method == "POST":
        request.user.require(upload.importer.role)
        if not upload.is_open:
            return redirect(upload)
    may_import = request.user.has_role(upload.importer.role)
    form, proposal = None, approval.waiting_for(upload) if upload.is_open else None
    if upload.is_open and may_import and not proposal:
        form = AnswersForm(**posted(request), upload=upload, user=request.user)
        if form.is_valid():
            with errors.shown_on(form):
                _submit(request, upload, form)
                return redirect(upload)
    context = {
        "upload": upload,
        "form": form,
        "may_import": may_import,
        "proposal": proposal,
        "progress": progress.of(upload),
        "problems_cut": len(upload.problems) >= limits.PROBLEMS,
        "has_sheets": any(problem["sheet"] for problem in upload.problems),
        "adds_nothing": upload.added == upload.updated == 0,
    }
    return render(request, "imports/detail.html", context)


def how_far(request: UserRequest, import_id: int) -> JsonResponse:
    upload = own_or_404(imports_listed(), request.user, import_id)
    return JsonResponse({"state": upload.state, **progress.of(upload)._asdict()})


def original(upload: Import) -> FileResponse:
    try:
        return download(upload.file.open("rb"), upload.name)
    except FileNotFoundError:
        raise Http404 from None


def file(request: UserRequest, import_id: int) -> FileResponse:
    return original(own_or_404(Import, request.user, import_id))


@require_POST
def discard(request: UserRequest, import_id: int) -> HttpResponse:
    upload = own_or_404(Import, request.user, import_id)
    return act(
        request,
        lambda: services.discard(upload=upload, by=request.user),
        done=_("The file was discarded."),
        then="imports:list",
    )
