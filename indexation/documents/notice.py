"""The written notice by which one party asks for a recalculation (inflation excess, point 3.2)."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from core.dates import DAY
from core.documents.content import Document, Facts, Heading, Paragraph, Signatures
from core.sentences import worded
from indexation.documents import parts
from indexation.models import Recalculation
from indexation.rules.conditions import PROBABLY_OUT
from indexation.rules.formula.codes import PREFIX

_PROVISIONAL = (PROBABLY_OUT, f"{PREFIX}probably-out")


class _Words(NamedTuple):
    title: str
    opening: str
    proposed: str
    closing: str


def _is_back_dated(request: Recalculation) -> bool:
    made, day = request.calculation, request.requested_on
    return request.rule.effective_on(made.terms, made.facts, made.result, day + DAY) <= day


def _words(request: Recalculation) -> _Words:
    closing = _("Please check the calculation below and sign an amendment with us.")
    if parts.is_of_price(request):
        return _Words(
            _("Request to recalculate the price"),
            _(
                "The conditions of the contract's price clause are met. We give notice that we "
                "wish the price to be recalculated, on these published figures:"
            ),
            _("Proposed price"),
            closing,
        )
    if not _is_back_dated(request):
        closing = _(
            "Please check the calculation below and sign an amendment with us. Until it takes "
            "effect, the present rates apply."
        )
    return _Words(
        _("Request to recalculate the rates"),
        _(
            "The conditions of the contract's price clause are met. We give notice that we "
            "wish the rates to be recalculated, on these published figures:"
        ),
        _("Proposed rates"),
        closing,
    )


def notice(request: Recalculation, link: parts.Link | None) -> Document:
    sender, recipient = request.names.buyer, request.names.seller
    if request.initiator != sender.side:
        sender, recipient = recipient, sender
    parties = [(_("Sender"), parts.described(sender)), (_("Recipient"), parts.described(recipient))]
    warnings = parts.named_result(request).warnings
    provisional = [step for step in warnings if step.code in _PROVISIONAL]
    words = _words(request)
    return parts.document(
        request,
        link,
        words.title,
        parts.contract_named(request),
        Facts([*parties, *parts.contract_rows(request)]),
        Paragraph(words.opening),
        *parts.figures(request),
        *(Paragraph(step["text"]) for step in worded(provisional)),
        *parts.formula(request),
        Facts([*parts.change_rows(request), *parts.value_rows(request)]),
        Heading(words.proposed),
        *parts.rates(request),
        Paragraph(parts.applies(request, as_proposed=True)),
        Paragraph(words.closing),
        Signatures([parts.signer(sender)]),
        *parts.working(request),
    )
