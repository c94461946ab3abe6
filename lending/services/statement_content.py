"""A statement as it was read, whatever kind of file it came in."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from core import display
from core.money import ZERO
from core.tables import TableError

LONGEST_NAME = 140
LONGEST_DETAILS = 1000


@dataclass(frozen=True, slots=True, kw_only=True)
class BankLine:
    on: date
    amount: Decimal  # a credit is positive
    party_name: str = ""
    party_account: str = ""
    reference: str = ""  # the creditor's, which the payer quoted
    details: str = ""
    bank_reference: str = ""
    is_return: bool = False  # it takes back an earlier transfer


@dataclass(frozen=True, slots=True, kw_only=True)
class Statement:
    """One account in one currency."""

    account: str
    currency: str
    first_on: date
    last_on: date
    lines: list[BankLine]
    number: str = ""
    opening: Decimal | None = None
    closing: Decimal | None = None


def require_balanced(statement: Statement) -> None:
    opening, closing, currency = statement.opening, statement.closing, statement.currency
    if opening is None or closing is None:
        return
    reached = opening + sum((line.amount for line in statement.lines), ZERO)
    if reached != closing:
        text = _(
            "The statement of %(account)s does not add up: it opens with %(opening)s and its lines "
            "lead to %(reached)s, but it closes with %(closing)s. Download it from the bank again."
        )
        amounts = {"opening": opening, "reached": reached, "closing": closing}
        shown = {name: display.money(amount, currency) for name, amount in amounts.items()}
        raise TableError(text % {"account": statement.account, **shown})
