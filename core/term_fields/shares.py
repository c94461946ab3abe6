"""A share of a whole, as people type it. Contracts write both 40% and 0.4."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import display
from core.money import trimmed
from core.numbers import NotANumber, parse_number


def read_share(text: str, places: int) -> Decimal:
    """As a part of 1. A bare number is in percent only where it cannot be a part of 1."""
    bare = text.strip().removesuffix("%").removesuffix("proc.")
    try:
        percent = trimmed(parse_number(bare, decimal_marks=".,"))
    except NotANumber:
        raise ValidationError(_("Enter a share in percent, such as 40%.")) from None
    if not 0 <= percent <= 100:
        raise ValidationError(_("A share is between 0 and 100 percent."))
    if bare == text.strip() and 0 < percent <= 1:
        whole, fraction = display.percent(trimmed(percent * 100)), display.percent(percent)
        message = _("This can be read two ways. Write %(whole)s or %(fraction)s.")
        raise ValidationError(message % {"whole": whole, "fraction": fraction})
    if -int(percent.as_tuple().exponent) > (most := places - 2):
        message = _("“%(value)s” has too many decimals: the limit is %(limit)s.")
        raise ValidationError(message % {"value": text.strip(), "limit": most})
    return trimmed(percent / 100)
