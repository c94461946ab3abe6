from collections.abc import Collection
from typing import ClassVar

from django.core.exceptions import ValidationError

from core.models import Owned


class Keyed(Owned):
    """A row that people know by one field, beside which a duplicate is reported."""

    key_field: ClassVar[str]

    class Meta:
        abstract = True

    def validate_constraints(self, exclude: Collection[str] | None = None) -> None:
        try:
            super().validate_constraints(exclude)
        except ValidationError as error:
            raise ValidationError({self.key_field: error.messages}) from None
