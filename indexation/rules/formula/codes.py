from core.figures import Figure
from core.steps import Step

PREFIX = "indexation.formula."


def step(
    code: str, /, *, figures: tuple[Figure, ...] = (), reading: str = "", **values: object
) -> Step:
    """It cites no clause number, since each contract numbers its own."""
    readings = (f"{PREFIX}reading.{reading}",) if reading else ()
    return Step(PREFIX + code, values, figures=figures, readings=readings)
