"""Whatever prices an order or publishes a percentage holds the scheme's row.

So an order saved while its factor is being published is never left waiting.
"""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts.models import Contract
from freight.models import Scheme


def lock_scheme(scheme_id: int) -> Scheme:
    """The scheme as it now stands, held until the transaction ends."""
    if scheme := Scheme.objects.select_for_update(no_key=True).filter(pk=scheme_id).first():
        return scheme
    raise ValidationError(_("Somebody has just deleted this record."))


def lock_scheme_of(contract: Contract) -> Scheme:
    schemes = Scheme.objects.filter(tariffs__contract=contract)
    if (scheme_id := schemes.values_list("pk", flat=True).first()) is None:
        raise ValidationError({"contract": _("This contract has no freight scheme.")})
    return lock_scheme(scheme_id)
