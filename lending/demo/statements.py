"""Two made-up statements: the lender's own account, with doubtful lines, and an overdraft's."""

from decimal import Decimal

from core.dates import DAY
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from lending.models import BankStatement, Facility
from lending.services.statement_content import BankLine, Statement
from lending.services.statements import import_statements

_LENDERS_ACCOUNT = "LT299999900000000000"  # no bank has this code


def _statement(account: str, opening: Decimal, lines: list[BankLine]) -> Statement:
    return Statement(
        account=account,
        currency="EUR",
        first_on=lines[0].on,
        last_on=lines[-1].on,
        lines=lines,
        opening=opening,
        closing=opening + sum(line.amount for line in lines),
    )


def build(demo: Demo) -> None:
    if BankStatement.objects.filter(organisation=demo.organisation).exists():
        return
    facilities = Facility.objects.filter(organisation=demo.organisation)
    late, overdraft = facilities.get(number="DEMO-K-2/1"), facilities.get(number="DEMO-K-4/2")

    def line(amount: int, party_name: str, details: str, account: str = "") -> BankLine:
        texts = {"party_name": party_name, "details": details, "party_account": account}
        return BankLine(on=demo.today - DAY, amount=Decimal(amount), is_return=False, **texts)

    ours = [
        line(1000, late.customer.name, f"Part payment {late.payment_reference}", late.account),
        line(750, late.customer.name, "For the lorries", late.account),
        line(420, "UAB Stranger (made up)", "Invoice 118"),
        line(-12, "", "Account fee"),
    ]
    theirs = [
        line(-3200, "UAB Sawmill (made up)", "Timber"),
        line(1900, "UAB Joinery (made up)", "Invoice 77"),
    ]
    statements = [
        _statement(_LENDERS_ACCOUNT, Decimal(250_000), ours),
        _statement(overdraft.account, -overdraft.outstanding, theirs),
    ]
    import_statements(statements=statements, by=demo.officer, file_name="made-up.xml")


DEMO_PARTS.add("lending.statements", DemoPart(build, order=62))
