import re
from typing import Any

from django.contrib.admin.widgets import AutocompleteSelect


class RowSelect(AutocompleteSelect):
    """Django's own hands whatever was sent to the database, which fails on what is not an id."""

    def optgroups(self, name: str, value: Any, attr: Any = None) -> Any:
        ids = [one for one in value if re.fullmatch("[0-9]{1,18}", str(one))]
        return super().optgroups(name, ids, attr)
