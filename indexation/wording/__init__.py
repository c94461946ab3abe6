from indexation.wording import (
    alerts,
    certificates,
    claims,
    formula_requests,
    formula_steps,
    formula_verdicts,
    kinds,
    moved,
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
    "formula_verdicts",
    "kinds",
    "moved",
    "presets",
    "readings",
    "requests",
    "steps",
]
