from collections.abc import Iterable
from datetime import date

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core import display
from core.charts import Band, Curve, Mark, line_chart
from core.dates import Month, months_through
from indexation.rules.published import Published
from indexation.rules.results import Result, month_of
from indexation.rules.terms import Facts, Kind, Terms

MONTHS_BEFORE = 3


def clause_chart(
    terms: Terms, facts: Facts, result: Result, published: Published, signed: Iterable[date] = ()
) -> SafeString:
    """The figures out by the request's day, the band that does not qualify, and past signings."""
    on, start, ratio = facts.requested_on, result.start, terms.kind == Kind.INDEX_RATIO
    began = Month.of(facts.starts_on)
    first = min(began, month_of(start) if start else began) - MONTHS_BEFORE
    base = start.base if start else next(iter(published.bases), None)
    points = [
        (month.first_day, figure.value)
        for month in months_through(first, Month.of(on))
        if (figure := published.figure(month, base, on))
    ]
    band = None
    if result.rise_level is not None and result.fall_level is not None:
        since = month_of(start).first_day if start else None
        band = Band(_("Within the threshold"), result.fall_level, result.rise_level, since)
    days = {*signed, *([facts.previous.signed_on] if facts.previous else [])}
    marks = [Mark(_("Concluded") if ratio else _("In force"), facts.starts_on)]
    marks += [Mark(_("Recalculated"), day) for day in sorted(days)]
    label = _("Index") if ratio else _("Annual inflation, %")
    title = _("%(name)s and the threshold, up to %(day)s") % {"name": label, "day": display.day(on)}
    return line_chart(
        title, [Curve(f"{label} ({base} = 100)" if base else label, points)], band=band, marks=marks
    )
