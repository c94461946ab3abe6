from indexation.wording import (
    alerts,
    certificates,
    claims,
    formula_requests,
    formula_steps,
    kinds,
    presets,
    readings,
    requests,
    steps,
)

__all__ = [
    "alerts",
    "certificates",
    "claims",
    "formula_requests",
    "formula_steps",
    "kinds",
    "presets",
    "readings",
    "requests",
    "steps",
]
