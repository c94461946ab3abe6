from indexation.wording import (
    alerts,
    claims,
    formula_requests,
    formula_steps,
    readings,
    requests,
    steps,
)

__all__ = ["alerts", "claims", "formula_requests", "formula_steps", "readings", "requests", "steps"]
