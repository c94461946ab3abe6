"""Whose figures they are. A page that shows a publisher's figures names it."""

from django.utils.translation import gettext_lazy as _

from series.models import Publisher, Series, nbp

_EMMI = _(
    "EURIBOR and EONIA are benchmarks of the European Money Markets Institute (EMMI). "
    "Commercial use needs a licence from it."
)


def credit_for(series: Series) -> str:
    """The publishers that an official or pulled series comes from, even when it was imported."""
    if series.is_made_up:
        return str(_("These figures are made up."))
    codes = set(series.feeds.filter(is_active=True).values_list("publisher", flat=True))
    if series.is_official and nbp.family_of(series.code):
        codes.add(Publisher.NBP)
    if not codes:
        return ""
    names = ", ".join(str(Publisher(code).label) for code in sorted(codes))
    text = _("Published by: %(names)s.") % {"names": names}
    licensed = series.is_official and series.code.startswith(("euribor-", "eonia"))
    return f"{text} {_EMMI}" if licensed else text
