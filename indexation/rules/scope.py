"""Which parts of a price stay and which may move, and what a recalculation makes of each."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.money import ZERO, cents


@dataclass(frozen=True, slots=True, kw_only=True)
class Rises:
    """What takes earlier recalculations out of an amount at today's prices."""

    to_base: Fraction = Fraction(1)  # back to the prices that the formula multiplies
    to_first: Fraction = Fraction(1)

    def base(self, amount: Decimal) -> Decimal:
        return cents(Fraction(amount) * self.to_base)

    def first(self, amount: Decimal) -> Decimal:
        return cents(Fraction(amount) * self.to_first)


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """A line of an estimate, or an order that the supplier is late with."""

    item_id: int
    name: str
    group: str
    place: int | None  # among the request's rates; None where it is not indexed
    stays: Decimal = ZERO
    left: Decimal  # at the prices in force
    quantity: Decimal | None = None  # of what is left; None for a lump sum
    rises: Rises = Rises()  # of a lump sum
    most_rate: Decimal | None = None  # of a late order: the rate on its due day


@dataclass(frozen=True, slots=True)
class Late:
    """An item that the supplier should have delivered before the request."""

    place: int
    name: str
    due_on: date


@dataclass(frozen=True, slots=True, order=True)
class Open:
    """Indexed items without a quantity, on which the rest of the value may be spent."""

    group: str
    is_late: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Scope:
    counted_on: date  # the last day whose orders or acceptances count
    by_acceptance: bool  # or else what was ordered stays
    on_delivery: bool
    is_fixed_price: bool = False
    lines: tuple[Line, ...] = ()
    late_orders: tuple[Line, ...] = ()
    late: tuple[Late, ...] = ()
    open_groups: tuple[Open, ...] = ()
    has_open_unindexed: bool = False
    by_item: Decimal = ZERO  # what stays and is on record for one item or another
    by_amount: Decimal = ZERO  # what was accepted of the contract as a whole
    rises: Rises = Rises()  # of the rest
    first_known: bool = True  # False where the first prices are needed and not on record


@dataclass(frozen=True, slots=True, kw_only=True)
class Part:
    """Without a name it is the fixed price, or the rest of the value beside the lines."""

    item_id: int | None = None
    name: str = ""
    group: str = ""
    stays: Decimal
    left: Decimal
    base: Decimal  # what the formula multiplies
    percent: Fraction | None  # None where it does not follow the clause
    new_left: Decimal
    quantity: Decimal | None = None
    held: bool = False  # by the total cap or the supplier's delay

    @property
    def old_price(self) -> Decimal:
        return self.stays + self.left

    @property
    def new_price(self) -> Decimal:
        return self.stays + self.new_left


@dataclass(frozen=True, slots=True, kw_only=True)
class Moved:
    counted_on: date
    by_acceptance: bool
    parts: tuple[Part, ...]

    @property
    def total(self) -> Part:
        def summed(name: str) -> Decimal:
            return sum((getattr(part, name) for part in self.parts), ZERO)

        amounts = {name: summed(name) for name in ("stays", "left", "base", "new_left")}
        return Part(percent=None, **amounts)  # type: ignore[arg-type]


@dataclass(frozen=True, slots=True)
class Left:
    """Of a whole contract, for an estimate of what a recalculation is worth."""

    stays: Decimal = ZERO
    of_lines: Decimal | None = None  # where all that is indexed is lines of an estimate

    def of(self, value: Decimal | None) -> Decimal | None:
        """What may move. A reserve and the lines that are not indexed do not."""
        of_value = None if value is None else max(value - self.stays, ZERO)
        return min((one for one in (of_value, self.of_lines) if one is not None), default=None)


ALL_LEFT = Left()
