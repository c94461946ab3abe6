"""Made-up collateral: in order, uninsured, underinsured, and due for release."""

from datetime import date
from decimal import Decimal
from typing import Any

from contracts.models import Party
from core.dates import DAY, add_months
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from lending.models import Agreement, Collateral, Firm, InsuredEvent, Policy, Trade, Valuation
from lending.rules.collateral import Asset
from lending.rules.deadlines import Duty
from lending.services import remedies
from lending.services.collateral import add_record, save_firm
from lending.services.deadlines import mark_met, start_deadline
from lending.services.watching import watch


class _Pledges:
    """One agreement's. Days count from the day on which it was signed."""

    def __init__(self, demo: Demo, number: int) -> None:
        self.demo, self.by = demo, demo.officer
        self.agreement = Agreement.objects.get(
            organisation=demo.organisation, number=f"DEMO-K-{number}"
        )
        self.start_on = self.agreement.signed_on

    def add(self, model: Any, **fields: Any) -> Any:
        return add_record(model=model, fields=fields, by=self.by)

    def firm(self, trade: Trade) -> Firm:
        name = {Trade.INSURER: "AB Insurer (made up)", Trade.VALUER: "UAB Valuer (made up)"}[trade]
        known = Firm.objects.filter(organisation=self.demo.organisation, name=name).first()
        return known or save_firm(firm=None, fields={"name": name, "trade": trade}, by=self.by)

    def pledge(self, name: str, asset: Asset, values: dict[str, int], **fields: Any) -> Collateral:
        fields |= {"name": name, "asset": asset, "pledged_on": self.start_on}
        item: Collateral = self.add(Collateral, agreement=self.agreement, **fields)
        self.value(item, self.start_on, **values)
        return item

    def value(self, item: Collateral, on: date, **values: int) -> None:
        amounts = {f"{basis}_value": Decimal(amount) for basis, amount in values.items()}
        valuer = self.firm(Trade.VALUER) if "market" in values else None
        self.add(Valuation, collateral=item, on=on, valuer=valuer, **amounts)

    def insure(self, item: Collateral, amount: int, first_on: date, **fields: Any) -> Policy:
        signed_on = max(first_on - 20 * DAY, self.start_on)
        usual = {"ends_on": add_months(first_on, 12) - DAY, "copy_received_on": signed_on}
        policy: Policy = self.add(
            Policy,
            collateral=item,
            insurer=self.firm(Trade.INSURER),
            number=f"DEMO-P-{item.pk}-{first_on.year}",
            concluded_on=signed_on,
            starts_on=first_on,
            sum_insured=Decimal(amount),
            **usual | fields,
        )
        return policy

    def ask(self, duty: Duty, days_ago: int, **fields: Any) -> None:
        on = self.demo.today - days_ago * DAY
        start_deadline(agreement=self.agreement, duty=duty, start_on=on, by=self.by, **fields)


def _bakery(pledges: _Pledges) -> None:
    today, renewed_on = pledges.demo.today, add_months(pledges.start_on, 12)
    building = pledges.pledge(
        "Bakery building",
        Asset.REAL_ESTATE,
        {"market": 340_000, "replacement": 410_000},
        register_number="DEMO-0001",
        counted_percent=Decimal(70),
        has_glass=True,
    )
    pledges.insure(building, 410_000, pledges.start_on)
    premiums = {"first_premium_on": renewed_on, "months_between_premiums": 6}
    policy = pledges.insure(building, 410_000, renewed_on, premium=Decimal(620), **premiums)
    premium = building.deadlines.get(duty=Duty.PREMIUM, due_on=renewed_on)
    mark_met(deadline=premium, on=renewed_on, by=pledges.by)
    storm = {"on": today - 30 * DAY, "notified_on": today - 29 * DAY, "benefit": Decimal(4200)}
    pledges.add(InsuredEvent, policy=policy, description="Storm damage to the roof", **storm)
    owner, _ = Party.objects.get_or_create(
        organisation=pledges.demo.organisation, name="UAB Bakery holding (made up)"
    )
    pledges.pledge("Plot of land", Asset.LAND, {"market": 45_000}, owner=owner)
    pledges.ask(Duty.VALUATION, 14, collateral=building)


def _haulage(pledges: _Pledges) -> None:
    today = pledges.demo.today
    lorries = pledges.pledge("Two lorries", Asset.VEHICLE, {"market": 112_000})
    pledges.insure(lorries, 112_000, pledges.start_on, ends_on=today - 6 * DAY)
    pledges.value(lorries, today - 20 * DAY, market=68_000)
    remedies.record_penalty(
        deadline=lorries.deadlines.get(duty=Duty.RENEWAL),
        facility=pledges.agreement.facilities.get(),
        amount=Decimal(150),
        by=pledges.by,
    )


def _timber(pledges: _Pledges) -> None:
    stock = pledges.pledge("Sawn timber in stock", Asset.INVENTORY, {"book": 180_000})
    pledges.insure(stock, 180_000, pledges.start_on)
    pledges.value(stock, pledges.demo.today - 3 * DAY, book=195_000)
    pledges.ask(Duty.ADDITIONAL_SECURITY, 3, due_on=pledges.demo.today + 30 * DAY)


def _print_shop(pledges: _Pledges) -> None:
    press = pledges.pledge("Printing press", Asset.EQUIPMENT, {"acquisition": 31_000})
    pledges.insure(press, 31_000, pledges.start_on)
    pledges.ask(Duty.RELEASE, 24, collateral=press)


def build(demo: Demo) -> None:
    agreements = Agreement.objects.filter(organisation=demo.organisation)
    if not Firm.objects.filter(organisation=demo.organisation).exists():
        for number, tell in {1: _bakery, 2: _haulage, 4: _timber, 5: _print_shop}.items():
            tell(_Pledges(demo, number))
    watch(ids=list(agreements.values_list("pk", flat=True)), on=demo.today)


DEMO_PARTS.add("lending.collateral", DemoPart(build, order=61))
