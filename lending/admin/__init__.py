"""Lending's screens. Each module registers its own."""

from lending.admin import agreements, events, facilities, posted

__all__ = ["agreements", "events", "facilities", "posted"]
