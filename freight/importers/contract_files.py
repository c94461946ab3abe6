from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from contracts.models import Contract
from core.access import scoped
from core.imports.importer import Importer
from core.models import User
from core.tables import Row
from freight.selectors.quotes import freight_contracts


class ContractFile(Importer):
    """A file whose rows belong to freight contracts."""

    @classmethod
    def targets(cls, user: User) -> QuerySet[Contract]:
        return scoped(freight_contracts(), user)

    def is_in_currency(self, row: Row, contract: Contract) -> bool:
        """Refuses a row that names another currency than its contract's."""
        with self.checking(row):
            if row["currency"] not in (None, contract.currency):
                text = _("The contract is in %(currency)s.") % {"currency": contract.currency}
                raise ValidationError({"currency": text})
            row.require_currency(contract.currency)
            return True
        return False
