"""The usual wordings. Their numbers are only where a form starts: the contract's own govern."""

from dataclasses import dataclass
from decimal import Decimal

from core.terms import gettext_noop
from indexation.rules.formula.terms import (
    AppliesTo,
    Base,
    Component,
    FormulaTerms,
    Group,
    InForceFrom,
    Milestone,
    Reference,
    Trigger,
    WhenLate,
)
from indexation.rules.origins import Country, Footing

ART_439_DAYS = 180


@dataclass(frozen=True, slots=True, kw_only=True)
class Preset:
    """A component with no series is for the user to choose: `check_terms` refuses it as it is."""

    code: str
    title: str
    origin: str  # where such a contract comes from
    footing: Footing
    country: Country = Country.ANY
    terms: FormulaTerms
    shown: tuple[str, ...]  # the terms that a form shows without being asked


def _whole(series: str) -> tuple[Component, ...]:
    return (Component(series=series, weight=Decimal(1)),)


def _art_439(*components: Component, threshold_percent: Decimal | None) -> FormulaTerms:
    return FormulaTerms(
        components=components,
        base=Base.FIRST,
        applies_to=AppliesTo.PAYMENTS,
        tender_after_days=ART_439_DAYS,
        threshold_percent=threshold_percent,
        total_cap_percent=Decimal(10),
        warns_of_floor=True,
    )


_ART_439_SHOWN = (
    *("components", "applies_to", "wait_months", "interval_months", "end"),
    *("threshold_percent", "total_cap_percent"),
)

_ALL = (
    Preset(
        code="lt-services",
        country=Country.LITHUANIA,
        title=gettext_noop("Lithuanian standard services contract"),
        origin=gettext_noop(
            "The Public Procurement Office's standard conditions for services, point 5.3.3: a "
            "change of 5% or more, every 6 months, on what is not yet accepted."
        ),
        footing=Footing.DESCRIPTION,
        terms=FormulaTerms(
            components=_whole("lt-cpi"),
            wait_months=6,
            interval_months=6,
            waits_from=Milestone.ENTRY,
            starts_from=Milestone.ENTRY,
            threshold_percent=Decimal(5),
            threshold_inclusive=True,
            change_decimals=1,
            rate_decimals=2,
            applies_to=AppliesTo.DELIVERIES,
            when_late=WhenLate.NO_RISE,
        ),
        shown=(
            *("components", "wait_months", "interval_months", "starts_from"),
            *("threshold_percent", "threshold_inclusive", "rate_decimals"),
        ),
    ),
    Preset(
        code="lt-works",
        country=Country.LITHUANIA,
        title=gettext_noop("Lithuanian works by cost group"),
        origin=gettext_noop(
            "Construction contracts such as Litgrid's. The overall construction cost index opens "
            "the review; materials, machinery and wages each follow their own."
        ),
        footing=Footing.DESCRIPTION,
        terms=FormulaTerms(
            components=_whole("lt-construction"),
            groups=(
                Group(
                    name=gettext_noop("Materials"), components=_whole("lt-construction-materials")
                ),
                Group(
                    name=gettext_noop("Machinery"), components=_whole("lt-construction-machinery")
                ),
                Group(name=gettext_noop("Wages"), components=_whole("lt-construction-wages")),
            ),
            wait_months=6,
            interval_months=6,
            waits_from=Milestone.ENTRY,
            starts_from=Milestone.TENDER,
            test_series="lt-construction",
            threshold_percent=Decimal(5),
            threshold_inclusive=True,
            factor_decimals=3,
            applies_to=AppliesTo.DELIVERIES,
            when_late=WhenLate.NO_RISE,
        ),
        shown=(
            *("groups", "wait_months", "interval_months", "starts_from"),
            *("threshold_percent", "threshold_inclusive", "factor_decimals"),
        ),
    ),
    Preset(
        code="pl-439-index",
        country=Country.POLAND,
        title=gettext_noop("Polish art. 439, one index"),
        origin=gettext_noop(
            "Polish public contracts of over 6 months, after the Procurement Office's model: a "
            "fixed share, and the rest on one index of Statistics Poland."
        ),
        footing=Footing.DESCRIPTION,
        terms=_art_439(
            Component(series="pl-cpi-monthly", weight=Decimal("0.5")), threshold_percent=Decimal(3)
        ),
        shown=(*_ART_439_SHOWN, "test_series"),
    ),
    Preset(
        code="pl-439-basket",
        country=Country.POLAND,
        title=gettext_noop("Polish art. 439, a basket"),
        origin=gettext_noop(
            "Polish road and rail works. Half is fixed, and the weights are GDDKiA's for asphalt "
            "roads. Choose a series for each."
        ),
        footing=Footing.DESCRIPTION,
        terms=_art_439(
            Component(
                name=gettext_noop("Consumer prices"),
                series="pl-cpi-monthly",
                weight=Decimal("0.20"),
            ),
            Component(name=gettext_noop("Bitumen"), weight=Decimal("0.08")),
            Component(name=gettext_noop("Fuel"), weight=Decimal("0.06")),
            Component(name=gettext_noop("Wages"), weight=Decimal("0.05")),
            Component(name=gettext_noop("Cement"), weight=Decimal("0.04")),
            Component(name=gettext_noop("Aggregate"), weight=Decimal("0.04")),
            Component(name=gettext_noop("Steel"), weight=Decimal("0.03")),
            threshold_percent=None,
        ),
        shown=(*_ART_439_SHOWN, "provisional"),
    ),
    Preset(
        code="fidic",
        title=gettext_noop("FIDIC 13.8"),
        origin=gettext_noop(
            "Works under FIDIC conditions (13.7 in the 2017 edition). Take the weights and indices "
            "from the contract's table of adjustment data."
        ),
        footing=Footing.DESCRIPTION,
        terms=FormulaTerms(
            components=(),
            base=Base.FIRST,
            applies_to=AppliesTo.PAYMENTS,
            starts_from=Milestone.TENDER,
            start=Reference(lag_days=28),
            end=Reference(lag_days=49),
            provisional=True,
            when_late=WhenLate.LOWER,
        ),
        shown=("components", "wait_months", "total_cap_percent", "factor_decimals"),
    ),
    Preset(
        code="yearly",
        title=gettext_noop("Yearly indexation with a fixed share"),
        origin=gettext_noop(
            "Services, maintenance and leases. On each anniversary, a share of the first price "
            "follows an index."
        ),
        footing=Footing.PATTERN,
        terms=FormulaTerms(
            components=(Component(series="lt-cpi", weight=Decimal("0.85")),),
            base=Base.FIRST,
            trigger=Trigger.SCHEDULE,
            interval_months=12,
            start=Reference(latest=True),
            applies_to=AppliesTo.DELIVERIES,
            in_force_from=InForceFrom.REVIEW,
        ),
        shown=("components", "interval_months", "start", "end", "floor_percent", "cap_percent"),
    ),
    Preset(
        code="band",
        title=gettext_noop("Threshold band"),
        origin=gettext_noop(
            "Leases and long supply contracts. The first month outside the band resets both the "
            "price and the band."
        ),
        footing=Footing.PATTERN,
        terms=FormulaTerms(
            components=_whole("lt-cpi"),
            trigger=Trigger.CROSSING,
            threshold_percent=Decimal(5),
            change_decimals=1,
            applies_to=AppliesTo.DELIVERIES,
            in_force_from=InForceFrom.REVIEW,
        ),
        shown=(
            "components",
            "threshold_percent",
            "threshold_inclusive",
            "start",
            "change_decimals",
        ),
    ),
)

PRESETS = {preset.code: preset for preset in _ALL}
