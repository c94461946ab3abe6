"""The written notice by which one party asks for a recalculation (inflation excess, point 3.2)."""

from django.utils.translation import gettext as _

from core.documents.content import Document, Facts, Heading, Paragraph, Signatures
from core.sentences import worded
from indexation.documents import parts
from indexation.models import Recalculation
from indexation.rules.conditions import PROBABLY_OUT
from indexation.rules.formula.codes import PREFIX

_PROVISIONAL = (PROBABLY_OUT, f"{PREFIX}probably-out")


def notice(request: Recalculation, link: parts.Link | None) -> Document:
    sender, recipient = request.names.buyer, request.names.seller
    if request.initiator != sender.side:
        sender, recipient = recipient, sender
    parties = [(_("Sender"), parts.described(sender)), (_("Recipient"), parts.described(recipient))]
    provisional = [step for step in request.result.warnings if step.code in _PROVISIONAL]
    return parts.document(
        request,
        link,
        _("Request to recalculate the rates"),
        parts.contract_named(request),
        Facts([*parties, *parts.contract_rows(request)]),
        Paragraph(
            _(
                "The conditions of the contract's price clause are met. We give notice that we "
                "wish the rates to be recalculated, on these published figures:"
            )
        ),
        *parts.figures(request),
        *(Paragraph(step["text"]) for step in worded(provisional)),
        *parts.formula(request),
        Facts([*parts.change_rows(request), *parts.value_rows(request)]),
        Heading(_("Proposed rates")),
        *parts.rates(request),
        Paragraph(parts.applies(request)),
        Paragraph(
            _(
                "Please check the calculation below and sign an amendment with us. Until it takes "
                "effect, the present rates apply."
            )
        ),
        Signatures([parts.signer(sender)]),
        *parts.working(request),
    )
