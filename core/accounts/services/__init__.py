"""`core.approvals` finds the guarded services by importing this package."""

from core.accounts.services import colleagues, recovery, settings, site

__all__ = ["colleagues", "recovery", "settings", "site"]
