"""An invoice line against the published factors, and the likely cause of a difference."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any

from core.dates import Month
from core.steps import Step
from freight.rules.adjustments import ADJUSTMENTS
from freight.rules.adjustments.base import Adjustment, Mistake
from freight.rules.adjustments.currency import CurrencyAdjustment
from freight.rules.adjustments.fuel import FuelAdjustment
from freight.rules.real_price import Percents, real_price

# The carrier may round at other points than we do, so a mistake is recognised to within a cent.
_SLACK = Decimal("0.01")
_PREFIX = "freight.cause."
_CAUSES = [
    *(
        code.removeprefix(_PREFIX)
        for kind in ADJUSTMENTS
        for code in kind.sentences
        if code.startswith(_PREFIX)
    ),
    *("wrong-base", "unknown"),
]
_MEMBERS = {cause.upper().replace("-", "_"): cause for cause in _CAUSES}
Cause: Any = StrEnum("Cause", _MEMBERS)  # type: ignore[misc]

# Percentages that could be taken by mistake, by the month of the orders they are for.
Nearby = Mapping[Month, Decimal]


@dataclass(frozen=True, slots=True, kw_only=True)
class BilledLine:
    billed: Decimal
    base_price: Decimal
    billed_base: Decimal | None = None
    other_bases: Collection[Decimal] = ()
    percents: Percents = field(default_factory=dict)
    nearby: Mapping[type[Adjustment], Nearby] = field(default_factory=dict)
    # The procedure's own two adjustments may be given by name instead.
    caf_percent: Decimal | None = None
    fuel_percent: Decimal | None = None
    nearby_factors: Nearby = field(default_factory=dict)
    nearby_fuel: Nearby = field(default_factory=dict)

    @property
    def all_percents(self) -> Percents:
        named = {CurrencyAdjustment: self.caf_percent, FuelAdjustment: self.fuel_percent}
        return {kind: self.percents.get(kind, named.get(kind)) for kind in ADJUSTMENTS}

    @property
    def all_nearby(self) -> Mapping[type[Adjustment], Nearby]:
        named = {CurrencyAdjustment: self.nearby_factors, FuelAdjustment: self.nearby_fuel}
        return {kind: self.nearby.get(kind, named.get(kind, {})) for kind in ADJUSTMENTS}


@dataclass(frozen=True, slots=True)
class Diagnosis:
    cause: str
    step: Step


# What a mistake would have billed, and the step that names it if it is looked for.
_Guesses = Iterator[tuple[Decimal, Step | None]]


def _compounded(base: Decimal, percents: Percents) -> _Guesses:
    """An adjustment taken on top of those before it, or they on top of it."""
    values = list(percents.values())
    for place, (kind, percent) in enumerate(percents.items()):
        before, after = values[:place], values[place + 1 :]
        if percent and any(before):
            step = kind.explain(Mistake.COMPOUNDED, percent, None)
            rest = real_price(base, after) - base
            yield real_price(real_price(base, before), [percent]) + rest, step
            yield real_price(real_price(base, [percent]), before) + rest, step


def _mistaken(line: BilledLine, kind: type[Adjustment]) -> _Guesses:
    percents, nearby = line.all_percents, line.all_nearby

    def total(changes: Percents) -> Decimal:
        return real_price(line.base_price, {**percents, **changes}.values())

    if percent := percents[kind]:
        yield total({kind: None}), kind.explain(Mistake.LEFT_OUT, percent, None)
        yield total({kind: -percent}), kind.explain(Mistake.SIGN_REVERSED, percent, None)
    later = ADJUSTMENTS[ADJUSTMENTS.index(kind) + 1 :]
    for month, other in nearby[kind].items():
        if other != percent:
            step = kind.explain(Mistake.OTHER_MONTH, other, month)
            yield total({kind: other}), step
            if as_well := {one: nearby[one][month] for one in later if month in nearby[one]}:
                yield total({kind: other, **as_well}), step


def _wrong_base(billed: Decimal, agreed: Decimal) -> Step:
    return Step("freight.cause.wrong-base", {"billed": billed, "agreed": agreed})


def _mistakes(line: BilledLine) -> _Guesses:
    """The commonest first."""
    base, percents = line.base_price, line.all_percents
    yield from _compounded(base, percents)
    for kind in ADJUSTMENTS:
        yield from _mistaken(line, kind)
    for other in sorted(set(line.other_bases) - {base}):
        yield real_price(other, percents.values()), _wrong_base(other, base)


def _likeliest(line: BilledLine) -> Step:
    if line.billed_base is not None and line.billed_base != line.base_price:
        return _wrong_base(line.billed_base, line.base_price)
    unknown = Step("freight.cause.unknown")
    gap, step = min(
        ((abs(amount - line.billed), step) for amount, step in _mistakes(line) if step),
        key=lambda pair: pair[0],
        default=(_SLACK, unknown),
    )
    right = real_price(line.base_price, line.all_percents.values())
    return step if gap <= _SLACK and gap < abs(right - line.billed) else unknown


def diagnose(line: BilledLine) -> Diagnosis:
    """For a line that differs. An exact match outranks one that is a cent away."""
    step = _likeliest(line)
    return Diagnosis(Cause(step.code.removeprefix(_PREFIX)), step)
