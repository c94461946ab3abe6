"""A price formula said back in sentences, to be held against the contract's own text."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from django.utils.dates import MONTHS
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core import display
from core.money import round_half_up, trimmed
from core.sentences import sentence
from core.term_fields.labels import translated
from core.term_fields.rows import rows, shown
from core.terms import terms_of
from indexation.rules.formula.consistency import cautions
from indexation.rules.formula.references import takes_latest
from indexation.rules.formula.terms import (
    AppliesTo,
    Component,
    FormulaTerms,
    InForceFrom,
    MeasuredFrom,
    Reference,
    Rounding,
    Trigger,
    WhenLate,
)

Names = Mapping[str, str]  # of series, by code

_DECIMALS = (
    *("average_decimals", "ratio_decimals", "term_decimals"),
    *("factor_decimals", "change_decimals", "rate_decimals"),
)

# These have sentences of their own. Any other term is shown by its label, unless at its default.
_IN_SENTENCES = {
    *("components", "groups", "base", "trigger", "wait_months", "waits_from", "interval_months"),
    *("most_reviews", "starts_from", "tender_after_days", "start", "end"),
    *("threshold_percent", "threshold_points", "threshold_inclusive", "test_series", "test_from"),
    *("reverts", "tiers", "step", "margin_percent", "pro_rata"),
    *("floor_percent", "keeps_peak", "warns_of_floor", "cap_percent", "total_cap_percent"),
    *(*_DECIMALS, "factor_rounding"),
    *("applies_to", "in_force_from", "when_late", "value_by_main_formula"),
    *("amounts_at_current_prices", "provisional", "follows_revisions"),
}


def preset_terms(terms: FormulaTerms) -> FormulaTerms:
    """With its groups and cost elements named in the reader's language, as they will be stored."""
    return replace(
        terms,
        components=tuple(replace(one, name=str(translated(one.name))) for one in terms.components),
        groups=tuple(replace(group, name=_(group.name)) for group in terms.groups),
    )


def plain_words(terms: FormulaTerms, names: Names | None = None) -> list[str]:
    names = names or {}
    return [
        *_formulas(terms, names),
        *_timing(terms),
        *_months(terms),
        *_threshold(terms, names),
        *_passing(terms),
        *_limits(terms),
        *_labelled(terms),
        *_rounding(terms),
        *(_payments(terms) if terms.on_payments else _rates(terms)),
        *_value(terms),
        *_lateness(terms),
        *(sentence(caution.code, caution.values) for caution in cautions(terms)),
    ]


def limiting_words(terms: FormulaTerms, names: Names) -> list[str]:
    """Only what stands between a formula's factor and a new price."""
    return [
        *_threshold(terms, names),
        *_passing(terms),
        *_limits(terms),
        *_labelled(terms),
        *_rounding(terms),
        *_lateness(terms),
    ]


def _share(weight: Decimal) -> str:
    return display.percent(trimmed(weight * 100))


def _quoted(text: str) -> str:
    return _("“%(name)s”") % {"name": text}


def _followed(one: Component, names: Names) -> str:
    name = names.get(one.series, one.series) or one.name
    if one.start is not None and one.end is not None:
        figures = {"start": display.number(one.start), "end": display.number(one.end)}
        if not name:
            return _("an index that went from %(start)s to %(end)s") % figures
        return f"{_quoted(name)} ({figures['start']} → {figures['end']})"
    name = _quoted(name or "…")
    if months := one.earlier_months:
        name = ngettext(
            "%(series)s of %(months)s month earlier",
            "%(series)s of %(months)s months earlier",
            months,
        ) % {"series": name, "months": months}
    if one.start is None:
        return name
    values = {"series": name, "start": display.number(one.start)}
    return _("%(series)s from a base price of %(start)s") % values


def _formula(components: tuple[Component, ...], names: Names) -> str:
    shares = [
        _("%(share)s follows %(index)s")
        % {"share": _share(one.weight), "index": _followed(one, names)}
        for one in components
    ]
    if (fixed := Decimal(1) - sum(one.weight for one in components)) > 0:
        shares.append(_("%(share)s is fixed") % {"share": _share(fixed)})
    return "; ".join(shares)


def _formulas(terms: FormulaTerms, names: Names) -> Iterator[str]:
    for group in terms.groups:
        values = {"name": group.name, "formula": _formula(group.components, names)}
        yield _("In the group “%(name)s”, %(formula)s.") % values
    if terms.components:
        text = (
            _("Of other prices, %(formula)s.") if terms.groups else _("Of the price, %(formula)s.")
        )
        yield text % {"formula": _formula(terms.components, names)}


