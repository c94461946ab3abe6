from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import env

REDIS_URL: str = env.str("REDIS_URL", "")

# How often the schedule is looked at, and how long a task may go unclaimed before it is sent again.
RATEBOOK_TICK_SECONDS: float = env.float("RATEBOOK_TICK_SECONDS", 10)
RATEBOOK_RESEND_SECONDS: float = env.float("RATEBOOK_RESEND_SECONDS", 60)

# Replaces jobs' own times: "series.pull=600,lending.close_day=23:30,alerts.digest=off".
RATEBOOK_SCHEDULE: dict[str, str] = env.dict("RATEBOOK_SCHEDULE", default={})

# No digest leaves before this hour of the site's day.
RATEBOOK_DIGEST_HOUR: int = env.int("RATEBOOK_DIGEST_HOUR", 7)

if min(RATEBOOK_TICK_SECONDS, RATEBOOK_RESEND_SECONDS) <= 0:
    raise ImproperlyConfigured("RATEBOOK_TICK_SECONDS and RATEBOOK_RESEND_SECONDS must be above 0.")
if not 0 <= RATEBOOK_DIGEST_HOUR <= 23:
    raise ImproperlyConfigured("RATEBOOK_DIGEST_HOUR must be from 0 to 23.")
