from indexation.wording import claims, readings, steps

__all__ = ["claims", "readings", "steps"]