def _timing(terms: FormulaTerms) -> Iterator[str]:
    scheduled, interval = terms.trigger is Trigger.SCHEDULE, terms.interval_months
    if terms.trigger is Trigger.CROSSING:
        yield _("Prices are reviewed on the day each new figure comes out.")
    elif scheduled:
        yield ngettext(
            "Prices are reviewed every %(months)s month, without a request.",
            "Prices are reviewed every %(months)s months, without a request.",
            interval,
        ) % {"months": interval}
    elif not terms.on_payments:
        yield _("Either party may ask for a review.")
    if wait := terms.wait_months or (interval if scheduled else 0):
        yield ngettext(
            "The first review waits %(months)s month from %(day)s.",
            "The first review waits %(months)s months from %(day)s.",
            wait,
        ) % {"months": wait, "day": translated(terms.waits_from.label)}
    if interval and not scheduled:
        yield ngettext(
            "After a review, the next waits %(months)s month.",
            "After a review, the next waits %(months)s months.",
            interval,
        ) % {"months": interval}
    if terms.most_reviews:
        yield _("Reviews allowed in all: %(most)s.") % {"most": terms.most_reviews}


def _month(reference: Reference, day: str, *, latest: bool) -> str:
    if reference.month:
        return display.month(reference.month)
    if latest:
        return _("the latest month published by %(day)s") % {"day": day}
    if months := reference.lag_months:
        return ngettext(
            "%(months)s month before the month of %(day)s",
            "%(months)s months before the month of %(day)s",
            months,
        ) % {"months": months, "day": day}
    if days := reference.lag_days:
        return ngettext(
            "the month of the day %(days)s day before %(day)s",
            "the month of the day %(days)s days before %(day)s",
            days,
        ) % {"days": days, "day": day}
    if number := reference.month_of_year:
        values = {"month": MONTHS[number], "day": day}
        return _("the last %(month)s before the month of %(day)s") % values
    return _("the month of %(day)s") % {"day": day}


def _reference(reference: Reference, day: str, *, latest: bool) -> str:
    month, length = _month(reference, day, latest=latest), reference.average_months
    if length == 1:
        return month
    return _("%(month)s, as the last of a %(months)s-month mean") % {
        "month": month,
        "months": length,
    }


def _months(terms: FormulaTerms) -> Iterator[str]:
    if terms.components and all(one.end is not None for one in terms.components):
        return
    if not terms.components or any(one.start is None for one in terms.components):
        day = str(translated(terms.starts_from.label))
        start = _reference(terms.start, day, latest=terms.start.latest)
        yield _("The start is %(month)s.") % {"month": start}
    if (days := terms.tender_after_days) is not None:
        yield _(
            "If signing came over %(days)s days after the tender, the start counts from the tender."
        ) % {"days": days}
    day = _("the end of the certificate's period") if terms.on_payments else _("the review day")
    yield _("The end is %(month)s.") % {
        "month": _reference(terms.end, day, latest=takes_latest(terms))
    }
    if terms.chained:
        yield _("A later review starts from the last one's rates and end.")
    elif not terms.on_payments:
        yield _("Every review starts again from the first rates and the first start.")


def _threshold(terms: FormulaTerms, names: Names) -> Iterator[str]:
    if terms.threshold is None:
        return
    size, what = display.percent(terms.threshold), _("The formula's result")
    if terms.threshold_points is not None:
        size = _("%(points)s index points") % {"points": display.number(terms.threshold_points)}
        what = _("The first index")
    elif terms.test_series:
        what = _quoted(names.get(terms.test_series, terms.test_series))
    if terms.threshold_inclusive:
        yield _("%(what)s must have risen or fallen by %(size)s or more.") % {
            "what": what,
            "size": size,
        }
    else:
        yield _("%(what)s must have risen or fallen by more than %(size)s.") % {
            "what": what,
            "size": size,
        }
    yield from _in_the_index(terms, names)
    if terms.test_from is MeasuredFrom.PREVIOUS:
        yield _("That is counted since the last review.")
    if terms.reverts:
        yield _("Below the threshold, the first rates return.")


def _in_the_index(terms: FormulaTerms, names: Names) -> Iterator[str]:
    """A fixed share dilutes the index, which a contract's own threshold may not mean."""
    if terms.test_series or not terms.threshold_percent or len(terms.components) != 1:
        return
    if 0 < (one := terms.components[0]).weight < 1:
        move = trimmed(round_half_up(terms.threshold_percent / one.weight, 2))
        values = {"percent": display.percent(move), "index": _followed(one, names)}
        yield _("That takes a move of about %(percent)s in %(index)s.") % values


