"""Money received for dues. It stands apart from `Payment` because saved state holds it (7.6)."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from core.terms import Choice, Term
from core.terms import gettext_noop as _
from lending.rules.base_event import AMOUNT, CURRENCY, Event


class Channel(Choice):
    ACCOUNT = "account", _("The customer's account")
    SUBSTITUTE_ACCOUNT = "substitute-account", _("The bank's substitute account")  # 7.6
    OVERDRAFT = "overdraft", _("The unused overdraft")  # 7.2.1, 7.4


@dataclass(frozen=True, kw_only=True)
class Receipt(Event):
    amount: Annotated[Decimal, AMOUNT]
    currency: Annotated[str | None, CURRENCY] = None  # by default the credit's
    channel: Annotated[Channel, Term(_("Paid through"))] = Channel.ACCOUNT

    @property
    def is_from_overdraft(self) -> bool:
        return self.channel is Channel.OVERDRAFT
