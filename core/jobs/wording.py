from django.utils.translation import gettext_lazy as _

from core.sentences import register

register(
    {
        "count.forgotten": _("records deleted"),
        "jobs.clock_jumped": _(
            "The server's date has jumped since %(on)s. Close of day and other work that cannot "
            "be undone wait until the clock is set right or the site's administrator confirms it."
        ),
        "jobs.date_confirmed": _("Confirmed that it is %(on)s, after a gap since %(last_on)s."),
    }
)
