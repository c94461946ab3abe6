"""The calculation alone, whatever its verdict: what goes with an answer to a claim."""

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core import display
from core.documents.content import Block, Document, Facts, Grid, Heading, Paragraph
from core.sentences import worded
from indexation.documents import parts
from indexation.models import Recalculation


def verdict(request: Recalculation) -> str:
    if request.eligible:
        return _("The clause's conditions are met.")
    return _("The clause's conditions are not met.")


def _claim(request: Recalculation) -> list[Block]:
    if not request.claim_steps:
        return []
    blocks: list[Block] = [Heading(_("The claim compared"))]
    blocks += [Paragraph(step["text"]) for step in worded(request.claim_steps)]
    rows = [
        [line.code, line.name, display.money(line.claimed_rate), display.money(line.overclaimed)]
        for line in request.lines.all()
        if line.claimed_rate is not None and line.overclaimed
    ]
    header = [_("Code"), capfirst(_("item")), capfirst(_("claimed rate")), _("Difference")]
    return [*blocks, Grid(header, rows, numeric=[2, 3], wide=1)] if rows else blocks


def statement(request: Recalculation, link: parts.Link | None) -> Document:
    result = parts.named_result(request)
    remarks = [*(objection.step for objection in result.objections), *result.warnings]
    outcome: list[Block] = []
    if request.eligible:
        outcome.append(Facts([*parts.change_rows(request), *parts.value_rows(request)]))
    return parts.document(
        request,
        link,
        parts.calculation_title(request),
        parts.contract_named(request),
        Facts([*parts.party_rows(request), *parts.contract_rows(request)]),
        Heading(verdict(request)),
        *(Paragraph(step["text"]) for step in worded(remarks)),
        *parts.figures(request),
        *parts.formula(request),
        *outcome,
        *parts.rates(request),
        *_claim(request),
        *parts.working(request),
    )
