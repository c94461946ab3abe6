"""Taking in bank statements: each line is stored once, and booked or left for a person."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import display
from core.approvals.guard import second_person
from core.dates import DAY
from core.models import Role, User
from lending.models import BankStatement, EventStatus, Facility, LineState, StatementLine, Why
from lending.rules.events import AccountMovement, OpeningBalance
from lending.rules.terms import LARGEST_AMOUNT, Product
from lending.selectors.statements import overdrawn_on
from lending.services import proposals
from lending.services.statement_content import BankLine, Statement
from lending.services.statement_queue import settle, sync_alert, take_turn
from lending.services.statement_repeats import Seen, seen_before

_BANKS_FIELDS = [part.name for part in fields(BankLine)]

_NOT_BOOKED = [LineState.WAITING, LineState.SET_ASIDE]


@dataclass
class Intake:
    statements: list[BankStatement] = field(default_factory=list)
    lines: list[StatementLine] = field(default_factory=list)
    repeated: int = 0


def _header(statement: Statement, by: User, file_name: str, is_substitute: bool) -> BankStatement:
    named = Facility.objects.filter(organisation=by.organisation_id, account=statement.account)
    overdrafts = named.filter(
        product=Product.OVERDRAFT, currency=statement.currency, in_force_on__lte=statement.last_on
    )
    return BankStatement(
        organisation_id=by.organisation_id,
        **{f.name: getattr(statement, f.name) for f in fields(statement) if f.name != "lines"},
        is_customers=not is_substitute and named.exists(),
        is_substitute=is_substitute,
        overdraft=None if is_substitute else overdrafts.order_by("-in_force_on", "-pk").first(),
        file_name=file_name[:255],
        imported_by=by,
    )


def _stored_lines(header: BankStatement) -> Iterable[BankLine]:
    rows = StatementLine.objects.filter(
        statement__organisation=header.organisation_id,
        statement__account=header.account,
        statement__currency=header.currency,
        statement__last_on__gte=header.first_on,
        on__range=(header.first_on, header.last_on),
        is_carried=False,
    )
    if header.overdraft:
        # A statement that came before its overdraft knew the account can be imported again.
        rows = rows.exclude(statement__overdraft=None, state__in=_NOT_BOOKED)
    return (BankLine(**values) for values in rows.order_by("pk").values(*_BANKS_FIELDS))


def _is_stored(header: BankStatement) -> bool:
    same = ("organisation_id", "account", "currency", "first_on", "last_on", "opening", "closing")
    return BankStatement.objects.filter(**{name: getattr(header, name) for name in same}).exists()


def _first_movement_on(overdraft: Facility) -> date:
    """What moved before this day is in the balance that the overdraft began with."""
    booked = overdraft.events.filter(status=EventStatus.BOOKED, type=OpeningBalance.type)
    carried = StatementLine.objects.filter(statement__overdraft=overdraft, is_carried=True)
    return max(
        [
            overdraft.in_force_on,
            *(on + DAY for on in booked.values_list("on", flat=True)),
            *carried.exclude(state=LineState.SET_ASIDE).values_list("on", flat=True),
        ]
    )


def _carried(statement: Statement, overdraft: Facility, start: date) -> BankLine | None:
    """An account seldom stands at zero when its first statement opens."""
    on = max(start, statement.first_on)
    earlier = StatementLine.objects.filter(statement__overdraft=overdraft, on__range=(start, on))
    moved = overdraft.events.filter(
        status=EventStatus.BOOKED, type=AccountMovement.type, on__lte=on
    )
    if statement.opening is None or on > statement.last_on or earlier.exists() or moved.exists():
        return None
    balance = statement.opening + sum(line.amount for line in statement.lines if line.on < on)
    difference = balance + overdrawn_on(overdraft, on - DAY)
    if abs(difference) > LARGEST_AMOUNT:
        raise ValidationError(_("The statement's balance is larger than Ratebook can keep."))
    return BankLine(on=on, amount=difference) if difference else None


def _row(
    header: BankStatement, line: BankLine, *, why: Why, is_carried: bool = False
) -> StatementLine:
    owner = header.organisation_id
    return StatementLine(
        organisation_id=owner, statement=header, why=why, is_carried=is_carried, **asdict(line)
    )


def _store(statement: Statement, header: BankStatement, intake: Intake) -> None:
    seen = seen_before(statement.lines, _stored_lines(header))
    news = [pair for pair in zip(statement.lines, seen, strict=True) if pair[1] is not Seen.BEFORE]
    intake.repeated += len(seen) - len(news)
    if not news and _is_stored(header):
        return
    rows = [
        _row(header, line, why=Why.REPEAT if verdict is Seen.PERHAPS else Why.UNKNOWN)
        for line, verdict in news
    ]
    if overdraft := header.overdraft:
        header.movements_from_on = _first_movement_on(overdraft)
        if carried := _carried(statement, overdraft, header.movements_from_on):
            rows.insert(0, _row(header, carried, why=Why.UNKNOWN, is_carried=True))
    header.save()
    intake.statements.append(header)
    intake.lines += StatementLine.objects.bulk_create(rows, batch_size=500)


@second_person(
    "lending.import-statements",
    gettext_lazy("Import bank statements"),
    describe=proposals.imported_statements,
)
@transaction.atomic
def import_statements(
    *, statements: Iterable[Statement], by: User, file_name: str = "", is_substitute: bool = False
) -> Intake:
    """`is_substitute` marks the account to which customers pay under clause 7.6."""
    by.require(Role.OFFICER)
    take_turn(by.organisation_id)
    intake, today = Intake(), timezone.localdate()
    overdraft_ids = set()
    for statement in sorted(statements, key=lambda statement: statement.first_on):
        if (last_on := max((line.on for line in statement.lines), default=today)) > today:
            text = _("The statement has a line dated %(day)s, which is in the future.")
            raise ValidationError(text % {"day": display.day(last_on)})
        _store(statement, header := _header(statement, by, file_name, is_substitute), intake)
        if header.overdraft_id:
            overdraft_ids.add(header.overdraft_id)
    new = [line for line in intake.lines if line.why == Why.UNKNOWN]
    settle(new, by, overdraft_ids=overdraft_ids)
    sync_alert(by.organisation_id)
    return intake
