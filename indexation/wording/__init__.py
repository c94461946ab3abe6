from indexation.wording import alerts, claims, kinds, readings, requests, steps

__all__ = ["alerts", "claims", "kinds", "readings", "requests", "steps"]
