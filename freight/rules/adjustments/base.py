"""What every adjustment says of itself."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import Any, ClassVar, Protocol

from core.dates import Month
from core.steps import Step
from freight.rules.card import Shipment


class Order(Protocol):
    """What an adjustment may ask of an order."""

    @property
    def currency(self) -> str: ...
    @property
    def ordered_on(self) -> date: ...
    @property
    def is_international(self) -> bool: ...
    @property
    def shipment(self) -> Shipment: ...


@dataclass(frozen=True, slots=True)
class Percentage:
    id: int | None  # of the frozen row, where it comes from one
    percent: Decimal


# A scheme's standing percentages of one adjustment, by `Adjustment.slot`.
Standing = Mapping[Hashable, Percentage]


@dataclass(frozen=True, slots=True, kw_only=True)
class Source:
    """The table in which percentages are frozen. An order waits until its own is there."""

    model: str  # a `Frozen` model of this app
    field: str  # the order's link to its row
    label: str
    waiting_state: str  # stored on orders, and the end of the code of the waiting step
    waiting_label: str
    work_out: str = ""  # the path of a service that takes a scheme and a day, and stores new rows
    row_route: str = ""  # takes a row's id
    list_route: str = ""  # takes a scheme's id


class Mistake(Enum):
    """How a carrier may get an adjustment wrong."""

    COMPOUNDED = auto()  # with the adjustments before it
    LEFT_OUT = auto()
    SIGN_REVERSED = auto()
    OTHER_MONTH = auto()


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """A percentage of the base price. Its dataclass fields are columns of the scheme."""

    key: ClassVar[str]
    percent_field: ClassVar[str]  # a column of orders and of invoice lines
    amount_field: ClassVar[str]  # a column of orders
    source: ClassVar[Source | None] = None
    clause: ClassVar[str] = ""

    label: ClassVar[str]
    short_label: ClassVar[str]
    percent_label: ClassVar[str]
    part_of_price: ClassVar[str]  # `%(amount)s` in the sentence that adds the price up
    # By code: `freight.KEY-adjustment`, its waiting step, and each `freight.cause.` it names.
    sentences: ClassVar[Mapping[str, str]]

    differs_by_currency: ClassVar[bool] = False
    has_exemptions: ClassVar[bool] = False
    has_own_form: ClassVar[bool] = False  # or else its terms are on the scheme's form

    @classmethod
    def setting_names(cls) -> tuple[str, ...]:
        """The scheme's columns that set it, as a form orders them."""
        return tuple(field.name for field in fields(cls))

    @classmethod
    def faults(cls, settings: Mapping[str, Any]) -> dict[str, str]:
        """A message for each setting that does not fit the others. They are not validated yet."""
        return {}

    @classmethod
    def exemption(cls, order: Order) -> Step | None:
        """Why the order is free of it."""
        return None

    @classmethod
    def slot(cls, currency: str, ordered_on: date) -> Hashable:
        """Orders of one slot share a percentage. Its days follow one another."""
        return Month.of(ordered_on)

    def is_in_force_on(self, day: date) -> bool:
        return True

    def percentage(self, order: Order, standing: Standing) -> Percentage | None:
        return standing.get(self.slot(order.currency, order.ordered_on))

    def lacks(self, currency: str, ordered_on: date, standing: Standing) -> bool:
        """Whether an order that is not exempt has to wait."""
        return (
            self.source is not None
            and self.slot(currency, ordered_on) not in standing
            and self.is_in_force_on(ordered_on)
        )

    @classmethod
    def opening_steps(cls, order: Order) -> tuple[Step, ...]:
        """Which percentage the order takes, or why it takes none."""
        return (exempt,) if (exempt := cls.exemption(order)) else ()

    @classmethod
    def awaited(cls, order: Order) -> tuple[Mapping[str, object], str]:
        """The values and the clause of the step that says what the order waits for."""
        return {"month": Month.of(order.ordered_on)}, ""

    @classmethod
    def explain(cls, mistake: Mistake, percent: Decimal, month: Month | None) -> Step | None:
        """None for a mistake that is not looked for. `month` is that of the other orders."""
        return None
