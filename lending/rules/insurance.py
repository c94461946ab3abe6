"""Whether pledged property is insured as the rules require (5.8-5.10)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from core.dates import DAY
from core.money import ZERO
from core.steps import Step
from lending.rules.collateral import Asset, Basis, Item, Value


class Risk(StrEnum):
    FIRE = "fire"
    WATER = "water"
    GLASS = "glass"
    THIRD_PARTIES = "third-parties"
    NATURE = "nature"


# Either of two values will do (5.8). What is not listed needs no insurance (5.9).
BASES: dict[Asset, tuple[Basis, ...]] = {
    Asset.REAL_ESTATE: (Basis.REPLACEMENT,),
    Asset.MOVABLE: (Basis.REPLACEMENT,),
    Asset.INVENTORY: (Basis.BOOK, Basis.ACQUISITION),
    Asset.EQUIPMENT: (Basis.BOOK, Basis.ACQUISITION),
    Asset.VEHICLE: (Basis.MARKET,),
    Asset.NEW_VEHICLE: (Basis.MARKET, Basis.ACQUISITION),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Cover:
    """A policy, from its first day through its last."""

    number: str
    starts_on: date
    ends_on: date
    sum_insured: Decimal
    risks: frozenset[Risk] = frozenset(Risk)
    bank_is_beneficiary: bool = True
    unaccepted_on: date | None = None  # from this day the bank does not accept the insurer


class Insured(StrEnum):
    EXEMPT = "exempt"
    INSURED = "insured"
    UNINSURED = "uninsured"
    UNDERINSURED = "underinsured"
    UNKNOWN = "unknown"  # all is in order, but the value to insure is not on record


@dataclass(frozen=True, slots=True)
class Assessment:
    state: Insured
    required: Decimal | None
    insured: Decimal  # against the required risk that is least covered
    steps: tuple[Step, ...]

    @property
    def is_lacking(self) -> bool:
        return self.state in (Insured.UNINSURED, Insured.UNDERINSURED)


class Gap(NamedTuple):
    first_on: date
    mended_on: date | None


def required_value(item: Item, on: date) -> Value | None:
    values = filter(None, (item.latest(basis, on) for basis in BASES[item.asset]))
    return min(values, key=lambda value: value.amount, default=None)


def _required_step(item: Item, required: Value | None) -> Step:
    bases = BASES[item.asset]
    if required is None:
        labels = [f"collateral.basis.{basis}" for basis in bases]
        return Step("insurance.value_missing", {"basis_label": labels}, "5.8")
    values = {
        "basis_label": f"collateral.basis.{required.basis}",
        "on": required.on,
        "amount": required.amount,
    }
    readings = ("collateral.reading.either_value",) if len(bases) > 1 else ()
    return Step("insurance.required", values, "5.8", readings=readings)


def _flaw(cover: Cover, on: date) -> str | None:
    if cover.unaccepted_on and cover.unaccepted_on <= on:
        return "insurance.insurer_not_accepted"
    return None if cover.bank_is_beneficiary else "insurance.other_beneficiary"


def assess(item: Item, covers: Sequence[Cover], on: date) -> Assessment:
    if item.asset not in BASES:
        return Assessment(Insured.EXEMPT, None, ZERO, (Step("insurance.exempt", {}, "5.9"),))
    value = required_value(item, on)
    required, steps, counted = value.amount if value else None, [_required_step(item, value)], []
    for cover in covers:
        if cover.starts_on <= on <= cover.ends_on:
            flaw = _flaw(cover, on)
            counted += [] if flaw else [cover]
            facts = {"number": cover.number, "amount": cover.sum_insured, "last_on": cover.ends_on}
            steps.append(Step(flaw or "insurance.policy", facts, "5.9"))
    if not counted:
        steps.append(Step("insurance.no_policy", {"on": on}, "5.9"))
        return Assessment(Insured.UNINSURED, required, ZERO, tuple(steps))

    by_risk = {
        risk: sum((cover.sum_insured for cover in counted if risk in cover.risks), ZERO)
        for risk in Risk
        if item.has_glass or risk is not Risk.GLASS
    }
    insured = min(by_risk.values())
    if left_out := [f"insurance.risk.{risk}" for risk, amount in by_risk.items() if not amount]:
        steps.append(Step("insurance.risks_left_out", {"risk_label": left_out}, "5.10"))
    else:
        readings = ("collateral.reading.policies_add_up",) if len(counted) > 1 else ()
        steps.append(Step("insurance.all_risks", {"amount": insured}, "5.10", readings=readings))
    if left_out or insured < (required or ZERO):
        state = Insured.UNDERINSURED
    else:
        state = Insured.UNKNOWN if required is None else Insured.INSURED
    return Assessment(state, required, insured, tuple(steps))


def gaps(item: Item, covers: Sequence[Cover], through: date) -> Iterator[Gap]:
    """Each stretch of the pledge, up to `through`, in which insurance is lacking (5.9)."""
    changes: list[date | None] = [item.pledged_on, *(value.on for value in item.values)]
    for cover in covers:
        changes += [cover.starts_on, cover.ends_on + DAY, cover.unaccepted_on]
    first_on = None
    for day in sorted({day for day in changes if day and day <= through and item.is_pledged(day)}):
        if assess(item, covers, day).is_lacking:
            first_on = first_on or day
        elif first_on:
            yield Gap(first_on, day)
            first_on = None
    if first_on:
        yield Gap(first_on, None)
