from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from core.sentences import register
from series.models import Publisher, Source

register({f"source.{code}": name for code, name in [*Publisher.choices, *Source.choices]})

register(
    {
        "series.stored": _("Stored figures. New: %(added)s. Revised: %(revised)s."),
        "series.withdrawn": _("Withdrew the figure of %(name)s: %(reason)s"),
        "series.overdue": _(
            "The next figure of %(series)s was expected on %(expected_on)s and has not come. "
            "Import it, or check whether the publisher has retired the dataset."
        ),
        "series.held": ngettext_lazy(
            "%(count)s pulled figure of %(series)s jumps implausibly. "
            "It is not used until an administrator accepts it.",
            "%(count)s pulled figures of %(series)s jump implausibly. "
            "They are not used until an administrator accepts them.",
            "count",
        ),
        "series.failing": _("Pulling %(series)s keeps failing (%(publisher_label)s)."),
        "series.offline": _(
            "No publisher can be reached. Ratebook goes on working with the stored figures, "
            "and new ones can be imported from files."
        ),
        "count.new_figures": _("new figures"),
        "count.revised_figures": _("revised figures"),
        "count.held_figures": _("held figures"),
    }
)

_FAULTS = {
    "offline": _("No connection to the publisher could be made."),
    "tls": _("No secure connection could be made: the publisher's certificate was not trusted."),
    "proxy": _("The office's proxy refused the connection (%(text)s)."),
    "proxy_address": _(
        "The address of the proxy cannot be used. Write it as http://user:password@host:port."
    ),
    "postponed": _("The publisher has asked not to be asked again before %(text)s."),
    "not_listed": _("The portal's catalogue lists no such table under the indicator %(code)s."),
    "disagrees": _("No table that was found agrees with Eurostat's figures: %(text)s."),
    "unchained": _(
        "The figures do not multiply up to the annual change of %(code)s for %(text)s, "
        "so they are not changes on the previous month. They were left out."
    ),
    "other_frequency": _("The dataset has another frequency: it has the period %(text)s."),
    "redirect": _("The publisher redirects in a circle, or to an insecure address."),
    "timeout": _("The publisher did not answer in time."),
    "cut_short": _("The publisher's reply was cut short."),
    "busy": _("The publisher's service is busy or down (HTTP %(number)s)."),
    "queued": _("The publisher has queued the request. The next pull asks again."),
    "too_large": _("The reply is too large. Narrow the selection."),
    "html": _("The publisher sent a web page instead of data (HTTP %(number)s)."),
    "status": _("The publisher answered with HTTP %(number)s: %(text)s"),
    "refused": _("The publisher answered with an error: %(text)s"),
    "unreadable": _("The publisher's reply is not in the expected form (%(text)s)."),
    "unknown_dataset": _("The publisher has no dataset %(code)s."),
    "unmatched": _("Nothing in the dataset %(code)s fits the selection “%(text)s”."),
    "ambiguous": _("The selection fits several series. Add one code for each of: %(text)s"),
    "nothing_recent": _("The dataset %(code)s has no figure for the last twelve months."),
    "not_monthly": _("The dataset is not monthly: it has the period %(text)s."),
    "not_daily": _("The dataset holds averages, not daily rates: it has the period %(text)s."),
    "other_series": _("The publisher sent another series: %(text)s."),
    "impossible": _("The publisher sent an impossible figure, which was left out: %(text)s."),
    "twice": _("The publisher sent two values for one period: %(text)s."),
    "wrong_base": _("The base year cannot be %(base)s: its figures average %(mean)s, not 100."),
}
register({f"series.fault.{name}": text for name, text in _FAULTS.items()})
