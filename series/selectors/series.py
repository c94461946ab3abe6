from django.db.models import F, OuterRef, Q, QuerySet, Subquery

from core.models import Organisation
from series.models import Entry, Series
from series.selectors.figures import standing_entries


def visible_series(organisation: Organisation | int | None) -> QuerySet[Series]:
    """The official series and the organisation's own."""
    return Series.objects.filter(Q(organisation=None) | Q(organisation=organisation))


def find_series(code: str, organisation: Organisation | int | None = None) -> Series | None:
    """Should an official series later take an organisation's code, its own still wins."""
    rows = visible_series(organisation).filter(code=code.strip().lower())
    return rows.order_by(F("organisation").asc(nulls_last=True)).first()


def family_series(family: str) -> QuerySet[Series]:
    """Each currency of one NBP table."""
    return Series.objects.filter(organisation=None, code__startswith=f"{family}-")


def with_last_figure(rows: QuerySet[Series], *fields: str) -> QuerySet[Series]:
    """Adds fields of the last figure, such as `last_period`, without a query for each row."""
    last = standing_entries().filter(series=OuterRef("pk")).order_by("-period", "-base", "-number")
    values = last.exclude(entry=Entry.DATING)
    annotated: QuerySet[Series] = rows.annotate(
        **{f"last_{name}": Subquery(values.values(name)[:1]) for name in fields}
    )
    return annotated
