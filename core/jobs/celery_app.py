"""What Celery runs: beat calls `tick`, and workers are handed the ids of tasks."""

from core.jobs import execution, runs
from core.jobs.broker import EXECUTE, TICK, app

__all__ = ["app", "execute", "tick"]


@app.task(name=TICK)
def tick() -> None:
    runs.tick()


@app.task(name=EXECUTE)
def execute(task_id: int) -> None:
    execution.execute(task_id)