def _tiers(terms: FormulaTerms) -> Iterator[str]:
    if (share := terms.flat_share_percent) is not None:
        yield _("Only %(percent)s of the change is passed on.") % {
            "percent": display.percent(share)
        }
        return
    if terms.tiers and (lowest := terms.tiers[0].from_percent):
        yield _("The first %(percent)s of a change is not passed on.") % {
            "percent": display.percent(lowest)
        }
    for tier in terms.tiers:
        yield _("From a change of %(percent)s, %(share)s of it is passed on.") % {
            "percent": display.percent(tier.from_percent),
            "share": display.percent(tier.share_percent),
        }


def _passing(terms: FormulaTerms) -> Iterator[str]:
    yield from _tiers(terms)
    if terms.step:
        yield _("Each whole %(every)s of change moves the price by %(gives)s, either way.") % {
            "every": display.percent(terms.step.every_percent),
            "gives": display.percent(terms.step.gives_percent),
        }
    if margin := terms.margin_percent:
        yield _("%(percent)s is added to the change.") % {"percent": display.percent(margin)}
    if terms.pro_rata:
        yield _("The first review gives a twelfth of its change for each whole month.")


def _limits(terms: FormulaTerms) -> Iterator[str]:
    if (floor := terms.floor_percent) == 0:
        yield _("A negative change counts as none.")
    elif floor is not None:
        yield _("The change is at least %(percent)s.") % {"percent": display.percent(floor)}
    if terms.keeps_peak:
        yield _("After a fall, prices rise again only once the index is above its old level.")
    if (cap := terms.cap_percent) is not None:
        text = _("The change applied at a review is %(percent)s at most, either way.")
        yield text % {"percent": display.percent(cap)}
    if (total := terms.total_cap_percent) is not None:
        if terms.on_payments:
            text = _("All adjustments together stay within %(percent)s of the contract's value.")
        else:
            text = _("No rate ever moves more than %(percent)s from the first.")
        yield text % {"percent": display.percent(total)}


def _labelled(terms: FormulaTerms) -> Iterator[str]:
    cls: type = type(terms)
    for name, declared in terms_of(cls).items():
        if name not in _IN_SENTENCES and (value := getattr(terms, name)) != declared.default:
            yield f"{translated(declared.term.label)}: {shown(declared, value) or '–'}."


def _rounding(terms: FormulaTerms) -> Iterator[str]:
    if set_places := rows(terms, _DECIMALS):
        yield " ".join(f"{label}: {places}." for label, places in set_places)
    if terms.factor_rounding is Rounding.UP:
        yield _("The factor is always rounded up.")
    elif terms.factor_rounding is Rounding.DOWN:
        yield _("The factor is always rounded down.")


def _rates(terms: FormulaTerms) -> Iterator[str]:
    if terms.applies_to is AppliesTo.ORDERS:
        yield _("The new rates apply to later orders.")
    else:
        yield _("The new rates apply to whatever is not yet delivered or accepted.")
    yield {
        InForceFrom.SIGNING: _("They count from the signing of the amendment."),
        InForceFrom.REQUEST: _("They count from the day of the request."),
        InForceFrom.REVIEW: _("They count from the review day."),
    }[terms.in_force_from]


def _payments(terms: FormulaTerms) -> Iterator[str]:
    yield _("Each payment certificate gets an adjustment, always counted from the first start.")
    if terms.interval_months:
        yield _("Between reviews, a certificate takes the last percentage.")
    if terms.amounts_at_current_prices:
        yield _("Certified amounts are at current prices, so the adjustment is a part of them.")
    if terms.provisional:
        yield _("An older figure stands in for a late one, and a later certificate settles it.")
    if terms.follows_revisions:
        yield _("When a figure is revised, the next certificate carries the difference.")


def _value(terms: FormulaTerms) -> Iterator[str]:
    if terms.value_by_main_formula and terms.groups:
        yield _("What is left of the contract value follows the main formula.")


def _lateness(terms: FormulaTerms) -> Iterator[str]:
    if terms.when_late:
        yield {
            WhenLate.NO_RISE: _("Once the supplier is late, there is no rise."),
            WhenLate.FROZEN: _("Once the supplier is late, the factor of the due day holds."),
            WhenLate.LOWER: _(
                "Once the supplier is late, the lower of the due day's factor and the current one "
                "holds."
            ),
        }[terms.when_late]
