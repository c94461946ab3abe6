"""What a recalculation is worth in a year, and to whom."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Count, Max, QuerySet, Sum

from contracts.models import Acceptance, Amendment, Contract, Order, Side
from core.dates import DAY, Month
from core.money import cents
from indexation.models import Basis, Favours, Verdict
from indexation.rules.rounds import AgreedRate
from indexation.selectors.history import agreed_rates
from indexation.selectors.verdicts import new_and_last_rates

DAYS_A_YEAR = 365
_TOO_LARGE = Decimal(10) ** 13


def whom_it_favours(contract: Contract, change: Decimal | Fraction) -> str:
    """Higher rates favour the seller."""
    if not change:
        return ""
    return Favours.US if (change > 0) == (contract.our_side == Side.SELLER) else Favours.THEM


def _last_year(on: date) -> tuple[date, date]:
    """Twelve whole months, so that the amount does not drift from night to night."""
    return (Month.of(on) - 12).first_day, Month.of(on).first_day - DAY


def _orders(contract_ids: Collection[int], on: date) -> QuerySet[Order]:
    orders = Order.objects.filter(contract__in=list(contract_ids), ordered_on__range=_last_year(on))
    return orders.order_by()


def marks(rates_versions: Mapping[int, int], on: date) -> dict[int, str]:
    """By contract: a text that changes when its rates, acts or last year's orders do."""
    totals = (
        _orders(rates_versions, on)
        .values_list("contract")
        .annotate(lines=Count("pk"), items=Sum("item"), ordered=Sum("quantity"))
    )
    orders = {pk: f"{lines} {items} {total:.4f}" for pk, lines, items, total in totals}
    accepted = Acceptance.objects.filter(contract__in=list(rates_versions)).order_by()
    for pk, acts, last in accepted.values_list("contract").annotate(Count("pk"), Max("pk")):
        orders[pk] = f"{orders.get(pk, '')} {acts} {last} {Month.of(on)}"
    return {pk: f"{version} {orders.get(pk, '')}" for pk, version in rates_versions.items()}


def fill_yearly_worth(verdicts: Iterable[Verdict], on: date) -> None:
    """For each eligible verdict from `assess`, in a fixed number of queries."""
    priced = {verdict.contract_id: verdict for verdict in verdicts if verdict.rests_on_rates}
    if not priced:
        return
    # Marked before anything is read, so that an order entered meanwhile is noticed next time.
    marked = marks({pk: verdict.contract.rates_version for pk, verdict in priced.items()}, on)
    for pk, verdict in priced.items():
        verdict.priced_from = marked[pk]
    eligible = {pk: verdict for pk, verdict in priced.items() if verdict.applied is not None}
    quantities: dict[int, dict[int, Decimal]] = defaultdict(dict)
    ordered = _orders(eligible, on).filter(item__is_indexed=True).values_list("contract", "item")
    for pk, item_id, quantity in ordered.annotate(ordered=Sum("quantity")):
        quantities[pk][item_id] = quantity
    rates = agreed_rates(quantities)
    amended = Amendment.objects.filter(
        contract__in=list(eligible), reversal=None, new_value__isnull=False
    )
    values = dict(amended.order_by("number").values_list("contract", "new_value"))
    for pk, verdict in eligible.items():
        if pk in rates:
            basis, change = Basis.ORDERS, _on_orders(verdict, quantities[pk], rates[pk], on)
        else:
            left = verdict.left.of(values.get(pk, verdict.contract.value))
            basis, change = Basis.VALUE, _on_value(verdict, left, on)
        if change is not None and abs(amount := cents(change)) < _TOO_LARGE:
            verdict.yearly_amount, verdict.basis = abs(amount), basis
        verdict.favours = whom_it_favours(
            verdict.contract, change or verdict.move_percent or Decimal()
        )


def _on_orders(
    verdict: Verdict,
    quantities: Mapping[int, Decimal],
    rates: Mapping[int, list[AgreedRate]],
    on: date,
) -> Fraction | None:
    """Last year's quantities at the new rates, less at today's; a younger contract's scaled up."""
    change = Fraction(0)
    ordered = {item_id: rates[item_id] for item_id in quantities.keys() & rates.keys()}
    for item_id, (new, last) in new_and_last_rates(verdict, ordered).items():
        change += Fraction(quantities[item_id]) * Fraction(new - last)
    first_on, last_on = _last_year(on)
    if verdict.contract.concluded_on > first_on:
        change *= Fraction(DAYS_A_YEAR, max((last_on - verdict.contract.concluded_on).days + 1, 1))
    return change


def _on_value(verdict: Verdict, value: Decimal | None, on: date) -> Fraction | None:
    """With no orders to go by: what is left, spread evenly over a year at least.

    That is over the whole term, or over the rest of it once something has been accepted.
    """
    contract = verdict.contract
    if value is None or contract.ends_on is None or verdict.move_percent is None:
        return None
    since = on if verdict.left.stays else contract.in_force_on
    months = Month.of(contract.ends_on + DAY).months_since(Month.of(since))
    return Fraction(value) * Fraction(12, max(months, 12)) * Fraction(verdict.move_percent) / 100
