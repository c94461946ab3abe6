"""Which documents a request has, when each may be drawn up, and the file for it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import ValidationError
from django.http import FileResponse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from core.documents.content import Document
from core.documents.downloads import download
from core.documents.pdf import pdf
from core.documents.word import word
from core.sentences import sentence
from indexation.documents import parts
from indexation.documents.amendment import amendment
from indexation.documents.inputs import inputs_file
from indexation.documents.notice import notice
from indexation.documents.statement import statement
from indexation.documents.workbook import workbook
from indexation.models import Recalculation, Status
from indexation.selectors import out_of_date
from indexation.selectors.requests import unconfirmed

Writer = Callable[[Recalculation, parts.Link | None], bytes]


class Obstacles:
    """For each document, why it cannot be drawn up now; empty when it can."""

    def __init__(self, request: Recalculation) -> None:
        self.request = request

    @cached_property
    def _unsound(self) -> str:
        if self.request.is_open and (why := out_of_date(self.request)):
            return sentence(why.code, why.values)
        return "" if self.request.eligible else _("The clause's conditions are not met.")

    def notice(self) -> str:
        """One that was sent stays available, even when it has been overtaken."""
        if not self.request.is_ours:
            return _("The other side made this request, so the notice is theirs.")
        was_sent = self.request.status != Status.DRAFT and self.request.eligible
        return "" if was_sent else self._unsound

    def amendment(self) -> str:
        if self.request.amendment_id:
            return ""
        if why := parts.standing(self.request) or self._unsound:
            return why
        return unconfirmed(self.request)

    def workbook(self) -> str:
        return "" if self.request.result.end else _("A published figure is missing.")


@dataclass(frozen=True)
class DocumentType:
    key: str
    title: StrOrPromise
    purpose: StrOrPromise
    writers: Mapping[str, Writer]  # by format; the first is the default
    obstacle: Callable[[Obstacles], str] = lambda obstacles: ""

    @property
    def formats(self) -> list[str]:
        return list(self.writers)


def _laid_out(content: Callable[[Recalculation, parts.Link | None], Document]) -> dict[str, Writer]:
    return {
        "pdf": lambda request, link: pdf(content(request, link)),
        "docx": lambda request, link: word(content(request, link)),
    }


DOCUMENT_TYPES = (
    DocumentType(
        "notice",
        gettext_lazy("Notice"),
        gettext_lazy("The letter that asks for the recalculation."),
        _laid_out(notice),
        Obstacles.notice,
    ),
    DocumentType(
        "amendment",
        gettext_lazy("Amendment"),
        gettext_lazy("The agreement that both parties sign."),
        _laid_out(amendment),
        Obstacles.amendment,
    ),
    DocumentType(
        "calculation",
        gettext_lazy("Calculation"),
        gettext_lazy("The verdict with every step and source."),
        _laid_out(statement),
    ),
    DocumentType(
        "workbook",
        gettext_lazy("Workbook"),
        gettext_lazy("Live formulas, to recompute every cent."),
        {"xlsx": workbook},
        Obstacles.workbook,
    ),
    DocumentType(
        "inputs",
        gettext_lazy("Inputs"),
        gettext_lazy("The file whose SHA-256 begins with the fingerprint."),
        {"json": lambda request, link: inputs_file(request)},
    ),
)


def documents_of(request: Recalculation) -> list[tuple[DocumentType, str]]:
    """Each document, with what stands in its way."""
    obstacles = Obstacles(request)
    return [(one, one.obstacle(obstacles)) for one in DOCUMENT_TYPES]


def document_file(
    request: Recalculation,
    paper: DocumentType,
    link: parts.Link | None,
    *,
    format: str,
    language: str,
) -> FileResponse:
    """An empty `format` is the document's first, and an empty `language` the reader's."""
    if why := paper.obstacle(Obstacles(request)):
        raise ValidationError(why)
    format = format or paper.formats[0]
    with translation.override(language or translation.get_language()):
        signed = request.amendment if paper.key == "amendment" else None
        day = signed.signed_on if signed else request.requested_on
        name = f"{paper.title} {request.names.number} {day}.{format}"
        return download(paper.writers[format](request, link), name)
