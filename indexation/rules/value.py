"""From the percentages of a recalculation to the new price of what is not yet accepted."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from core.money import ZERO, cents
from core.steps import Step
from indexation.rules.repricing import repriced, shown_factor
from indexation.rules.results import Result
from indexation.rules.scope import Line, Moved, Open, Part, Rises, Scope
from indexation.rules.terms import Facts

NO_ORDERS = "indexation.no-orders"
NO_ORDERS_SINCE = "indexation.no-orders-since"
NONE_ACCEPTED = "indexation.moves.none-accepted"
NONE_ACCEPTED_SINCE = "indexation.moves.none-accepted-since"
REST_OPEN = "indexation.moves.rest-open"
FIRST_UNKNOWN = "indexation.moves.first-unknown"
# Nothing is signed on a result that lacks one of these where it is due.
GRAVE = (NO_ORDERS, NO_ORDERS_SINCE, NONE_ACCEPTED, NONE_ACCEPTED_SINCE, REST_OPEN, FIRST_UNKNOWN)


class Limits(NamedTuple):
    cap_percent: Decimal | None  # on all recalculations together
    bars_rise: bool  # the supplier is late with the whole contract
    in_force: Mapping[str, Fraction]  # by group: the percentage that a barred rise is held to


def _step(code: str, *readings: str, **values: object) -> Step:
    named = tuple(f"indexation.reading.{reading}" for reading in readings)
    return Step(f"indexation.moves.{code}", values, readings=named)


def nothing_counted(facts: Facts, by_acceptance: bool = False) -> list[Step]:
    """Where neither the records nor anybody says what stays, the whole value would move."""
    before = facts.previous_ordered_value
    if facts.ordered_stated or facts.ordered_value > before:
        return []
    if by_acceptance:
        return [Step(NONE_ACCEPTED_SINCE if before else NONE_ACCEPTED, {"accepted": cents(before)})]
    return [Step(NO_ORDERS_SINCE if before else NO_ORDERS, {"ordered": cents(before)}, "2")]


def revalued(facts: Facts, scope: Scope, result: Result, limits: Limits) -> Result:
    """Gives an eligible result its lump sums, its late items' rates and the new value.

    Where the records leave a price open, there is a fault.
    """
    if not result.eligible or result.fault:
        return result
    return _Case(facts, scope, result, limits).revalued()


class _Case:
    def __init__(self, facts: Facts, scope: Scope, result: Result, limits: Limits) -> None:
        self.facts, self.scope, self.result, self.limits = facts, scope, result, limits
        self.rates = list(result.rates)
        self.late = {one.place: one for one in scope.late}
        self.steps: list[Step] = []
        self.warnings: list[Step] = []
        self.stays = cents(max(facts.ordered_value, facts.previous_ordered_value))

    def revalued(self) -> Result:
        if fault := self._question():
            return replace(
                self.result, rates=(), fault=fault, warnings=(fault, *self.result.warnings)
            )
        scope, value = self.scope, self.facts.contract_value
        self._hold_late_rates()
        if value is not None or scope.lines:
            self._say_what_stays()
        lines = () if self._unplaced else scope.lines
        parts = [self._line(line) for line in (*lines, *scope.late_orders)]
        self._sum_quantities(parts)
        if value is not None:
            value = self._new_value(value, parts)
        moved = Moved(
            counted_on=scope.counted_on, by_acceptance=scope.by_acceptance, parts=tuple(parts)
        )
        return replace(
            self.result,
            rates=tuple(self.rates),
            contract_value=value,
            moved=moved if parts else None,
            steps=(*self.result.steps, *self.steps),
            warnings=(*self.result.warnings, *self.warnings),
        )

    @property
    def _unplaced(self) -> Decimal:
        """What stays without being on record for any item."""
        if self.facts.contract_value is None:
            return self.scope.by_amount
        beyond = self.stays - min(self.scope.by_item, self.facts.contract_value)
        return beyond if self.facts.ordered_stated else max(beyond, ZERO)

    def _question(self) -> Step | None:
        scope = self.scope
        has_lump_sums = any(one.quantity is None and one.place is not None for one in scope.lines)
        if not scope.first_known and (has_lump_sums or scope.is_fixed_price):
            return Step(FIRST_UNKNOWN)
        if not (scope.lines and self._unplaced):
            return None
        has_unindexed = any(line.place is None for line in scope.lines)
        if has_lump_sums or has_unindexed or len(self._ways()) > 1:
            total = scope.by_item + self._unplaced
            return _step("which-lines", by_line=cents(scope.by_item), total=cents(total))
        return None

    def _percent(self, group: str) -> Fraction:
        percent = self.result.applied_to(group)
        assert percent is not None
        return percent

    def _ways(self) -> set[tuple[Fraction, bool]]:
        """How the rest may move: each percentage, and whether lateness bars a rise."""
        scope = self.scope
        groups = [Open("", False)] if scope.is_fixed_price else [*scope.open_groups]
        if self._unplaced:
            indexed = (line for line in scope.lines if line.place is not None)
            groups += [Open(line.group, line.place in self.late) for line in indexed]
        return {(self._percent(one.group), one.is_late) for one in groups}

    def _hold_late_rates(self) -> None:
        lump_sums = {line.place for line in self.scope.lines if line.quantity is None}
        for place, late in self.late.items():
            if place not in lump_sums and self.rates[place] > self.facts.rates_in_force[place]:
                self.rates[place] = self.facts.rates_in_force[place]
                self.steps.append(_step("late", "late", name=late.name, due_on=late.due_on))

    def _say_what_stays(self) -> None:
        scope, value = self.scope, self.facts.contract_value
        if scope.is_fixed_price:
            self.steps.append(_step("fixed-price", value=value))
            if not scope.on_delivery:
                self.warnings.append(_step("no-rate-table"))
        if value is not None:
            self.warnings += nothing_counted(self.facts, scope.by_acceptance)
        stays = cents(scope.by_item) if value is None else self.stays
        if scope.by_acceptance:
            said = _step("accepted", "accepted", amount=stays, on=scope.counted_on)
        else:
            said = _step("ordered", "contract-value", amount=stays, on=scope.counted_on)
        self.steps.append(said)

    def _line(self, line: Line) -> Part:
        part = Part(
            item_id=line.item_id,
            name=line.name,
            group=line.group,
            stays=line.stays,
            left=line.left,
            base=line.left,
            percent=None,
            new_left=line.left,
            quantity=line.quantity,
        )
        if (place := line.place) is None:
            return part
        percent = self._percent(line.group)
        if line.quantity is None:
            part = self._amount(part, line.rises, percent, is_late=place in self.late)
            self.rates[place] = part.new_price
            return part
        rate = self.rates[place]
        if line.most_rate is not None and rate > line.most_rate:
            rate = line.most_rate
            self.steps.append(_step("late-order", "late", name=line.name, amount=line.left))
        multiplied = self.facts.rates[place]
        is_unmoved = (rate,) == self.facts.rates_in_force[place : place + 1]
        return replace(
            part,
            base=cents(Fraction(line.quantity) * Fraction(multiplied)),
            percent=percent,
            new_left=line.left if is_unmoved else cents(Fraction(line.quantity) * Fraction(rate)),
            held=rate != repriced(multiplied, percent, -int(rate.as_tuple().exponent)),
        )

    def _amount(self, part: Part, rises: Rises, percent: Fraction, *, is_late: bool) -> Part:
        """A lump sum, a fixed price or the rest of the value."""
        base, steps = rises.base(part.left), self.steps
        new_left = free = repriced(base, percent, 2)
        if part.name:
            amounts = {"price": part.old_price, "stays": part.stays, "left": part.left}
            steps.append(_step("line", name=part.name, **amounts))
        if base != part.left:
            steps.append(_step("earlier-prices", "earlier-prices", left=part.left, base=base))
        steps.append(_step("moves", base=base, factor=shown_factor(percent), new_left=free))
        if self._is_barred(part.group, percent) and free < part.left:
            new_left = part.left
            steps.append(_step("late-amount", "late", left=part.left))
        elif self._is_as_last_time(part.group, rises, percent) and free != part.left:
            new_left = part.left
            steps.append(_step("same-percent", left=part.left))
        if self.limits.cap_percent is not None:
            first = rises.first(part.left)
            if (capped := _within(new_left, first, self.limits.cap_percent)) != new_left:
                new_left, cap = capped, self.limits.cap_percent
                held = _step("capped", "total-cap", cap_percent=cap, first=first, new_left=capped)
                steps.append(held)
                self.warnings.append(held)
        if (is_late or self.limits.bars_rise) and new_left > part.left:
            new_left = part.left
            steps.append(_step("late-amount", "late", left=part.left))
        return replace(part, base=base, percent=percent, new_left=new_left, held=new_left != free)

    def _is_barred(self, group: str, percent: Fraction) -> bool:
        """A barred rise leaves a price as it is, however that came about."""
        in_force = self.limits.in_force
        return self.limits.bars_rise and percent == in_force.get(group, in_force.get(""))

    def _is_as_last_time(self, group: str, rises: Rises, percent: Fraction) -> bool:
        """From the first prices, the same percentage must not move a cent by rounding."""
        if rises.to_base == 1:
            return False
        last = (self.facts.carried and self.facts.carried.applied) or {}
        return percent in (last.get(group, last.get("")), 100 / rises.to_base - 100)

    def _sum_quantities(self, parts: list[Part]) -> None:
        if counted := [part for part in parts if part.quantity is not None]:
            left = sum((part.left for part in counted), ZERO)
            new_left = sum((part.new_left for part in counted), ZERO)
            self.steps.append(_step("quantities", left=left, new_left=new_left))

    def _new_value(self, value: Decimal, parts: list[Part]) -> Decimal | None:
        """Adds the rest of the value to `parts`."""
        scope = self.scope
        stays = self.stays - sum((part.stays for part in parts), ZERO)
        left = value - sum((part.old_price for part in parts), ZERO) - stays
        rest = Part(stays=stays, left=left, base=left, percent=None, new_left=left)
        if (ways := self._ways()) and left > 0:
            if len(ways) > 1 or not scope.first_known:
                self.warnings.append(
                    Step(REST_OPEN if len(ways) > 1 else FIRST_UNKNOWN, {"left": left})
                )
                return None
            ((percent, is_late),) = ways
            self.steps.append(_step("rest" if parts else "whole", value=value, left=left))
            rest = self._amount(rest, scope.rises, percent, is_late=is_late)
            if scope.has_open_unindexed:
                self.warnings.append(Step("indexation.value-includes-unindexed"))
        elif abs(left) * 100 > len(parts):  # more than the lines' rounding
            if left > 0:
                self.steps.append(_step("reserve", "reserve", left=left))
            else:
                self.warnings.append(_step("over-value", excess=-left))
        if rest.stays or rest.left or not parts:
            parts.append(rest)
        new_left = sum((part.new_left for part in parts), ZERO)
        value = self.stays + new_left
        self.steps.append(_step("value", stays=self.stays, new_left=new_left, value=value))
        return value


def _within(amount: Decimal, first: Decimal, cap_percent: Decimal) -> Decimal:
    """The bounds are rounded towards the first amount, so that the cap is never passed."""
    in_cents = Fraction(first) * 100
    room = in_cents * Fraction(cap_percent) / 100
    least, most = Fraction(ceil(in_cents - room), 100), Fraction(floor(in_cents + room), 100)
    return cents(max(least, min(most, Fraction(amount))))
