from core.models.base import AppendOnly, AppendOnlyError, Owned
from core.models.counter import Counter
from core.models.event import Event
from core.models.organisation import Organisation
from core.models.user import Role, User

__all__ = [
    "AppendOnly",
    "AppendOnlyError",
    "Counter",
    "Event",
    "Organisation",
    "Owned",
    "Role",
    "User",
]
