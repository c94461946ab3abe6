"""The answer to one review or payment, with its working."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.figures import Figure
from core.steps import Step
from indexation.rules.formula.arithmetic import reported
from indexation.rules.formula.assessing import Doubt
from indexation.rules.formula.facts import Occasion, Past
from indexation.rules.formula.measuring import Lack, Measurement, Stretch
from indexation.rules.formula.payments import Adjustment
from indexation.rules.formula.terms import FormulaTerms
from indexation.rules.results import Objection, Reason


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    terms: FormulaTerms
    occasion: Occasion
    objections: tuple[Objection, ...]
    earliest_on: date | None  # None for typed figures without a day
    stretch: Stretch
    measurement: Measurement | None  # None where a figure is missing
    lacks: tuple[Lack, ...] = ()
    backwards: Step | None = None  # too early, since the end month is still before the start
    doubts: tuple[Doubt, ...] = ()
    applied: Mapping[str, Fraction] = field(default_factory=dict)  # by group, when eligible
    base_rates: Mapping[str, Decimal] = field(default_factory=dict)  # by item, when eligible
    rates: Mapping[str, Decimal] = field(default_factory=dict)
    adjustment: Adjustment | None = None
    provisional: bool = False
    held: bool = False  # a credit, or a payment inside the interval: `measurement` does not apply
    fault: Step | None = None  # the decimals spoil a rate, so it should not be signed
    steps: tuple[Step, ...] = ()
    warnings: tuple[Step, ...] = ()
    after: Past  # if it is signed as it stands, on its own day

    @property
    def eligible(self) -> bool:
        return not self.objections

    @property
    def reasons(self) -> tuple[Reason, ...]:
        return tuple(objection.reason for objection in self.objections)

    @property
    def factor(self) -> Decimal | None:
        return self.measurement.main.shown_factor if self.measurement else None

    @property
    def change_percent(self) -> Decimal | None:
        return reported(self.terms, self.measurement.main.change) if self.measurement else None

    @property
    def applied_percent(self) -> Decimal | None:
        return reported(self.terms, self.applied[self.occasion.group]) if self.applied else None

    @property
    def figures(self) -> tuple[Figure, ...]:
        """All that the working cites, those of corrections included."""
        return tuple(dict.fromkeys(figure for step in self.steps for figure in step.figures))

    def signed(
        self,
        signed_on: date,
        *,
        rates: Mapping[str, Decimal] | None = None,
        applied: Mapping[str, Fraction] | None = None,
        keeps_start: bool = False,
    ) -> Past:
        """The record once new rates are signed, perhaps on a later day or at less.

        With `keeps_start`, the next review starts from this one's start and base rates, so that
        no stretch of the index is applied twice.
        """
        last = self.after.last
        if last is None or not self.eligible or self.terms.on_payments:
            raise ValueError("only an eligible review of rates is signed")
        last = replace(
            last,
            signed_on=signed_on,
            rates={**last.rates, **(rates or {})},
            applied={**last.applied, **(applied or {})},
        )
        if keeps_start:
            start = None if self.stretch.from_first else self.stretch.start
            last = replace(last, next_start=start, rates=self.base_rates)
        return replace(self.after, last=last)
