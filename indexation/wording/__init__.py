from indexation.wording import alerts, claims, readings, requests, steps

__all__ = ["alerts", "claims", "readings", "requests", "steps"]
