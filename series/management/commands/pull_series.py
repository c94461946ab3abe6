import time
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.utils import timezone
from django.utils.translation import gettext as _

from core import display
from core.management.base import day, organisation_named
from series.management.base import SeriesCommand
from series.models import Feed, Outcome, Publisher, Pull, nbp
from series.selectors.feeds import feeds_for, routine_feeds
from series.selectors.status import feed_statuses
from series.services.pulling import pull

_SECONDS_BETWEEN_REPORTS = 2


class Command(SeriesCommand):
    help = "Ask the publishers for what is new. Exits 1 if one of them failed."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("codes", nargs="*", type=str.lower, metavar="CODE")
        parser.add_argument("--since", type=day, metavar="DATE", help="ask from this day on")
        super().add_arguments(parser)

    def handle(self, codes: list[str], since: date | None, **options: Any) -> None:
        if since and since > timezone.localdate():
            raise CommandError(_("The day given with --since is in the future."), returncode=2)
        feeds = self._named(codes, options["organisation"]) if codes else list(routine_feeds())
        if not settings.RATEBOOK_EMMI_LICENCE and (
            not codes or any(feed.publisher == Publisher.BUNDESBANK for feed in feeds)
        ):
            self.stdout.write(
                _(
                    "Commercial use of EURIBOR needs a licence from EMMI. It is pulled only when "
                    "named, until RATEBOOK_EMMI_LICENCE=true confirms that you hold one."
                )
            )
        self.reported_at = time.monotonic()
        pulls = pull(feeds, since=since, progress=self._progress)
        self._report(pulls)

    def _named(self, codes: Sequence[str], organisation: str | None) -> list[Feed]:
        feeds: dict[Feed, None] = {}
        for code in codes:
            if code not in nbp.FAMILIES:
                self.series_named(code, organisation)
            found = feeds_for(code, organisation_named(organisation))
            if not found:
                text = _("No publisher is set for “%(code)s”. Import its figures from a file.")
                raise CommandError(text % {"code": code}, returncode=2)
            feeds |= dict.fromkeys(found)
        return list(feeds)

    def _progress(self, feed: Feed, done: int, total: int) -> None:
        if time.monotonic() - self.reported_at > _SECONDS_BETWEEN_REPORTS:
            self.reported_at = time.monotonic()
            counts = _("%(done)s of %(total)s") % {"done": done, "total": total}
            self.stderr.write(f"{feed}: {counts}", str)

    def _report(self, pulls: Sequence[Pull]) -> None:
        errors = [f"{one.feed}: {one.error}" for one in pulls if one.outcome == Outcome.FAILED]
        feeds = Feed.objects.filter(pk__in=[one.feed_id for one in pulls])
        statuses = {status.feed: status for status in feed_statuses(feeds, timezone.localdate())}
        for one in pulls:
            if one.outcome == Outcome.DONE or one.added or one.revised:
                self.stdout.write(f"{one.feed}: {one.summary}")
            status = statuses[one.feed]
            if one.outcome == Outcome.DONE and status.is_overdue and status.expected_on:
                text = _("The next figure is overdue: it was expected on %(day)s.")
                self.stdout.write("  " + text % {"day": display.day(status.expected_on)})
        if offline := [one for one in pulls if one.outcome == Outcome.OFFLINE]:
            names = dict.fromkeys(one.feed.get_publisher_display() for one in offline)
            text = _("No connection to: %(names)s. Stored and imported figures are still used.")
            errors.append(text % {"names": ", ".join(names)})
        if errors:
            raise CommandError("\n".join(errors))
