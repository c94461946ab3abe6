"""Which clauses read which series."""

from collections.abc import Collection

from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast

from core import codec
from indexation.models import Clause
from indexation.rules.kinds import KINDS, rule_of
from series.models import Series


def _with_own_terms() -> Q:
    return Q(kind__in=[key for key, rule in KINDS.items() if not rule.columns])


def clauses_following(series: Collection[Series]) -> QuerySet[Clause]:
    """The database searches the terms as text, so that storing a figure restores none of them.

    A name that happens to be a code brings in a clause too many, never one too few.
    """
    follows = Q(series__in=series)
    for one in series:
        may_read = Q(organisation=one.organisation_id) if one.organisation_id else Q()
        follows |= _with_own_terms() & may_read & Q(written__icontains=f'"{one.code}"')
    return Clause.objects.alias(written=Cast("own_terms", TextField())).filter(follows)


def followed_codes() -> set[str]:
    clauses = Clause.objects.order_by()
    codes = set(clauses.values_list("series__code", flat=True).distinct())
    for kind, data in clauses.filter(_with_own_terms()).values_list("kind", "own_terms").distinct():
        rule = rule_of(kind)
        codes.update(rule.other_series(codec.restore(rule.terms_type, data)))
    return codes
