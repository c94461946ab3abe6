"""How the log words a change to terms that are kept as JSON."""

from collections.abc import Iterator
from typing import Any

from django.utils.text import capfirst

from core import codec
from core.term_fields.differences import differences
from core.term_fields.rows import shown
from indexation.rules.kinds import KINDS


def term_changes(old: Any, new: Any) -> Iterator[tuple[str, str, str, str]]:
    """Where the kind changed, all of the old kind's terms go and all of the new kind's come."""
    was, now = (
        codec.restore(KINDS[one["kind"]].terms_type, one) if one and one["kind"] in KINDS else None
        for one in (old, new)
    )
    for pair in [(was, now)] if type(was) is type(now) else [(was, None), (None, now)]:
        for one in differences(*pair) if any(pair) else ():
            label = str(capfirst(", ".join(map(str, one.labels))))
            yield one.path, label, shown(one.declared, one.old), shown(one.declared, one.new)
