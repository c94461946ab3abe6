from collections.abc import Iterable
from datetime import date

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core import display
from core.charts import Band, Mark, line_chart
from core.dates import Month
from indexation.rules.published import Published
from indexation.rules.results import Result, month_of
from indexation.rules.terms import AnyTerms, Facts
from indexation.wording.kinds.base import wording_of

MONTHS_BEFORE = 3


def clause_chart(
    terms: AnyTerms, facts: Facts, result: Result, published: Published, signed: Iterable[date] = ()
) -> SafeString:
    """The figures out by the request's day, the band that does not qualify, and past signings."""
    on, start, wording = facts.requested_on, result.start, wording_of(terms.kind)
    began = Month.of(facts.starts_on)
    first = min(began, month_of(start) if start else began) - MONTHS_BEFORE
    band = None
    if within := wording.chart_band(terms, result):
        since = month_of(start).first_day if start else None
        band = Band(_("Within the threshold"), *within, since)
    days = {*signed, *([facts.previous.signed_on] if facts.previous else [])}
    marks = [Mark(str(wording.starts_mark), facts.starts_on)]
    marks += [Mark(_("Recalculated"), day) for day in sorted(days)]
    label = wording.series_label
    title = _("%(name)s and the threshold, up to %(day)s") % {"name": label, "day": display.day(on)}
    lines = wording.chart_lines(terms, result, published, first, on)
    return line_chart(title, lines, band=band, marks=marks)
