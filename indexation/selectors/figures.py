from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.models import Organisation
from indexation.models import Clause
from indexation.rules.kinds import KINDS, rule_of
from indexation.rules.published import Published
from series.models import Frequency, Series
from series.selectors import find_series, monthly_history, visible_series


def published_figures(series: Series) -> Published:
    return Published(monthly_history(series), series.base)


class Figures:
    """Reads each series once, however many clauses follow it."""

    def __init__(self, series: Iterable[Series] = ()) -> None:
        self._by_id = {one.pk: published_figures(one) for one in series}
        self._by_code: dict[tuple[int, str], Series | None] = {}

    def of(self, clause: Clause) -> Published:
        """The clause's own series, alongside the others that its terms name."""
        own = self._by_id.get(clause.series_id) or self._read(clause.series)
        codes = clause.rule.other_series(clause.terms)
        others = {code: self._named(code, clause) for code in codes}
        return own.alongside(others) if others else own

    def for_claims(self, clause: Clause, published: Published) -> Published:
        """Alongside the series that a claim may have used by mistake, too."""
        codes = clause.rule.claim_series(clause.terms)
        return published.alongside(
            {**published.others, **{code: self._named(code, clause) for code in codes}}
        )

    def _read(self, series: Series) -> Published:
        if series.pk not in self._by_id:
            self._by_id[series.pk] = published_figures(series)
        return self._by_id[series.pk]

    def _named(self, code: str, clause: Clause) -> Published:
        organisation_id = clause.organisation_id
        if (organisation_id, code) not in self._by_code:
            self._by_code[organisation_id, code] = find_series(code, organisation_id)
        series = self._by_code[organisation_id, code]
        if series is None and not clause.rule.needs_monthly_series:
            text = _("There is no series with the code “%(code)s”.")
            raise ValidationError(text % {"code": code})
        if series is None or (clause.rule.needs_monthly_series and not series.is_monthly):
            text = _("“%(name)s” is not the code of a monthly series, such as lt-hicp.")
            raise ValidationError(text % {"name": code})
        return self._read(series)


def figures_of(clause: Clause) -> Published:
    return Figures().of(clause)


def suitable_series(organisation: Organisation | int | None, *kinds: str) -> QuerySet[Series]:
    """The series that a clause of one of these kinds, or of any kind, can follow."""
    wanted = [one for kind in kinds or KINDS for one in rule_of(kind).series_kinds]
    return visible_series(organisation).filter(kind__in=wanted, frequency=Frequency.MONTHLY)
