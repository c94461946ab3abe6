"""What a stored statement says about the statements around it, and about its overdraft."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Count
from django.utils.translation import gettext as _

from core import display
from core.money import ZERO
from lending.models import BankStatement, Facility, LineState, StatementLine, Why
from lending.selectors.replays import outlook

_LOOKALIKES_SHOWN = 10


def overdrawn_on(overdraft: Facility, on: date) -> Decimal:
    return outlook(overdraft, on).past.position.outstanding


def line_counts(statement: BankStatement) -> dict[LineState, int]:
    found = dict(statement.lines.order_by().values_list("state").annotate(count=Count("pk")))
    return {state: found.get(state, 0) for state in LineState}


def lookalikes(line: StatementLine) -> list[StatementLine]:
    """Earlier statements' lines that a suspected repeat may be repeating."""
    if line.why != Why.REPEAT:
        return []
    rows = StatementLine.objects.filter(
        statement__organisation=line.organisation_id,
        statement__account=line.statement.account,
        statement__lt=line.statement_id,
        on=line.on,
        amount=line.amount,
    )
    return list(rows.select_related("statement")[:_LOOKALIKES_SHOWN])


def _before(statement: BankStatement) -> BankStatement | None:
    """The latest statement that starts earlier, unless the two overlap."""
    earlier = BankStatement.objects.filter(
        organisation=statement.organisation_id,
        account=statement.account,
        currency=statement.currency,
        first_on__lt=statement.first_on,
    )
    last = earlier.order_by("-last_on", "-pk").first()
    return last if last and last.last_on < statement.first_on else None


def warnings(statement: BankStatement) -> Iterator[str]:
    """As things stand now, so a warning goes when the missing statement comes."""
    currency, closing = statement.currency, statement.closing
    if statement.opening is None or closing is None:
        yield _("The file gives no opening and closing balance, so its lines could not be checked.")
    elif (last := _before(statement)) and last.closing not in (None, statement.opening):
        yield _(
            "A statement of %(account)s may be missing: the last one closed on %(day)s with "
            "%(closing)s, and this one opens with %(opening)s."
        ) % {
            "account": statement.account,
            "day": display.day(last.last_on),
            "closing": display.money(last.closing or ZERO, currency),
            "opening": display.money(statement.opening, currency),
        }
    if statement.overdraft and closing is not None:
        booked, stated = overdrawn_on(statement.overdraft, statement.last_on), max(-closing, ZERO)
        if booked != stated:
            yield _(
                "On %(day)s the statement shows %(stated)s overdrawn, "
                "but %(number)s has %(booked)s."
            ) % {
                "day": display.day(statement.last_on),
                "number": statement.overdraft.number,
                "stated": display.money(stated, currency),
                "booked": display.money(booked, currency),
            }
