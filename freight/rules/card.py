"""A shipment's base price from a lane's breaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from core.money import cents
from core.steps import Forbidden, Step


class Measure(StrEnum):
    """What picks the break."""

    WEIGHT = "weight"
    PALLETS = "pallets"
    FULL_LOAD = "full-load"


class Basis(StrEnum):
    """What the break's rate is charged for."""

    KG = "kg"
    HUNDRED_KG = "100-kg"
    TONNE = "tonne"
    FLAT_BY_WEIGHT = "flat-by-weight"
    PALLET = "pallet"
    FLAT_BY_PALLETS = "flat-by-pallets"
    FULL_LOAD = "full-load"

    @property
    def measure(self) -> Measure:
        if self == Basis.FULL_LOAD:
            return Measure.FULL_LOAD
        return Measure.PALLETS if self in (Basis.PALLET, Basis.FLAT_BY_PALLETS) else Measure.WEIGHT


_UNIT_SIZES = {Basis.KG: 1, Basis.HUNDRED_KG: 100, Basis.TONNE: 1000, Basis.PALLET: 1}


@dataclass(frozen=True, slots=True)
class Shipment:
    weight_kg: Decimal | None = None
    pallets: Decimal | None = None
    full_load: bool = False

    def quantities(self) -> dict[Measure, Decimal]:
        """What it may be priced by, in order of preference."""
        if self.full_load:
            return {Measure.FULL_LOAD: Decimal(1)}
        given = {Measure.PALLETS: self.pallets, Measure.WEIGHT: self.weight_kg}
        return {measure: quantity for measure, quantity in given.items() if quantity}


@dataclass(frozen=True, slots=True)
class Break:
    """It runs from `from_quantity` up to the next break of the same measure."""

    basis: Basis
    from_quantity: Decimal
    rate: Decimal
    minimum: Decimal | None = None

    def units(self, quantity: Decimal) -> Decimal:
        return quantity / _UNIT_SIZES[self.basis] if self.basis in _UNIT_SIZES else Decimal(1)

    def amount(self, quantity: Decimal) -> Decimal:
        return cents(Fraction(self.rate) * Fraction(self.units(quantity)))

    def charge(self, quantity: Decimal) -> Decimal:
        return max(self.amount(quantity), cents(self.minimum or Decimal(0)))


@dataclass(frozen=True, slots=True)
class BasePrice:
    amount: Decimal
    chosen: Break
    steps: tuple[Step, ...]


def base_price(shipment: Shipment, breaks: Sequence[Break]) -> BasePrice:
    quantities = shipment.quantities()
    if not quantities:
        raise Forbidden(Step("freight.card.no-quantity"), "weight_kg")
    for measure, quantity in quantities.items():
        reached = [
            one for one in breaks if one.basis.measure == measure and one.from_quantity <= quantity
        ]
        if reached:
            chosen = max(reached, key=lambda one: one.from_quantity)
            return _charged(chosen, quantity, had_choice=len(quantities) > 1)
    raise Forbidden(Step("freight.card.no-break"), "weight_kg")


def _charged(chosen: Break, quantity: Decimal, *, had_choice: bool) -> BasePrice:
    amount, charge = chosen.amount(quantity), chosen.charge(quantity)
    values = {
        "quantity": quantity,
        "bound": chosen.from_quantity,
        "units": chosen.units(quantity),
        "rate": chosen.rate,
        "basis_label": f"freight.basis.{chosen.basis}",
        "amount": amount,
    }
    readings = ("freight.reading.pallets-first",) if had_choice else ()
    steps = [Step(f"freight.card.{chosen.basis.measure}", values, readings=readings)]
    if charge > amount:
        steps.append(Step("freight.card.minimum", {"amount": charge}))
    return BasePrice(charge, chosen, tuple(steps))


def other_prices(shipment: Shipment, breaks: Sequence[Break]) -> set[Decimal]:
    """What each break of the lane would charge, for recognising one that was used by mistake."""
    quantities = {Measure.FULL_LOAD: Decimal(1)} | shipment.quantities()
    return {
        one.charge(quantities[one.basis.measure])
        for one in breaks
        if one.basis.measure in quantities
    }
