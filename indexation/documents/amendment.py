"""The amendment, with what it must state (index ratio, points 2 and 3; excess, points 5 and 6)."""

from collections.abc import Iterator

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core import display
from core.documents.content import Block, Document, Facts, Paragraph, Signatures
from core.sentences import sentence
from indexation.documents import parts
from indexation.models import Recalculation
from indexation.wording.kinds.base import wording_of

_TO_FILL_IN = "_" * 24
_UNROUNDED = "indexation.reading.unrounded"
_HOLDING = {
    f"indexation.moves.{code}"
    for code in ("earlier-prices", "same-percent", "capped", "late", "late-amount", "late-order")
}
_OF_PARTS = _HOLDING | {f"indexation.moves.{code}" for code in ("line", "rest", "moves")}


def _arithmetic(request: Recalculation) -> Paragraph:
    """k as printed is rounded, so a reader needs the formula to arrive at the same cents."""
    lines = []
    for steps in wording_of(request.kind).spelt_out(request.result):
        texts = [sentence(step.code, step.values) for step in steps]
        texts += [sentence(_UNROUNDED) for step in steps if _UNROUNDED in step.readings]
        lines.append(" ".join(texts))
    if request.lines.exclude(accepted=None).exists():
        lines.append(_("Of a lump sum, only what is left is multiplied."))
    return Paragraph("\n".join(lines), small=True)


def _held(request: Recalculation) -> list[Block]:
    """Where a part's new price is not simply what is left times the percentage."""
    steps = [step for step in request.result.steps if step.code in _OF_PARTS]
    if not any(step.code in _HOLDING for step in steps):
        return []
    return [Paragraph(" ".join(sentence(step.code, step.values) for step in steps), small=True)]


def _points(request: Recalculation) -> Iterator[tuple[str, list[Block]]]:
    opening = _(
        "The parties agree to recalculate the contract's rates under its price clause, on "
        "these published figures:"
    )
    new = _("The rates are recalculated as follows:")
    if parts.is_of_price(request):
        opening = _(
            "The parties agree to recalculate the contract's price under its price clause, on "
            "these published figures:"
        )
        new = _("The price is recalculated as follows:")
    yield opening, parts.figures(request)
    yield (
        _("These figures give the following change:"),
        [*parts.formula(request), Facts(parts.change_rows(request)), _arithmetic(request)],
    )
    yield new, [*parts.rates(request), *_held(request)]
    if rows := parts.value_rows(request):
        yield _("The contract value, without VAT, is recalculated as follows:"), [Facts(rows)]
    yield parts.applies(request), []
    yield _("This amendment is part of the contract. All other terms and rates stay the same."), []


def amendment(request: Recalculation, link: parts.Link | None) -> Document:
    names, signed = request.names, request.amendment
    number = signed.number if signed else request.contract.amendments.count() + 1
    signed_on = display.day(signed.signed_on) if signed else _TO_FILL_IN
    head = [*parts.party_rows(request), *parts.contract_rows(request)]
    blocks: list[Block] = [Facts([*head, (capfirst(_("signed on")), signed_on)])]
    for position, (text, details) in enumerate(_points(request), start=1):
        blocks += [Paragraph(f"{position}. {text}"), *details]
    return parts.document(
        request,
        link,
        _("Amendment No. %(number)s to contract No. %(contract)s")
        % {"number": number, "contract": names.number},
        _("Agreement on the recalculation of the price")
        if parts.is_of_price(request)
        else _("Agreement on the recalculation of rates"),
        *blocks,
        Signatures([parts.signer(names.buyer), parts.signer(names.seller)]),
    )
