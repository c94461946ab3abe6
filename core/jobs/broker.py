"""Celery's settings, and handing it the ids of tasks. `celery_app` has the receiving end."""

import logging
from contextlib import closing

from celery import Celery
from django.conf import settings
from kombu import Queue
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from core.jobs.models import Task

logger = logging.getLogger(__name__)

# Messages that wait in Redis carry these names, so they never change.
TICK, EXECUTE = "ratebook.tick", "ratebook.execute"

_TIMEOUTS = {"socket_connect_timeout": 2, "socket_timeout": 5}

app = Celery("ratebook")
app.conf.update(
    broker_url=settings.REDIS_URL,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2, "socket_keepalive": True},
    task_ignore_result=True,
    # Workers take from both queues in turn, so a user's import does not wait behind a sweep.
    task_queues=[Queue("ratebook", routing_key="ratebook"), Queue("sweeps", routing_key="sweeps")],
    task_default_queue="ratebook",
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    timezone=settings.TIME_ZONE,
    beat_scheduler="celery.beat:Scheduler",
    beat_schedule={
        "tick": {
            "task": TICK,
            "schedule": settings.RATEBOOK_TICK_SECONDS,
            "options": {"expires": 600},
        }
    },
)


def publish(task_id: int, kind: str) -> bool:
    """False, and soon, when Redis is away: the caller may be answering a user."""
    options = _TIMEOUTS | {"max_retries": 0}
    lane = "sweeps" if kind == Task.Kind.CHUNK else "ratebook"
    try:
        with app.connection_for_write(transport_options=options) as connection:
            app.send_task(EXECUTE, (task_id,), queue=lane, connection=connection, retry=False)
    except (OperationalError, RedisError, OSError) as error:
        logger.warning("Redis is away (%s); task %s waits", type(error).__name__, task_id)
        return False
    return True


def broker_answers() -> bool:
    try:
        with closing(
            Redis.from_url(settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2)
        ) as redis:
            return bool(redis.ping())
    except (RedisError, OSError, ValueError):
        return False
