from indexation.wording import claims, readings, requests, steps

__all__ = ["claims", "readings", "requests", "steps"]
