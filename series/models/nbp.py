"""How Narodowy Bank Polski's tables map to series: one series for each rate and currency."""

from django.utils.translation import gettext_lazy as _

ASK, MID = "nbp-ask", "nbp-mid"

# A family's code stands for all of its currencies in an import or a pull.
FAMILIES = {
    ASK: _("NBP selling rates (table C)"),
    MID: _("NBP mid rates (table A)"),
}
TABLES = {ASK: "C", MID: "A"}

_TABLE_C = "USD AUD CAD EUR HUF CHF GBP JPY CZK DKK NOK SEK XDR"
_ONLY_TABLE_A = "THB HKD NZD SGD UAH ISK RON TRY ILS CLP PHP MXN ZAR BRL MYR IDR INR KRW CNY"
CURRENCIES = {ASK: _TABLE_C.split(), MID: f"{_TABLE_C} {_ONLY_TABLE_A}".split()}

_UNITS = dict.fromkeys(["HUF", "JPY", "ISK", "CLP", "INR", "KRW"], 100) | {"IDR": 10_000}


def quoting_unit(currency: str) -> int:
    """How many units NBP's printed table quotes a rate for. Stored rates are always per one."""
    return _UNITS.get(currency.upper(), 1)


def series_code(rate: str, currency: str) -> str:
    """`rate` is `ask` or `mid`."""
    return f"nbp-{rate}-{currency.lower()}"


def family_of(code: str) -> str:
    """The family that a code names or belongs to, or an empty string."""
    return next((name for name in FAMILIES if f"{code}-".startswith(f"{name}-")), "")
